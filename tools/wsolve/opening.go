package wsolve

import (
	"errors"
	"io"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// opening is all of a stream that comes before its scenarios.
type opening struct {
	model    *modelio.Model
	designs  []stream.Record
	count    design.Count
	others   []stream.Record // passed on
	sampling *sample.Header
}

// readOpening leaves in at the first record after `sampling`, or at its end.
func readOpening(c *cli.Context, in *stream.Reader) (*opening, error) {
	model, err := modelio.Load(in, c.Logf)
	if err != nil {
		return nil, err
	}
	o := &opening{model: model}
	for o.sampling == nil {
		record, err := in.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = o.take(record, c.Logf)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := o.count.Check(); err != nil && !c.Bool("partial") {
		return nil, err
	}
	return o, o.applyDesign(c.Logf)
}

func (o *opening) take(record stream.Record, remark func(string, ...any)) (err error) {
	if err := o.count.Add(record); err != nil {
		return err
	}
	switch record.Type {
	case design.SearchType, design.FrontType:
		return nil // it announces a design, which goes on as part of the model
	case design.Type:
		o.designs = append(o.designs, record.Clone())
		return nil
	case problem.Type:
		if err := problem.TakeDemandMultiplier(o.model.Net, record.Line, remark); err != nil {
			return record.Errorf("%w", err)
		}
	case sample.HeaderType:
		o.sampling, err = sample.ParseHeader(record)
	default:
		err = checkPassable(record)
	}
	o.others = append(o.others, record.Clone())
	return err
}

// checkPassable refuses a record of a type that cannot stand where unknown ones are let through.
func checkPassable(record stream.Record) error {
	switch {
	case record.Type == "columns" || record.Type == "result":
		return record.Errorf("the stream is already solved; wsolve takes a model or scenarios")
	case record.Type == sample.ScenarioType:
		return record.Errorf("a scenario before any sampling record")
	case record.Type == sample.HeaderType || record.Type == design.Type || modelio.IsModel(record.Type):
		return record.Errorf("a %s record out of place: wsolve takes one model and one study of it", record.Type)
	}
	return nil
}

// applyDesign makes the stream's one design part of the model.
func (o *opening) applyDesign(logf func(string, ...any)) error {
	switch len(o.designs) {
	case 0:
		return nil
	case 1:
	default:
		return o.designs[1].Errorf("the stream holds %d designs: choose one with pareto --pick", len(o.designs))
	}
	var chosen design.Design
	if err := o.designs[0].Decode(&chosen); err != nil {
		return err
	}
	built, err := problem.Apply(o.model.Net, &chosen)
	if err != nil {
		return o.designs[0].Errorf("%w", err)
	}
	if !chosen.Feasible {
		logf("warning: design %s does not meet its limits", chosen.ID)
	}
	o.model = &modelio.Model{Net: built}
	return nil
}

func (o *opening) write(out *stream.Writer, withModel bool) error {
	if withModel {
		if err := o.model.WriteBefore(out, "columns"); err != nil {
			return err
		}
	}
	for _, record := range o.others {
		if err := out.Pass(record); err != nil {
			return err
		}
	}
	return nil
}
