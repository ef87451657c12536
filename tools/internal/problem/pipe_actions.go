package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

func (*PipeGroup) actions() map[design.Action]action {
	done := func(*design.Decision) any { return "yes" }
	diameter := func(d *design.Decision) any { return d.Diameter }
	roughness := func(d *design.Decision) any { return fmt.Sprintf("roughness %g", d.Roughness) }
	change := (*builder).changePipe
	return map[design.Action]action{
		design.Leave:     {apply: change, describe: done, account: noWork},
		design.Omit:      {apply: change, describe: done, account: noWork, form: Omitted},
		design.Size:      {apply: change, describe: diameter, form: NewPipe},
		design.Replace:   {apply: change, describe: diameter, form: Relaid},
		design.Line:      {apply: change, describe: roughness, form: Lined},
		design.Duplicate: {apply: change, describe: diameter, form: Parallel},
		// The methods of linear programming take these three, which no variable does.
		design.Split:   {apply: change, describe: describeSegments, form: NewPipe},
		design.Orifice: {apply: change, describe: diameter, form: ValveWork},
		design.Connect: {apply: (*builder).connect, describe: diameter, form: NewPipe},
	}
}

func describeSegments(d *design.Decision) any {
	var words []string
	for _, s := range d.Segments {
		words = append(words, fmt.Sprintf("%.1f of %s", s.Length, cmp.Or(s.Name, fmt.Sprintf("%g", s.Diameter))))
	}
	return strings.Join(words, ", ")
}

func (b *builder) changePipe(d *design.Decision) error {
	pipe, err := b.link(d.Link, inp.Pipe)
	if err != nil {
		return err
	}
	if d.Diameter == 0 && (d.Action == design.Size || d.Action == design.Replace || d.Action == design.Duplicate) {
		return errors.New("no diameter")
	}
	roughness := cmp.Or(d.Roughness, pipe.Roughness)
	switch d.Action {
	case design.Omit:
		design.Shut(b.net, pipe)
	case design.Replace:
		pipe.LeakArea, pipe.LeakExpansion = 0, 0
		fallthrough
	case design.Size:
		pipe.Diameter, pipe.Roughness = d.Diameter, roughness
		if IsClosedForGood(b.net, pipe) {
			pipe.Status = inp.Open
		}
	case design.Line:
		pipe.Roughness = roughness
	case design.Orifice:
		pipe.MinorLoss += d.MinorLoss
	case design.Duplicate:
		return b.addLink(twinOf(pipe, d.Diameter, roughness), d.ID, d.Link+"_dup")
	case design.Split:
		return b.split(pipe, d.Segments)
	}
	return nil
}

// IsClosedForGood reports whether a link of net is closed and no control or rule can open it.
// To build such a pipe is to open it.
func IsClosedForGood(net *inp.Network, link *inp.Link) bool {
	return link.Status == inp.Closed && !design.IsWorked(net, link.ID)
}

// twinOf returns a pipe, still without an ID, that runs beside the given one.
func twinOf(pipe *inp.Link, diameter, roughness float64) inp.Link {
	return inp.Link{
		From: pipe.From, To: pipe.To, Length: pipe.Length, Diameter: diameter, Roughness: roughness,
		CheckValve: pipe.CheckValve, Vertices: slices.Clone(pipe.Vertices),
	}
}

// split lays the segments in series. The first keeps the pipe's ID, status and
// minor loss, and the junctions between them lie on the straight line.
func (b *builder) split(pipe *inp.Link, segments []design.Segment) error {
	total := 0.0
	for _, s := range segments {
		if s.Length <= 0 || s.Diameter <= 0 || s.Roughness < 0 {
			return errors.New("a segment needs a positive length and diameter")
		}
		total += s.Length
	}
	if math.Abs(total-pipe.Length) > 1e-3*pipe.Length {
		return fmt.Errorf("the segments are %g long and the pipe %g", total, pipe.Length)
	}
	from, errFrom := b.node(pipe.From)
	to, errTo := b.node(pipe.To)
	if err := errors.Join(errFrom, errTo); err != nil {
		return err
	}
	whole, start, end, laid := *pipe, *from, *to, 0.0
	for i, s := range segments {
		if i > 0 {
			joint := between(&start, &end, laid/total)
			joint.ID = design.FreeID(fmt.Sprintf("%s_j%d", whole.ID, i), b.hasNode)
			b.net.Nodes = slices.Insert(b.net.Nodes, b.net.Junctions(), joint)
			pipe.To, pipe.Vertices = joint.ID, nil
			next := inp.Link{From: joint.ID, To: whole.To, Tag: whole.Tag}
			next.LeakArea, next.LeakExpansion = whole.LeakArea, whole.LeakExpansion
			if err := b.addLink(next, "", fmt.Sprintf("%s_%d", whole.ID, i+1)); err != nil {
				return err
			}
			pipe = &b.net.Links[len(b.net.Links)-1]
		}
		pipe.Length, pipe.Diameter, pipe.Roughness = s.Length, s.Diameter, cmp.Or(s.Roughness, whole.Roughness)
		laid += s.Length
	}
	return nil
}

// between returns a junction at the given share of the way from a to b.
func between(a, b *inp.Node, share float64) inp.Node {
	mix := func(x, y float64) float64 { return x + share*(y-x) }
	joint := inp.Node{Elevation: mix(a.Elevation, b.Elevation)}
	if a.Position != nil && b.Position != nil {
		joint.Position = &inp.Point{X: mix(a.Position.X, b.Position.X), Y: mix(a.Position.Y, b.Position.Y)}
	}
	return joint
}

func (b *builder) connect(d *design.Decision) error {
	_, errFrom := b.node(d.From)
	_, errTo := b.node(d.To)
	if err := errors.Join(errFrom, errTo); err != nil {
		return err
	}
	return b.addPipe(d, d.From, d.To, d.ID, d.From+"-"+d.To)
}

func (b *builder) addPipe(d *design.Decision, from, to, id, fallback string) error {
	if d.Length == 0 || d.Diameter == 0 || d.Roughness == 0 {
		return errors.New("a new pipe needs a length, a diameter and a roughness")
	}
	pipe := inp.Link{From: from, To: to, Length: d.Length, Diameter: d.Diameter, Roughness: d.Roughness}
	return b.addLink(pipe, id, fallback)
}
