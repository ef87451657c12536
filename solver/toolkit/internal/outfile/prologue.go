package outfile

import (
	"bufio"

	"pipewright/inp"
	"pipewright/internal/epanet"
)

// formatVersion is that of EPANET 2.00.12, since when the layout has not changed.
const formatVersion = 20012

// Extras is what the prologue says beyond the network's own fields.
type Extras struct {
	Input, Tables string // file names
	TraceNode     int    // counted from 1
	From, To      []int32
	TankAreas     []float64 // of each node after the junctions, in ft²
}

// prologue counts what it writes.
type prologue struct {
	out  *bufio.Writer
	size int64
}

func (p *prologue) bytes(data []byte) {
	p.out.Write(data)
	p.size += int64(len(data))
}

// text fills a field that holds at most size bytes and a NUL.
func (p *prologue) text(text string, size int) {
	var field [epanet.MaxPath + 1]byte
	copy(field[:], epanet.Clip(text, size))
	p.bytes(append(p.out.AvailableBuffer(), field[:size+1]...))
}

func writeColumn[T int32 | float32](p *prologue, count int, value func(i int) T) {
	words := make([]T, count)
	for i := range words {
		words[i] = value(i)
	}
	p.bytes(epanet.Bytes(words))
}

func writePrologue(out *bufio.Writer, net *inp.Network, extras Extras) (size int64) {
	p, o, census := &prologue{out: out}, &net.Options, epanet.Count(net)
	nodes, links, tanks := len(net.Nodes), len(net.Links), census.Reservoirs+census.Tanks
	header := []int{
		epanet.Magic, formatVersion, nodes, tanks, links, census.Pumps, census.Valves,
		int(o.Quality), extras.TraceNode, epanet.FlowCode(o.FlowUnits), epanet.PressureCode(o),
		int(net.Times.Statistic), int(net.Times.ReportStart), int(net.Times.ReportStep), int(net.Times.Duration),
	}
	writeColumn(p, len(header), func(i int) int32 { return int32(header[i]) })
	for _, line := range epanet.Title(net) {
		p.text(line, epanet.MaxTitle)
	}
	p.text(extras.Input, epanet.MaxPath)
	p.text(extras.Tables, epanet.MaxPath)
	chemical, _ := epanet.QualityHeading(o)
	p.text(chemical, epanet.MaxID)
	p.text(epanet.QualityUnits(o), epanet.MaxID)
	for i := range net.Nodes {
		p.text(net.Nodes[i].ID, epanet.MaxID)
	}
	for k := range net.Links {
		p.text(net.Links[k].ID, epanet.MaxID)
	}
	writeColumn(p, links, func(k int) int32 { return extras.From[k] + 1 })
	writeColumn(p, links, func(k int) int32 { return extras.To[k] + 1 })
	writeColumn(p, links, func(k int) int32 { return int32(epanet.LinkCode(&net.Links[k])) })
	writeColumn(p, tanks, func(i int) int32 { return int32(census.Junctions + i + 1) })
	writeColumn(p, tanks, func(i int) float32 { return float32(extras.TankAreas[i]) })
	writeColumn(p, nodes, func(i int) float32 { return float32(net.Nodes[i].Elevation) })
	writeColumn(p, links, func(k int) float32 { return float32(net.Links[k].Length) })
	writeColumn(p, links, func(k int) float32 { return float32(net.Links[k].Diameter) })
	return p.size
}
