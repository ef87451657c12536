package wsolve

import (
	"fmt"

	"pipewright/solver"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/stream"
)

// checkEnergyFlag refuses what cannot go with --energy.
func (s *request) checkEnergyFlag(c *cli.Context) error {
	switch {
	case !c.Bool("energy"):
		return nil
	case !hasPumps(s.net):
		return cli.Usagef("--energy: the model has no pump")
	case s.sampling != nil:
		return cli.Usagef("--energy is of one run; for scenarios use --fields energy")
	case s.format == stream.GeoJSON:
		return cli.Usagef("--energy has no GeoJSON; use --fields energy")
	}
	for _, flag := range []string{"at", "nodes", "links", "fields", "plot"} {
		if c.IsSet(flag) {
			return cli.Usagef("--energy reports every pump over the whole run; with --%s use --fields energy", flag)
		}
	}
	return nil
}

// solveForEnergy runs the model of a source, and writes its warnings and the pumps' totals.
func (s *request) solveForEnergy(source string) error {
	s.selected = &selection{}
	p := s.newPeriod()
	if _, err := p.run(withoutResults{&direct{request: s}}); err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	return s.writeEnergy(p.sim.Energy())
}

// withoutResults is a listener that passes on only warnings.
type withoutResults struct{ listener }

func (withoutResults) result(*stream.Result) error { return nil }

// pumping is the record of that name.
type pumping struct {
	Cost         float64      `json:"cost"`
	Peak         float64      `json:"peak_kw"`
	DemandCharge float64      `json:"demand_charge"`
	Pumps        []pumpEnergy `json:"pumps"`
}

type pumpEnergy struct {
	ID         string  `json:"id"`
	Hours      float64 `json:"hours"`
	Efficiency float64 `json:"efficiency"`
	Used       float64 `json:"kwh"`
	Peak       float64 `json:"peak_kw"`
	Cost       float64 `json:"cost"`
}

// writeEnergy writes the `pumping` record, or its table.
func (s *request) writeEnergy(energy solver.Energy) error {
	record := pumping{Cost: energy.Cost, Peak: energy.PeakKilowatts, DemandCharge: energy.DemandCharge}
	table := stream.Table{Header: []string{"pump", "hours", "efficiency (%)", "energy (kWh)", "peak (kW)", "cost"}}
	cents := func(x float64) stream.Fixed { return stream.Fixed{Value: x, Decimals: 2} }
	for _, p := range energy.Pumps {
		id := s.net.Links[p.Link].ID
		record.Pumps = append(record.Pumps, pumpEnergy{
			id, p.Hours, p.Efficiency, p.KilowattHours, p.PeakKilowatts, p.Cost,
		})
		table.Add(id, cents(p.Hours), cents(p.Efficiency),
			cents(p.KilowattHours), cents(p.PeakKilowatts), cents(p.Cost))
	}
	switch s.format {
	case stream.NDJSON:
		return s.out.Record("pumping", record)
	case stream.CSV:
		table.Header = []string{"pump", "hours", "efficiency", "kwh", "peak_kw", "cost"}
		if energy.DemandCharge != 0 { // so that the costs add up
			table.Add("demand charge", nil, nil, nil, energy.PeakKilowatts, energy.DemandCharge)
		}
		return table.Write(s.out, stream.CSV)
	}
	if err := table.Write(s.out, stream.Text); err != nil {
		return err
	}
	const total = "\nEnergy costs %s, of which %s is the demand charge.\n"
	_, err := fmt.Fprintf(s.out, total, cents(energy.Cost), cents(energy.DemandCharge))
	return err
}
