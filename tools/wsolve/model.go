package wsolve

import (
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
	if !hasPumps(s.net) || s.at != nil || s.format == stream.CSV || s.format == stream.GeoJSON {
		return nil // a CSV file holds one table
	}
	return s.writeEnergy(p.sim.Energy())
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
	d.warnings.add(w)
	if d.format == stream.NDJSON {
		_, _ = d.out.Write(w.appendRecord(nil)) // a failure shows again at the next result
	}
}
