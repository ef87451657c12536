package robustness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
	"pipewright/tools/internal/studyflags"
)

// isVillage reports whether faucets are judged by their flow. The results of wsolve are still judged by pressure.
func (j *job) isVillage() bool { return j.spec.Village != nil && j.columns == nil }

func mergeVillage(c *cli.Context, records []stream.Record) error {
	if c.IsSet("plot") {
		return cli.Usagef("--plot cannot map the shards of a village: plot a study of one process")
	}
	report, err := village.Merge(records)
	if err != nil {
		return err
	}
	return concludeVillage(c, report)
}

func (j *job) studyVillage() error {
	idle := slices.Concat(studyflags.Limits(), cli.SolverFlags(), []cli.Flag{
		&cli.StringFlag{Name: "at"}, &cli.BoolFlag{Name: "drivers"},
	})
	if name := studyflags.SetFlag(j.Context, idle); name != "" {
		return cli.Usagef("--%s has no effect on a village, whose faucets are judged by their flow", name)
	}
	if j.holdsSamples() || len(j.designs) == 0 || j.shard.Count > 0 ||
		len(j.designs) == 1 && j.Format() != stream.NDJSON {
		report, err := j.simulateVillage(j.onlyDesign())
		if err == nil {
			err = j.plotVillage(report)
		}
		if err != nil {
			return err
		}
		return concludeVillage(j.Context, report)
	}
	reports, best := make([]*village.Report, len(j.designs)), 0.0
	for i, d := range j.designs {
		r, err := j.simulateVillage(d)
		if err == nil {
			err = rescore(d, []*study.Report{
				{Samples: r.Samples, Robustness: r.Robustness, CI95: r.CI95, Risk: r.Risk},
			})
		}
		if j.ctx().Err() != nil && err == nil {
			return concludeVillage(j.Context, r)
		}
		if err != nil {
			return fmt.Errorf("design %q: %w", d.ID, err)
		}
		reports[i], best = r, max(best, r.Robustness)
	}
	err := j.writeVillages(reports)
	if err == nil && len(reports) == 1 {
		err = j.plotVillage(reports[0])
	} else if err == nil {
		err = j.plotDesigns()
	}
	return cmp.Or(err, requireOfVillage(j.Context, best))
}

func (j *job) plotVillage(r *village.Report) error {
	failures := map[string]float64{}
	for _, faucet := range r.Nodes {
		failures[faucet.ID] = faucet.FailureProbability
	}
	return plotMap(j.Context, r.Network, failures, fmt.Sprintf("flow under %g %s while open, on %s samples",
		r.CriticalFlow, r.Units["flow"], count(r.Samples)))
}

func (j *job) simulateVillage(d *design.Design) (report *village.Report, err error) {
	if len(j.problem.States) > 1 {
		return nil, j.spec.Errorf("conditions", "a village takes one loading condition")
	}
	scene, err := j.problem.LoadCase(d.Decisions, &j.problem.States[0])
	if err != nil {
		return nil, err
	}
	for i := range scene.Network.Links {
		if pipe := &scene.Network.Links[i]; problem.IsPlaceholder(pipe) && pipe.Status != inp.Closed {
			return nil, fmt.Errorf("pipe %s has no diameter: design the village with optimize first", pipe.ID)
		}
	}
	village, err := village.NewVillage(j.spec.Village, scene.Network)
	if err != nil {
		return nil, err
	}
	if j.header != nil {
		report, err = village.ReadScenarios(j.header, j.in, j.shard, j.Bool("partial"))
	} else {
		header := j.inputs.Header(cmp.Or(j.spec.Uncertainty.Samples, sample.DefaultSamples), j.Seed(), j.shard)
		report, err = village.Sample(j.ctx(), j.inputs, header, j.Threads())
		if errors.Is(err, context.Canceled) && report != nil && report.Samples > 0 {
			j.Logf("interrupted: the figures are partial, of %d of %d samples", report.Samples, header.Samples)
			err = nil
		}
	}
	if err != nil {
		return nil, err
	}
	report.Design = d.ID
	if report.Unconverged > 0 {
		j.Logf("%d of %d samples did not converge, and count as failures", report.Unconverged, report.Samples)
	}
	if unopened := report.Unopened(); unopened > 0 && report.Shard.Count == 0 {
		j.Logf("%d faucets never open in %d samples, and are not judged", unopened, report.Samples)
	}
	return report, nil
}

// writeVillages passes the designs on, each followed by its report.
func (j *job) writeVillages(reports []*village.Report) error {
	out, err := j.Output()
	if err != nil {
		return err
	}
	if j.Format() != stream.NDJSON {
		return village.Compare(j.designs, reports).Write(out, j.Format())
	}
	err = j.model.Write(out)
	for _, record := range j.others {
		err = cmp.Or(err, out.Pass(record))
	}
	for i, d := range j.designs {
		line, encoding := d.MarshalJSON()
		if err = cmp.Or(err, encoding); err == nil {
			err = errors.Join(out.Pass(stream.Record{Line: line}), out.Record(study.ReportType, reports[i]))
		}
	}
	return err
}

func concludeVillage(c *cli.Context, report *village.Report) error {
	out, err := c.Output()
	switch {
	case err != nil:
	case c.Format() == stream.NDJSON:
		err = out.Record(study.ReportType, report)
	case c.Format() == stream.GeoJSON:
		err = cli.Usagef("the study of a village has no GeoJSON")
	case c.Format() == stream.CSV:
		err = report.Table().Write(out, stream.CSV)
	default:
		err = report.WriteText(out, c.Int("top"))
	}
	return cmp.Or(err, requireOfVillage(c, report.Robustness))
}

func requireOfVillage(c *cli.Context, robustness float64) error {
	if required := c.Float64("require"); robustness < required {
		return cli.Unmetf("the robustness is %.6g, below the required %g", robustness, required)
	}
	if c.IsSet("require") && c.Err() != nil {
		return errUnconfirmed
	}
	return nil
}
