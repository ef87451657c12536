package design

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/inp"
)

func (b *builder) addTank(d *Decision) error {
	site, err := b.node(d.Node)
	if err != nil {
		return err
	}
	t := d.Tank
	if t == nil || t.Diameter <= 0 || t.MinLevel < 0 || t.MaxLevel <= t.MinLevel {
		return errors.New("a tank needs a diameter and a max_level above its min_level")
	}
	if b.hasNode(d.ID) {
		return fmt.Errorf("the network already has a node %q (is the design applied twice?)", d.ID)
	}
	tank := inp.Node{
		ID: cmp.Or(d.ID, FreeID(d.Node+"_tank", b.hasNode)), Kind: inp.Tank, Elevation: t.Elevation,
		Storage: &inp.Storage{InitialLevel: t.MinLevel, MinLevel: t.MinLevel, MaxLevel: t.MaxLevel, Diameter: t.Diameter, MixFraction: 1},
	}
	if site.Position != nil {
		tank.Position = new(*site.Position)
	}
	b.net.Nodes = append(b.net.Nodes, tank)
	return b.addPipe(d, d.Node, tank.ID, "", tank.ID+"_riser")
}

func (b *builder) addPump(d *Decision) error {
	pump, err := b.link(d.Link, inp.Pump)
	if err != nil {
		return err
	}
	twin := *pump
	twin.Drive, twin.Vertices, twin.Comment = new(*pump.Drive), nil, ""
	return b.addLink(twin, d.ID, d.Link+"_dup")
}

// schedule hands a pump over from its controls to a speed pattern.
func (b *builder) schedule(d *Decision) error {
	pump, err := b.link(d.Link, inp.Pump)
	if err != nil {
		return err
	}
	const week = 7 * 86400
	if len(d.Speeds) == 0 || d.Step <= 0 || d.Step > week || slices.Min(d.Speeds) < 0 {
		return errors.New("a schedule needs speeds of zero or more, and a step of up to a week")
	}
	times := &b.net.Times
	refinePatterns(b.net, gcd(gcd(d.Step, times.PatternStep), times.PatternStart))
	factors := stretch(d.Speeds, d.Step/times.PatternStep)
	// A pattern is entered at PatternStart, and a schedule at its beginning.
	cut := len(factors) - int(times.PatternStart/times.PatternStep)%len(factors)
	pump.Drive.SpeedPattern = AddPattern(b.net, d.Link+"_schedule", slices.Concat(factors[cut:], factors[:cut]))
	pump.Status, pump.Setting = inp.Open, 1
	Release(b.net, pump.ID)
	return nil
}

// refinePatterns restates every pattern in a step that divides the present one.
func refinePatterns(net *inp.Network, step int64) {
	if net.Times.PatternStep > step {
		for i := range net.Patterns {
			net.Patterns[i].Factors = stretch(net.Patterns[i].Factors, net.Times.PatternStep/step)
		}
	}
	net.Times.PatternStep = step
}

func stretch(values []float64, times int64) []float64 {
	long := make([]float64, len(values)*int(times))
	for i := range long {
		long[i] = values[i/int(times)]
	}
	return long
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// station sets the lift for the loading condition, in place of any earlier stage's.
func (b *builder) station(d *Decision) error {
	head := 0.0
	for i, h := range d.Heads {
		if h.Head < 0 {
			return fmt.Errorf("negative head %g", h.Head)
		}
		if h.Condition == b.condition || b.condition == "" && i == 0 {
			head = h.Head
		}
	}
	if d.Link != "" {
		return b.liftByPump(d.Link, head)
	}
	source, err := b.node(d.Node)
	if err != nil {
		return err
	}
	if source.Kind != inp.Reservoir || source.HeadPattern != "" {
		return fmt.Errorf("node %q is not a reservoir of fixed head", d.Node)
	}
	if b.lift == nil {
		b.lift = map[string]float64{}
	}
	source.Elevation += head - b.lift[d.Node]
	b.lift[d.Node] = head
	return nil
}

func (b *builder) liftByPump(id string, head float64) error {
	pump, err := b.link(id, inp.Pump)
	if err != nil {
		return err
	}
	curve := inp.Curve{Kind: inp.PumpCurve, Points: FlatCurve(&b.net.Options, head)}
	curve.ID = FreeID(id+"_lift", func(id string) bool {
		return slices.ContainsFunc(b.net.Curves, func(c inp.Curve) bool { return c.ID == id })
	})
	b.net.Curves = append(b.net.Curves, curve)
	pump.Curve, pump.Status, pump.Setting = curve.ID, inp.Open, 1
	pump.Drive.Power, pump.Drive.SpeedPattern = 0, ""
	Release(b.net, id)
	return nil
}

// FlatCurve returns the curve of a pump that lifts by head at any flow. A pump
// curve has to fall, so this one loses 1 mm for each m³/s.
func FlatCurve(options *inp.Options, head float64) []inp.Point {
	const reach, droop = 350.0, 0.033 // cfs and ft
	scale := options.Scale()
	top := max(head, 2*droop*scale.Length)
	return []inp.Point{{X: 0, Y: top}, {X: reach * scale.Flow, Y: top - droop*scale.Length}}
}
