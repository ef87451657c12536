package neatwork

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/design"
)

const (
	sourceNode = 0
	faucetNode = 2

	unsized      = 0.0001 // the diameter that marks a pipe as yet to be sized
	pvcRoughness = 0.0015 // mm
)

// MaxTaps is the most taps at one node.
const MaxTaps = 1000

// Topology is a village as surveyed. A property that the file lacks is zero.
type Topology struct {
	// Network is in litres per second and metres. Its pipes have no size yet and its junctions no demand.
	Network *inp.Network
	Taps    map[string]int // of each junction that has any

	TargetFlow, CriticalFlow float64
	OpenProbability          float64
	FaucetCoefficient        float64 // a faucet loses this many metres times the square of the flow in m³/s
	OrificeCoefficient       float64
	StockLength              float64 // of a pipe as it is sold

	pipeIDs map[string]bool
}

// NewTopology returns a village without nodes.
func NewTopology() Topology {
	net := inp.New()
	net.Options.FlowUnits, net.Options.HeadLoss = inp.LPS, inp.DarcyWeisbach
	return Topology{Network: net, Taps: map[string]int{}, pipeIDs: map[string]bool{}}
}

// AddPipe joins two nodes by a pipe that is yet to be sized.
func (t *Topology) AddPipe(from, to string, length float64) {
	id := design.FreeID(from+"-"+to, func(id string) bool { return t.pipeIDs[id] })
	t.pipeIDs[id] = true
	pipe := inp.Link{ID: id, From: from, To: to, Length: length, Diameter: unsized, Roughness: pvcRoughness}
	t.Network.Links = append(t.Network.Links, pipe)
}

// CheckName refuses the name of a node that a model cannot hold.
func CheckName(name string) error {
	if strings.ContainsAny(name, `;"`) || name == "" {
		return fmt.Errorf("the name %q is empty or has a semicolon or a quote, which an .inp file cannot hold", name)
	}
	return nil
}

type topologyReader struct {
	Topology
	nodeRows map[string]*row
	pipeRows []*row
	sources  []inp.Node
	mapped   bool // some node is away from the origin
}

// ReadTopology reads a .tpo file. A row is a node, a pipe or a property by its number of fields.
func ReadTopology(file string, data []byte) (*Topology, error) {
	t := topologyReader{Topology: NewTopology(), nodeRows: map[string]*row{}}
	net := t.Network
	err := eachRow(file, data, func(r *row) {
		switch len(r.fields) {
		case 6:
			t.node(r)
		case 3:
			t.pipeRows = append(t.pipeRows, r)
		case 2:
			t.property(r)
		default:
			r.failf("%d fields, but a node has 6, a pipe 3 and a property 2", len(r.fields))
		}
	})
	switch {
	case err != nil:
		return nil, err
	case len(t.sources) == 0:
		return nil, fmt.Errorf("%s: no source (a node of kind 0)", file)
	case len(t.Taps) == 0:
		return nil, fmt.Errorf("%s: no junction has a tap", file)
	}
	net.Nodes = append(net.Nodes, t.sources...)
	if !t.mapped {
		for i := range net.Nodes {
			net.Nodes[i].Position = nil
		}
	}
	if err := t.connect(); err != nil {
		return nil, err
	}
	return &t.Topology, nil
}

func (t *topologyReader) node(r *row) {
	node := inp.Node{
		ID:        r.fields[0],
		Elevation: r.number(1, "height"),
		Position:  &inp.Point{X: r.number(2, "x"), Y: r.number(3, "y")},
	}
	taps, kind := r.whole(4, "number of taps", 0, MaxTaps), r.whole(5, "kind of node", sourceNode, faucetNode)
	if earlier, twice := t.nodeRows[node.ID]; twice {
		r.failf("node %s is on line %d already", node.ID, earlier.line)
	}
	if err := CheckName(node.ID); err != nil {
		r.failf("%v", err)
	}
	t.nodeRows[node.ID] = r
	t.mapped = t.mapped || *node.Position != inp.Point{}
	if kind == sourceNode {
		if taps > 0 {
			r.failf("the source has taps: give them a node below it")
		}
		node.Kind = inp.Reservoir
		t.sources = append(t.sources, node)
		return
	}
	if taps > 0 {
		t.Taps[node.ID] = taps
	}
	node.Demands = []inp.Demand{{}}
	t.Network.Nodes = append(t.Network.Nodes, node)
}

// property ignores the settings that only NeatWork's own method uses.
func (t *topologyReader) property(r *row) {
	switch name := strings.ToLower(r.fields[0]); name {
	case "targetflow":
		t.TargetFlow = r.positive(1, name)
	case "seuil":
		t.CriticalFlow = max(0, r.number(1, name))
	case "opentaps":
		t.OpenProbability = r.positive(1, name)
		if t.OpenProbability > 1 {
			r.failf("opentaps %s is a probability, and at most 1", r.fields[1])
		}
	case "faucetcoef":
		t.FaucetCoefficient = 1 / r.positive(1, name)
	case "orifcoef":
		t.OrificeCoefficient = r.positive(1, name)
	case "pipelength":
		t.StockLength = r.positive(1, name)
	default:
		if _, isNode := t.nodeRows[r.fields[0]]; isNode {
			r.failf("the pipe from %s to %s has no length", r.fields[0], r.fields[1])
		}
	}
}

// connect adds the pipes, once every node is known.
func (t *topologyReader) connect() error {
	joined := map[string]bool{}
	for _, r := range t.pipeRows {
		from, to, length := r.fields[0], r.fields[1], r.positive(2, "length")
		for _, end := range r.fields[:2] {
			if _, found := t.nodeRows[end]; !found {
				r.failf("no node %q%s", end, suggest.HintOf(end, maps.Keys(t.nodeRows)))
			}
			joined[end] = true
		}
		if from == to {
			r.failf("the pipe joins node %s to itself", from)
		}
		if r.err != nil {
			return r.err
		}
		t.AddPipe(from, to, length)
	}
	if i := slices.IndexFunc(t.Network.Nodes, func(n inp.Node) bool { return !joined[n.ID] }); i >= 0 {
		r := t.nodeRows[t.Network.Nodes[i].ID]
		r.failf("no pipe reaches node %s", r.fields[0])
		return r.err
	}
	return nil
}
