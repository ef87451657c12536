// Package wsolve is the tool that solves a network, or each of a stream's scenarios of it.
package wsolve

import (
	"errors"
	"fmt"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

// newTool returns the command.
func newTool() cli.Tool {
	return cli.Tool{
		Name:    "wsolve",
		Summary: "solve the hydraulics and water quality of a network",
		Description: "Writes a result for each report time as it goes, in the units of the file. After lhsample it\n" +
			"does so for each scenario. If the stream holds one design, the network is solved with it built.",
		Examples: []cli.Example{
			{Purpose: "Heads and flows of a built-in benchmark", Command: "wsolve hanoi"},
			{
				Purpose: "Two days of pressure at two nodes, for pandas or R",
				Command: "wsolve town.inp --duration 48h --nodes J1,J7 --fields pressure -o pressure.csv",
			},
			{Purpose: "What each pump uses and costs", Command: "wsolve net3 --energy --format csv"},
			{
				Purpose: "A map of the lowest pressures",
				Command: "wsolve town.inp --plot pressure.svg -o results.ndjson.zst",
			},
			{
				Purpose: "A Monte Carlo study",
				Command: "lhsample town.inp -n 10000 --demand normal:0.1 | wsolve | robustness --min-pressure 30",
			},
		},
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{
				Name:  "nodes",
				Usage: "report only the nodes with these `IDS`, comma-separated; alone, it leaves out the links",
			},
			&cli.StringSliceFlag{
				Name:  "links",
				Usage: "report only the links with these `IDS`; alone, it leaves out the nodes",
			},
			&cli.StringSliceFlag{
				Name: "fields",
				Usage: "report only these `FIELDS`: head, pressure, demand, quality, flow, velocity, headloss, " +
					"status, leakage, and the pumps' power and energy",
			},
			&cli.BoolFlag{
				Name: "energy", Usage: "report only each pump's hours, energy and cost over the run, also as CSV",
			},
			&cli.StringFlag{
				Name: "at", DefaultText: "every report time",
				Usage: "report only the state at `TIME`, such as 18:00 after the start or 6PM by the clock; " +
					"scenarios start from the model's tank levels there",
			},
			&cli.StringFlag{
				Name: "plot",
				Usage: "draw in `FILE`, .svg or .png, a map of the lowest pressures or, " +
					"with --nodes, --links or --fields, their time series",
			},
			&cli.BoolFlag{
				Name:  "no-model",
				Usage: "leave out what only robustness needs: the model's records, and the steps between report times",
			},
			&cli.BoolFlag{Name: "partial", Usage: "accept a stream that was cut on purpose"},
			cli.GeoFormatFlag(), cli.CRSFlag(), cli.ThreadsFlag(),
		}, cli.SolverFlags()...),
		Run: run,
	}
}

// request is one run of the tool: what to solve, and what to say of it.
type request struct {
	net      *inp.Network
	model    *solver.Model
	at       *int64 // nil for every report time
	selected *selection
	units    map[string]string // by field
	format   stream.Format
	sampling *sample.Header // nil for the model as it stands
	inputs   *sample.Inputs // nil unless the scenarios have noise
	forStudy bool           // the output is one that robustness can read
	out      *stream.Writer
	warnings warningLog
	plot     *plot     // nil without --plot
	envelope *envelope // nil but for GeoJSON
}

func run(c *cli.Context) error {
	in, err := c.Input()
	if err != nil {
		return err
	}
	opening, err := readOpening(c, in)
	if err != nil {
		return err
	}
	s, err := newRequest(c, opening)
	if err != nil {
		return err
	}
	s.model, err = solver.Compile(s.net)
	if err == nil && s.at != nil && s.sampling != nil {
		s.model, err = s.model.At(*s.at)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name(), err)
	}
	if s.out, err = c.Output(); err != nil {
		return err
	}
	defer s.warnings.close()
	if c.Bool("energy") {
		return s.solveForEnergy(in.Name())
	}
	if err := s.writeOpening(opening, !c.Bool("no-model")); err != nil {
		return err
	}
	if s.sampling != nil {
		err = s.solveScenarios(in, c.Threads(), c.Bool("partial"))
	} else {
		err = s.solveModel()
	}
	if _, failed := errors.AsType[runError](err); failed {
		return fmt.Errorf("%s: %w", in.Name(), err)
	}
	if err == nil && s.envelope != nil {
		err = c.WriteGeoJSON(s.envelope.layer())
	}
	if err != nil || s.plot == nil {
		return err
	}
	return s.plot.save()
}

