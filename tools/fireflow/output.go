package fireflow

import (
	"fmt"
	"io"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/fire"
	"pipewright/tools/internal/geojson"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/studyflags"
)

const namedInWarnings = 5

func write(c *cli.Context, flows *listing, net *inp.Network) error {
	out, err := c.Output()
	if err != nil {
		return err
	}
	switch c.Format() {
	case stream.NDJSON:
		return flows.Write(out)
	case stream.CSV:
		return tidyTable(flows).Write(out, stream.CSV)
	case stream.GeoJSON:
		flow, pressure := flows.Units.Flow, flows.Units.Pressure
		layer := &geojson.Layer{Name: "fire_flows", Net: net, Table: *tidyTable(flows), Units: map[string]string{
			"available":         flow,
			"needed":            flow,
			"shortfall":         flow,
			"static_pressure":   pressure,
			"residual_pressure": pressure,
		}}
		for i := range flows.List {
			layer.Places = append(layer.Places, geojson.Node(flows.List[i].Node))
		}
		return c.WriteGeoJSON(layer)
	}
	return writeReport(out, flows, c.Int("top"))
}

// tidyTable has the fields of the records.
func tidyTable(flows *listing) *stream.Table {
	table := &stream.Table{Header: []string{
		"node", "available", "limited_by", "limit", "static_pressure", "residual_pressure", "needed", "shortfall",
	}}
	for _, f := range flows.List {
		table.Add(f.Node, f.Available, f.LimitedBy, string(f.Limit),
			stream.Optional(f.StaticPressure, 1), stream.Optional(f.ResidualPressure, 1),
			neededCell(&f, 0), stream.Optional(f.Shortfall, 0))
	}
	return table
}

func neededCell(f *fire.Flow, decimals int) any {
	if f.Needed == 0 {
		return nil
	}
	return stream.Fixed{Value: f.Needed, Decimals: decimals}
}

// writeReport writes for a person.
func writeReport(out io.Writer, flows *listing, top int) error {
	units, worst := flows.Units, fire.WorstFirst(flows.List)
	fmt.Fprintf(out, "hydrants   %d, %s\n", len(worst), conditions(flows))
	if len(worst) == 0 {
		return nil
	}
	available := make([]float64, len(worst))
	for i := range worst {
		available[i] = worst[i].Available
	}
	slices.Sort(available)
	median := available[len(available)/2]
	decimals := stream.DecimalsFor(median)
	flow := func(q float64) stream.Fixed { return stream.Fixed{Value: q, Decimals: decimals} }
	fmt.Fprintf(out, "available  %s to %s %s, median %s\n",
		flow(available[0]), flow(slices.Max(available)), units.Flow, flow(median))

	table := &stream.Table{
		Header: []string{
			"node", "available (" + units.Flow + ")", "static (" + units.Pressure + ")", "residual", "limited by",
		},
	}
	if lacking, compared := countLacking(worst); compared > 0 {
		fmt.Fprintf(out, "needed     %d of %d lack their needed flow\n", lacking, compared)
		table.Header = append(table.Header, "needed", "shortfall")
	}
	for _, f := range worst {
		table.Add(f.Node, flow(f.Available), stream.Optional(f.StaticPressure, 1),
			stream.Optional(f.ResidualPressure, 1),
			limitText(&f), neededCell(&f, decimals), stream.Optional(f.Shortfall, decimals))
	}
	return table.WriteWorst(out, top, "hydrants")
}

// conditions says when and how the flows are available.
func conditions(flows *listing) string {
	text := fmt.Sprintf("at %s, keeping %g %s",
		cli.Moment(flows.StartClock, flows.Time), flows.MinPressure, flows.Units.Pressure)
	if flows.Samples > 0 {
		text += fmt.Sprintf(", in %.6g%% of %d samples", 100*flows.Probability, flows.Samples)
	}
	if flows.Shard.Count > 0 {
		text += ", shard " + flows.Shard.String()
	}
	if flows.Partial {
		text += ", interrupted"
	}
	return text
}

func limitText(f *fire.Flow) string {
	switch f.Limit {
	case limits.MaxVelocity:
		return "velocity in " + f.LimitedBy
	case limits.CutOff:
		return "no source for " + f.LimitedBy
	case limits.Unconverged:
		return "no solution beyond"
	case fire.MaxFlow:
		return "the most that was tried"
	}
	if f.LimitedBy == f.Node {
		return "its own pressure"
	}
	return "pressure at " + f.LimitedBy
}

func plot(c *cli.Context, flows *listing, net *inp.Network) error {
	if !c.IsSet("plot") {
		return nil
	}
	nodes, available := net.NodeIndex(), slices.Repeat([]float64{math.NaN()}, len(net.Nodes))
	for _, f := range flows.List {
		node, err := studyflags.Place(nodes, f.Node)
		if err != nil {
			return err
		}
		available[node] = f.Available
	}
	return render.Save(c.String("plot"), render.FireFlowMap(net, available, conditions(flows)))
}

// warnOfDeficient names what breaks the limits without a fire.
func warnOfDeficient(c *cli.Context, s *fire.Study, deficient []limits.Violation) {
	if len(deficient) == 0 {
		return
	}
	net, units := s.Network, modelio.UnitsOf(&s.Network.Options)
	var names []string
	for _, v := range deficient {
		switch v.Kind {
		case limits.MaxVelocity:
			names = append(names, fmt.Sprintf("pipe %s (%.3g %s)", net.Links[v.Element].ID, v.Value, units.Velocity))
		case limits.CutOff:
			names = append(names, fmt.Sprintf("node %s (cut off)", net.Nodes[v.Element].ID))
		default:
			names = append(names, fmt.Sprintf("node %s (%.3g %s)", net.Nodes[v.Element].ID, v.Value, units.Pressure))
		}
	}
	list := studyflags.Some(names, namedInWarnings)
	if s.SkipDeficient {
		c.Logf("left out, since they break the limits without a fire: %s", list)
	} else {
		c.Logf("warning: no flow is available, since the limits are broken without a fire at %s; "+
			"--skip-deficient leaves those out", list)
	}
}

func warn(c *cli.Context, flows *listing) {
	if flows.Partial {
		c.Logf("interrupted: the list is partial, of %d of %d hydrants", flows.Records, flows.Cases)
	}
	var unconverged []string
	for i := range flows.List {
		if f := &flows.List[i]; f.Limit == limits.Unconverged {
			unconverged = append(unconverged, f.Node)
		}
	}
	if len(unconverged) > 0 {
		c.Logf("warning: more may be available at %s, but the hydraulics do not converge there",
			studyflags.Some(unconverged, namedInWarnings))
	}
}
