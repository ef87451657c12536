package wsolve

import (
	"fmt"

	"pipewright/solver"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// solveModel solves the network as it stands.
func (s *request) solveModel() error {
	p := s.newPeriod()
	if recording := s.recording(sample.Layout{}); recording != nil && !s.isOneTime() {
		p.steps = newOwnSteps(recording)
	}
	if _, err := p.run(&direct{request: s}); err != nil {
		return err
	}
	return s.writeEnergy(p.sim)
}

// direct is the listener that writes at once.
type direct struct {
	*request
	text []byte
}

func (d *direct) result(r *stream.Result) error {
	d.text = d.appendResult(d.text[:0], r)
	_, err := d.out.Write(d.text)
	return err
}

func (d *direct) warn(w warning) {
	if d.warnings.add(w); d.format == stream.NDJSON {
		_, _ = d.out.Write(w.appendRecord(nil)) // a failure shows again at the next result
	}
}

type pumpEnergy struct {
	ID         string  `json:"id"`
	Hours      float64 `json:"hours"`
	Efficiency float64 `json:"efficiency"`
	Used       float64 `json:"kwh"`
	Peak       float64 `json:"peak_kw"`
	Cost       float64 `json:"cost"`
}

// writeEnergy writes the `pumping` record, or its table, for a network with pumps.
func (s *request) writeEnergy(sim *solver.Simulation) error {
	energy := sim.Energy()
	if len(energy.Pumps) == 0 || s.at != nil || s.format == stream.CSV || s.format == stream.GeoJSON {
		return nil
	}
	pumps := make([]pumpEnergy, len(energy.Pumps))
	for i, p := range energy.Pumps {
		pumps[i] = pumpEnergy{s.net.Links[p.Link].ID, p.Hours, p.Efficiency, p.KilowattHours, p.PeakKilowatts, p.Cost}
	}
	if s.format == stream.NDJSON {
		return s.out.Record("pumping", struct {
			Cost         float64      `json:"cost"`
			Peak         float64      `json:"peak_kw"`
			DemandCharge float64      `json:"demand_charge"`
			Pumps        []pumpEnergy `json:"pumps"`
		}{energy.Cost, energy.PeakKilowatts, energy.DemandCharge, pumps})
	}
	cents := func(x float64) stream.Fixed { return stream.Fixed{Value: x, Decimals: 2} }
	table := stream.Table{Header: []string{"pump", "hours", "efficiency (%)", "energy (kWh)", "peak (kW)", "cost"}}
	for _, p := range pumps {
		table.Add(p.ID, cents(p.Hours), cents(p.Efficiency), cents(p.Used), cents(p.Peak), cents(p.Cost))
	}
	if err := table.Write(s.out, stream.Text); err != nil {
		return err
	}
	_, err := fmt.Fprintf(s.out, "\nEnergy costs %s, of which %s is the demand charge.\n", cents(energy.Cost), cents(energy.DemandCharge))
	return err
}
