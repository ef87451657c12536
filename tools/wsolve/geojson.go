package wsolve

import (
	"maps"
	"math"
	"slices"
	"sync"

	"pipewright/inp"
	"pipewright/tools/internal/geojson"
	"pipewright/tools/internal/stream"
)

// envelope gathers results for GeoJSON, which has one feature for each element: its
// values at one time, or their lowest and highest over several times or scenarios.
type envelope struct {
	*request
	mu                     sync.Mutex // scenarios arrive from several threads
	lowest, highest        *stream.Result
	closed                 []int // by link: the number of results
	converged, unconverged int
}

func newEnvelope(s *request) *envelope {
	e := &envelope{request: s, lowest: s.selected.newResult(), highest: s.selected.newResult()}
	e.closed = make([]int, len(s.selected.links))
	for _, values := range e.lowest.Numbers() {
		*values = slices.Repeat([]float64{math.Inf(1)}, len(*values))
	}
	for _, values := range e.highest.Numbers() {
		*values = slices.Repeat([]float64{math.Inf(-1)}, len(*values))
	}
	return e
}

func (e *envelope) add(r *stream.Result) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !r.Converged {
		e.unconverged++
		return
	}
	e.converged++
	lowest, highest := e.lowest.Numbers(), e.highest.Numbers()
	for field, values := range r.Numbers() {
		low, high := *lowest[field], *highest[field]
		for row, value := range *values {
			if !math.IsNaN(value) {
				low[row], high[row] = min(low[row], value), max(high[row], value)
			}
		}
	}
	copy(e.lowest.Status, r.Status)
	for row, status := range r.Status {
		if status == inp.Closed {
			e.closed[row]++
		}
	}
}

// column is a property of the features, for the nodes or for the links.
type column struct {
	name  string
	field stream.Field
	value func(row int) any
}

func (e *envelope) columns(units map[string]string) (columns []column) {
	_, _, times := e.reportTimes()
	isRange := times > 1 || e.sampling != nil
	for i, lowest := range e.lowest.Numbers() {
		name, field, highest := stream.FieldNames[i], stream.Field(1<<i), e.highest.Numbers()[i]
		low, high := func(row int) any { return (*lowest)[row] }, func(row int) any { return (*highest)[row] }
		if isRange {
			columns = append(columns, column{"min_" + name, field, low}, column{"max_" + name, field, high})
			units["min_"+name], units["max_"+name] = units[name], units[name]
		} else {
			columns = append(columns, column{name, field, low})
		}
	}
	switch {
	case e.converged == 0:
	case isRange:
		share := func(row int) any { return float64(e.closed[row]) / float64(e.converged) }
		columns = append(columns, column{"closed_share", stream.Status, share})
	default:
		columns = append(columns, column{"status", stream.Status, func(row int) any { return e.lowest.Status[row] }})
	}
	return slices.DeleteFunc(columns, func(c column) bool { return e.selected.fields&c.field == 0 })
}

func (e *envelope) layer() *geojson.Layer {
	layer := &geojson.Layer{Name: "results", Net: e.net, Units: map[string]string{}}
	units := maps.Clone(e.units)
	columns := e.columns(units)
	layer.Table.Header = []string{"type", "id", "converged"}
	for _, c := range columns {
		layer.Table.Header = append(layer.Table.Header, c.name)
		if unit := units[c.name]; unit != "" {
			layer.Units[c.name] = unit
		}
	}
	cells := func(kind any, id string, own stream.Field, row int) []any {
		cells := []any{kind, id, e.unconverged == 0}
		for _, c := range columns {
			if c.field&own != 0 {
				cells = append(cells, c.value(row))
			} else {
				cells = append(cells, nil)
			}
		}
		return cells
	}
	for row, id := range e.selected.nodeIDs {
		layer.Add(geojson.Node(id), cells(e.net.Nodes[e.selected.nodes[row]].Kind, id, stream.NodeFields, row)...)
	}
	for row, id := range e.selected.linkIDs {
		layer.Add(geojson.Link(id), cells(e.net.Links[e.selected.links[row]].Kind, id, stream.LinkFields, row)...)
	}
	return layer
}
