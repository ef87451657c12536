package optimize

import (
	"cmp"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// searchRecord is the `search` record. Its counts are the method's, without the scoring of the designs found.
type searchRecord struct {
	Method      string `json:"method"`
	Seed        uint64 `json:"seed"`
	Evaluations int64  `json:"evaluations"`
	Solves      int64  `json:"solves"`
	Interrupted bool   `json:"interrupted"`
	Designs     int    `json:"designs"` // that follow
}

func (j *job) write(outcome *problem.Outcome, found []*scored) error {
	out, err := j.Output()
	if err != nil {
		return err
	}
	summary := searchRecord{j.method.name, j.Seed(), outcome.Evaluations, outcome.Solves, j.interrupted(), len(found)}
	switch j.Format() {
	case stream.CSV:
		return wideTable(found).Write(out, stream.CSV)
	case stream.Text:
		return j.writeText(out, found, outcome.Tables, summary)
	}
	model := j.model
	if j.problem.Base != model.Net {
		model = &modelio.Model{Net: j.problem.Base}
	}
	err = model.WriteBefore(out, design.Type)
	err = cmp.Or(err, out.Record(problem.Type, j.problem.Spec), out.Record(design.SearchType, summary))
	for i := 0; i < len(found) && err == nil; i++ {
		var line []byte
		if line, err = found[i].MarshalJSON(); err == nil {
			err = out.Pass(stream.Record{Line: line})
		}
	}
	return err
}
