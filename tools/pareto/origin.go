package pareto

import (
	"bytes"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/method/prepare"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// origin is the run that a design came from. Joined runs share a network, but may differ in settings and limits.
type origin struct {
	net      *inp.Network   // nil for designs that came alone
	record   *stream.Record // of the problem, or nil
	compiled *problem.Problem
}

// problem compiles the run's problem. It returns nil if the stream lacks it.
func (o *origin) problem() (*problem.Problem, error) {
	if o.compiled != nil || o.record == nil || o.net == nil {
		return o.compiled, nil
	}
	spec, err := problem.ParseRecord(o.record.Line)
	if err == nil {
		o.compiled, err = prepare.Problem(spec, o.net.Clone())
	}
	if err != nil {
		return nil, o.record.Errorf("%w", err)
	}
	return o.compiled, nil
}

// sharedOrigin returns the run whose settings and problem leave with the kept designs: that of the first.
func (o *outcome) sharedOrigin(c *cli.Context) *origin {
	first := o.kept[0]
	for _, e := range o.kept[1:] {
		ours, theirs := first.origin.record, e.origin.record
		if ours != nil && theirs != nil && !bytes.Equal(ours.Line, theirs.Line) {
			c.Logf("warning: designs %s and %s answer different problems, and only that of %[1]s is passed on",
				first.ID, e.ID)
			break
		}
	}
	return first.origin
}
