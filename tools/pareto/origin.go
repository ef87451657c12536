package pareto

import (
	"pipewright/inp"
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
