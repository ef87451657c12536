package village

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"pipewright/internal/parallel"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

const (
	lanes     = 32 // samples drawn at once
	chunkSize = 16 * lanes
	// maxHistograms bounds faucets times threads, and so the memory of a study to a gigabyte.
	maxHistograms = 1 << 17
)

// faucetStates turns demand multipliers into open faucets. A faucet without one is always open.
type faucetStates struct {
	village *Village
	faucets []int // of each multiplier
	open    []bool
}

func (v *Village) newFaucetStates(header *sample.Header) (*faucetStates, error) {
	layout, err := header.Bind(v.net)
	if err != nil {
		return nil, err
	}
	if len(layout.Pipes) > 0 {
		return nil, errors.New("only the faucets of a village are uncertain, not the roughness of its pipes")
	}
	if header.HasNoise() {
		return nil, errors.New("a faucet is open or shut, so a village has no demand noise")
	}
	b := &faucetStates{village: v, open: slices.Repeat([]bool{true}, len(v.Faucets))}
	for _, node := range layout.Junctions {
		faucet, found := slices.BinarySearch(v.Faucets, int(node))
		if !found {
			faucet = none
		}
		b.faucets = append(b.faucets, faucet)
	}
	return b, nil
}

// set takes the multipliers that lie stride apart.
func (b *faucetStates) set(multipliers []float64, stride int) error {
	for k, faucet := range b.faucets {
		if multiplier := multipliers[k*stride]; faucet != none {
			b.open[faucet] = multiplier == 1
			if multiplier*(1-multiplier) != 0 {
				return fmt.Errorf("faucet %s has the multiplier %.4g, but is either open or shut: "+
					"draw it from bernoulli:P", b.village.FaucetID(faucet), multiplier)
			}
		}
	}
	return nil
}

// Sample draws the header's scenarios and reports on them. The report is the same on any number of threads.
// If the context ends, its error comes with the report on the samples done.
func (v *Village) Sample(
	ctx context.Context, inputs *sample.Inputs, header *sample.Header, threads int,
) (*Report, error) {
	states, err := v.newFaucetStates(header)
	if err != nil {
		return nil, err
	}
	type chunk struct{ first, end int64 }
	next, end := header.Shard.Range(header.Samples)
	threads = max(1, min(threads, maxHistograms/len(v.Faucets)))
	parts := make(chan *flowCounts, threads)
	err = parallel.Ordered[chunk]{
		Threads: threads,
		Next: func(c *chunk) (bool, error) {
			*c, next = chunk{next, min(end, next+chunkSize)}, next+chunkSize
			return c.first < end, ctx.Err()
		},
		NewWorker: func() (func(*chunk) error, error) {
			states := faucetStates{v, states.faucets, slices.Clone(states.open)}
			own, simulator := v.newFlowCounts(), v.NewSimulator()
			parts <- own
			sampler := inputs.NewSampler(inputs.Packed(), header.Samples, header.Seed)
			multipliers := make([]float64, (inputs.Demands+1)*lanes)
			return func(c *chunk) error {
				for i := range c.end - c.first {
					if i%lanes == 0 {
						sampler.Fill(c.first+i, lanes, multipliers, nil)
					}
					if err := states.set(multipliers[i%lanes:], lanes); err != nil {
						return err
					}
					own.add(simulator, states.open)
				}
				return nil
			}, nil
		},
		Finish: func(*chunk) error { return nil },
	}.Run()
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	close(parts)
	whole := v.newFlowCounts()
	for part := range parts {
		whole.join(part)
	}
	report, failure := v.report(whole, header)
	return report, cmp.Or(err, failure)
}

// ReadScenarios reports on the scenarios that follow a sampling record. Unless partial
// is set, all must be there. A shard, if set, picks its part out of a whole study.
func (v *Village) ReadScenarios(
	header *sample.Header, in *stream.Reader, shard sample.Shard, partial bool,
) (*Report, error) {
	states, err := v.newFaucetStates(header)
	if err != nil {
		return nil, fmt.Errorf("%s: sampling record: %w", in.Name(), err)
	}
	flowCounts, simulator, seen := v.newFlowCounts(), v.NewSimulator(), header.NewTally(partial)
	kept := *header
	kept.Shard = cmp.Or(header.Shard, shard)
	first, end := kept.Shard.Range(kept.Samples)
	var scenario sample.Scenario
	err = in.Each(func(record stream.Record) error {
		if record.Type == sample.HeaderType {
			return record.Errorf("a %s record opens a second study", record.Type)
		}
		if record.Type != sample.ScenarioType {
			return nil
		}
		if err := scenario.Parse(record, header); err != nil {
			return err
		}
		if err := errors.Join(seen.Add(scenario.Index), states.set(scenario.Demand, 1)); err != nil {
			return record.Errorf("%w", err)
		}
		if scenario.Index >= first && scenario.Index < end {
			flowCounts.add(simulator, states.open)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := seen.Finish(); err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name(), err)
	}
	if flowCounts.samples == 0 && !seen.Complete() {
		return nil, fmt.Errorf("%s: the stream ends before its first whole scenario", in.Name())
	}
	return v.report(flowCounts, &kept)
}
