package pareto

import (
	"errors"
	"fmt"
	"io"
	"reflect"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// pool is the designs of all inputs, and what has to be passed on with them.
type pool struct {
	model      *modelio.Model // nil for designs that came alone
	modelFile  string
	opening    []stream.Record // before the first design, but for the model and the problem
	origin     *origin         // of the designs that are being read
	feasible   []*entry
	infeasible []string // their IDs
}

func readPool(c *cli.Context) (*pool, error) {
	p := &pool{origin: &origin{}}
	for _, name := range c.InputNames() {
		in, err := c.Open(name)
		if err != nil {
			return nil, err
		}
		if err := errors.Join(p.read(c, in), in.Close()); err != nil {
			return nil, err
		}
	}
	if len(p.feasible) == 0 {
		return nil, cli.Unmetf("no design is feasible, of %d read", len(p.infeasible))
	}
	return p, nil
}

// read takes one input, which may hold several runs one after another.
func (p *pool) read(c *cli.Context, in *stream.Reader) error {
	if !in.IsRecords() {
		return fmt.Errorf("%s: not a stream of designs: pareto takes the NDJSON that optimize writes", in.Name())
	}
	var count design.Count
	var latest *entry
	before := p.size()
	for {
		record, err := in.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = count.Add(record)
		}
		switch {
		case err != nil:
		case modelio.IsModel(record.Type):
			in.Unread()
			latest, err = nil, p.readModel(c, in, record.Clone())
		case record.Type == problem.Type:
			latest, p.origin = nil, &origin{net: p.origin.net, record: new(record.Clone())}
		case record.Type == design.Type:
			latest, err = p.add(record)
		case record.Type == design.SearchType || record.Type == design.FrontType:
			latest = nil // their counts do not hold for what is written here
		case latest != nil:
			latest.attached = append(latest.attached, record.Clone())
		case p.size() == 0:
			p.opening = append(p.opening, record.Clone())
		}
		if err != nil {
			return err
		}
	}
	if err := count.Check(); err != nil && !c.Bool("partial") {
		return err
	}
	if p.size() == before && !c.Bool("partial") {
		return fmt.Errorf("%s: the stream holds no design: pareto takes the output of optimize", in.Name())
	}
	return nil
}

func (p *pool) size() int { return len(p.feasible) + len(p.infeasible) }

func (p *pool) readModel(c *cli.Context, in *stream.Reader, first stream.Record) error {
	model, err := modelio.Load(in, c.Logf)
	switch {
	case err != nil:
		return err
	case p.model == nil:
		p.model, p.modelFile = model, in.Name()
	case !sameNetwork(p.model.Net, model.Net):
		return first.Errorf("this run is of another network than the first in %s", p.modelFile)
	}
	net, shared := *model.Net, p.model.Net
	net.Nodes, net.Links, net.Patterns, net.Curves = shared.Nodes, shared.Links, shared.Patterns, shared.Curves
	p.origin = &origin{net: &net}
	return nil
}

// sameNetwork disregards the settings, which flags may have changed from run to run.
func sameNetwork(a, b *inp.Network) bool {
	parts := func(n *inp.Network) []any { return []any{n.Nodes, n.Links, n.Patterns, n.Curves, n.Controls, n.Rules} }
	return reflect.DeepEqual(parts(a), parts(b))
}

func (p *pool) add(record stream.Record) (*entry, error) {
	e, err := newEntry(record)
	switch {
	case err != nil:
		return nil, err
	case e.Feasible:
		e.origin = p.origin
		p.feasible = append(p.feasible, e)
	default:
		p.infeasible = append(p.infeasible, e.ID)
	}
	return e, nil
}
