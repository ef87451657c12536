package problem

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// installPump gives a pump the curves of a model. A new one first becomes a copy of the pump beside it.
func (b *builder) installPump(d *design.Decision) error {
	model, err := design.DetailsOf[PumpModel](d)
	if err != nil {
		return err
	}
	if err := model.check(); err != nil {
		return err
	}
	id := d.Link
	if d.Action == newPump {
		if err := b.addPump(d); err != nil {
			return err
		}
		id = b.net.Links[len(b.net.Links)-1].ID
		shareControls(b.net, d.Link, id)
	}
	pump, err := b.link(id, inp.Pump)
	if err != nil {
		return err
	}
	pump.Curve = design.AddCurve(b.net, id+"_head", inp.PumpCurve, pointsOf(model.Curve))
	pump.Drive.Power, pump.Drive.EfficiencyCurve = 0, ""
	if model.Efficiency > 0 {
		const beyond = 2 // a pump can be driven past the end of its curve
		model.EfficiencyCurve = [][2]float64{
			{0, model.Efficiency}, {beyond * model.Curve[len(model.Curve)-1][0], model.Efficiency},
		}
	}
	if model.EfficiencyCurve != nil {
		pump.Drive.EfficiencyCurve = design.AddCurve(b.net, id+"_efficiency",
			inp.EfficiencyCurve, pointsOf(model.EfficiencyCurve))
	}
	return nil
}

func pointsOf(pairs [][2]float64) (points []inp.Point) {
	for _, pair := range pairs {
		points = append(points, inp.Point{X: pair[0], Y: pair[1]})
	}
	return points
}

// shareControls has the controls and rules that work one link work another in the same way.
func shareControls(net *inp.Network, from, to string) {
	for _, control := range net.Controls {
		if control.Action.Link == from {
			control.Action.Link = to
			net.Controls = append(net.Controls, control)
		}
	}
	share := func(list []inp.Action) []inp.Action {
		for _, a := range list {
			if a.Link == from {
				a.Link = to
				list = append(slices.Clip(list), a)
			}
		}
		return list
	}
	for i := range net.Rules {
		net.Rules[i].Then, net.Rules[i].Else = share(net.Rules[i].Then), share(net.Rules[i].Else)
	}
}
