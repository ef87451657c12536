package toolkit

import (
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/quality"
)

// lastRun ties the nodes and links to the results of the last run, which scripts
// go on reading while they add and delete elements.
type lastRun struct {
	indexes [Links + 1][]int32 // that each element had then; 0 for one added since
	ran     bool
	moved   bool // the structure has changed since

	// The solvers of that run, once the structure has changed.
	engine   *hydraulic.Engine
	analysis *quality.Analysis
}

func (r *lastRun) start(net *inp.Network) {
	if r.ran && !r.moved {
		return
	}
	*r = lastRun{ran: true}
	for kind, count := range [...]int{Nodes: len(net.Nodes), Links: len(net.Links)} {
		r.indexes[kind] = make([]int32, count)
		for i := range r.indexes[kind] {
			r.indexes[kind][i] = int32(i + 1)
		}
	}
}

// retire takes over the solvers at the first change of structure after a run.
func (r *lastRun) retire(engine *hydraulic.Engine, analysis *quality.Analysis) {
	if r.ran && !r.moved {
		r.engine, r.analysis, r.moved = engine, analysis, true
	}
}

// hydraulicsOf returns the engine that holds an element's results, or nil, and the
// element's position in it. Unless the structure has changed, that is current.
func (r *lastRun) hydraulicsOf(kind Object, index int, current *hydraulic.Engine) (*hydraulic.Engine, int) {
	return holderOf(r, kind, index, current, r.engine)
}

// qualityOf is hydraulicsOf for the water quality.
func (r *lastRun) qualityOf(kind Object, index int, current *quality.Analysis) (*quality.Analysis, int) {
	return holderOf(r, kind, index, current, r.analysis)
}

func holderOf[T any](r *lastRun, kind Object, index int, current, retired *T) (*T, int) {
	if retired == nil || r.indexes[kind][index-1] == 0 {
		return current, index - 1
	}
	return retired, int(r.indexes[kind][index-1]) - 1
}

func (r *lastRun) insert(kind Object, at int) {
	if r.ran {
		r.indexes[kind] = slices.Insert(r.indexes[kind], at, 0)
	}
}

func (r *lastRun) remove(kind Object, at int) {
	if r.ran {
		r.indexes[kind] = slices.Delete(r.indexes[kind], at, at+1)
	}
}

// ResultIndex returns the index that a node or link has in the files of the
// last run, or 0 if it has been added since.
func (p *Project) ResultIndex(kind Object, index int) (int, error) {
	if p.net != nil && kind != Nodes && kind != Links {
		return 0, errParameter
	}
	if err := p.exists(kind, index); err != nil || !p.lastRun.ran {
		return 0, err
	}
	return int(p.lastRun.indexes[kind][index-1]), nil
}