func newRequest(c *cli.Context, o *opening) (s *request, err error) {
	s = &request{net: o.model.Net, sampling: o.sampling, format: c.Format(), warnings: warningLog{logf: c.Logf}}
	if err := c.Override(s.net); err != nil {
		return nil, err
	}
	if err := s.checkEnergyFlag(c); err != nil {
		return nil, err
	}
	if c.IsSet("at") {
		at, err := c.Elapsed("at", s.net.Times)
		if err != nil {
			return nil, err
		}
		s.at = &at
		if at > s.net.Times.Duration {
			return nil, cli.Usagef("--at %s is past the end of the run at %s; lengthen it with --duration",
				inp.FormatTime(at), inp.FormatTime(s.net.Times.Duration))
		}
	}
	s.forStudy = s.format == stream.NDJSON && !c.Bool("no-model")
	if s.sampling != nil && s.sampling.HasNoise() {
		if s.inputs, err = s.sampling.Inputs(s.net); err != nil {
			return nil, fmt.Errorf("sampling record: %w", err)
		}
	}
	// Scenarios of one later time have no history, and so no water quality.
	hasHistory := s.sampling == nil || s.at == nil || *s.at == 0
	if s.selected, err = newSelection(c, s.net, hasHistory); err != nil {
		return nil, err
	}
	s.units = fieldUnits(&s.net.Options, s.selected.fields)
	if s.format == stream.GeoJSON {
		s.envelope = newEnvelope(s)
	}
	s.plot, err = newPlot(c, s)
	return s, err
}

func (s *request) isOneTime() bool { return s.at != nil || s.net.Times.Duration == 0 }

// reportTimes returns the first report time, the step, and how many there are.
func (s *request) reportTimes() (first, step int64, count int) {
	if s.at != nil {
		return *s.at, 0, 1
	}
	t := s.net.Times.InForce()
	return t.ReportStart, t.ReportStep, int((t.Duration-t.ReportStart)/t.ReportStep) + 1
}

func (s *request) writeOpening(o *opening, withModel bool) error {
	switch s.format {
	case stream.CSV:
		_, err := s.out.Write(s.appendCSVHeader(nil))
		return err
	case stream.NDJSON:
		if err := o.write(s.out, withModel); err != nil {
			return err
		}
		_, _, times := s.reportTimes()
		return s.out.Record("columns", stream.Columns{
			Nodes: s.selected.nodeIDs, Links: s.selected.linkIDs, Units: s.units, Times: times,
			Steps: !s.isOneTime() && s.recording(sample.Layout{}) != nil,
		})
	}
	return nil
}

// fieldUnits returns the units of the basic fields, and of the others that are chosen.
func fieldUnits(options *inp.Options, chosen stream.Field) map[string]string {
	u := modelio.UnitsOf(options)
	units := map[string]string{
		"time": "s", "head": u.Length, "pressure": u.Pressure, "demand": u.Flow,
		"flow": u.Flow, "velocity": u.Velocity, "headloss": u.Length,
	}
	if options.Quality != inp.NoQuality {
		units["quality"] = [...]string{
			inp.Chemical: options.ChemicalUnits, inp.Age: "h", inp.Trace: "%",
		}[options.Quality]
	}
	for field, unit := range map[stream.Field]string{stream.Leakage: u.Flow, stream.Power: "kW", stream.Energy: "kWh"} {
		if chosen&field != 0 {
			units[stream.FieldNames[field.Index()]] = unit
		}
	}
	return units
}
