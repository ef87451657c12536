package robustness

import (
	"errors"
	"fmt"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
)

// scoreDesigns studies every design on the same samples, and passes the designs on with their new scores.
func (j *job) scoreDesigns() error {
	scored := make([][]*study.Report, len(j.designs))
	best, met := 0.0, false
	for i, d := range j.designs {
		reports, err := j.assess(d)
		if j.ctx().Err() != nil && i > 0 {
			j.Logf("interrupted: only the first %d of %d designs are scored", i, len(j.designs))
			return j.concludeInterrupted(scored[:i])
		}
		if err == nil && (j.shard.Count > 0 || reports[0].Interrupted) {
			return conclude(j.Context, reports)
		}
		if err == nil {
			err = rescore(d, reports)
		}
		if err != nil {
			return fmt.Errorf("design %q: %w", d.ID, err)
		}
		warn(j.Context, reports)
		scored[i], best = reports, max(best, weakest(reports).Robustness)
		met = met || require(j.Context, reports) == nil
	}
	err := j.writeDesigns(scored)
	if err == nil && len(scored) == 1 {
		err = plotFailures(j.Context, weakest(scored[0]))
	} else if err == nil {
		err = j.plotDesigns()
	}
	if err != nil {
		return err
	}
	if required := j.Float64("require"); best < required {
		return cli.Unmetf("the best design has a robustness of %.6g, below the required %g", best, required)
	}
	if !met {
		return cli.Unmetf("every design that has the required robustness misses the min_robustness of a node")
	}
	return nil
}

// concludeInterrupted writes the designs that have been scored.
// The stream still announces all, so its reader will ask for --partial.
func (j *job) concludeInterrupted(scored [][]*study.Report) error {
	j.designs = j.designs[:len(scored)]
	if err := j.writeDesigns(scored); err != nil || !j.IsSet("require") {
		return err
	}
	return errUnconfirmed
}

// rescore gives a design the robustness and the risk of its worst states. Risk
// becomes an objective only if it was one, so that the front stays what it was.
func rescore(d *design.Design, reports []*study.Report) error {
	worst, risk := weakest(reports), 0.0
	for _, report := range reports {
		risk = max(risk, report.Risk)
	}
	if d.Objectives == nil {
		d.Objectives = map[string]float64{}
	}
	d.Objectives["robustness"] = worst.Robustness
	if _, isObjective := d.Objectives["risk"]; isObjective {
		d.Objectives["risk"] = risk
	}
	return errors.Join(d.Set("samples", worst.Samples), d.Set("robustness", worst.Robustness),
		d.Set("ci95", worst.CI95), d.Set("risk", risk))
}

func (j *job) writeDesigns(scored [][]*study.Report) error {
	out, err := j.Output()
	switch format := j.Format(); {
	case err != nil:
		return err
	case format == stream.GeoJSON:
		return writeGeoJSON(j.Context, scored[0])
	case format != stream.NDJSON && len(j.designs) == 1:
		return writeTables(out, scored[0], format, j.Int("top"))
	case format != stream.NDJSON:
		return designTable(j.designs, scored).Write(out, format)
	}
	if err := j.model.WriteBefore(out, design.Type); err != nil {
		return err
	}
	for _, record := range j.others {
		if err := out.Pass(record); err != nil {
			return err
		}
	}
	for i, d := range j.designs {
		line, err := d.MarshalJSON()
		if err == nil {
			err = errors.Join(out.Pass(stream.Record{Line: line}), writeRecords(out, scored[i]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
