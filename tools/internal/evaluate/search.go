package evaluate

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

// DefaultSamples is the number of samples that score a design in a search, unless the problem says otherwise.
const DefaultSamples = 1000

// The substreams of a run's seed. No search may draw from the last, whose samples give the printed figures.
const (
	searchStream = 1000 + iota
	checkStream
	freshStream
)

// SearchSampling returns the samples that a search with the given seed scores designs on.
func SearchSampling(p *problem.Problem, seed uint64) Sampling {
	samples := p.Spec.Uncertainty.Samples
	if samples == 0 {
		samples = DefaultSamples
	}
	return Sampling{Samples: samples, Seed: sample.Derive(seed, searchStream)}
}

// CheckSeed returns the seed of the samples on which a search may test its own result.
func CheckSeed(seed uint64) uint64 { return sample.Derive(seed, checkStream) }

// FreshSeed returns the seed of the samples that no search sees.
func FreshSeed(seed uint64) uint64 { return sample.Derive(seed, freshStream) }

// ForSearch presents a problem to package search.
func ForSearch(p *problem.Problem, sampling Sampling) *search.Problem {
	s := &search.Problem{
		Objectives: len(p.Spec.Objectives), Identity: fmt.Sprint(Identity(p), sampling),
		Effort: sampledEffort(p, sampling.Samples),
	}
	sampled := sampling.Samples > 0 && (p.NeedsSamples() || p.Optimises(problem.FuzzyRobustness))
	states := prepareStates(p, meteredOf(p))
	allOnLanes := !slices.ContainsFunc(states, func(s preparedState) bool { return !s.isOnLanes() })
	if !sampled && (allOnLanes || slices.ContainsFunc(states, func(s preparedState) bool { return s.route == onEventLanes })) {
		s.Lanes = batch.Lanes
	}
	for _, v := range p.Variables {
		s.Variables = append(s.Variables, search.Variable{Options: v.Count, Unordered: v.Unordered, Related: v.Related})
	}
	if p.Spec.Objectives[0] == problem.Cost {
		s.LowerBound = p.Cost
	}
	s.NewEvaluator = func() (search.Evaluator, error) { return New(p, sampling), nil }
	return s
}

// ForScreening is [ForSearch] without samples, for a search that only proposes designs: see [Evaluator.Screen].
// It also solves a pipe and its duplicate as one, and at a looser accuracy.
func ForScreening(p *problem.Problem) *search.Problem {
	s := ForSearch(p, Sampling{})
	s.Identity += " screened"
	// Unlike the lanes, the general solver lets a measure read anything of a single pipe.
	if !slices.ContainsFunc(meteredOf(p), func(m problem.Measure) bool { return m.Reads != measure.Heads }) {
		p = simplified(p)
	}
	s.NewEvaluator = func() (search.Evaluator, error) {
		e := New(p, Sampling{})
		e.accuracy = screeningAccuracy
		return screening{e}, nil
	}
	return s
}

// screeningAccuracy is EPANET's default. It saves about a trial in each step of the general solver.
const screeningAccuracy = 1e-3

type screening struct{ *Evaluator }

func (s screening) Evaluate(vectors [][]int, scores []search.Score) error {
	return s.Screen(vectors, scores)
}

// Identity returns a hash of all that a problem's scores depend on.
func Identity(p *problem.Problem) string {
	hash := sha256.New()
	// Neither fails: a hash takes any bytes, and a compiled problem holds finite numbers.
	_ = inp.Write(hash, p.Base)
	_ = json.NewEncoder(hash).Encode(p.Spec)
	pressureDriven := slices.ContainsFunc(p.States, func(s problem.State) bool { return s.IsPressureDriven() })
	fmt.Fprint(hash, p.Optima, pressureDriven, len(p.States), p.States[len(p.States)-1].Stage)
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}

// Microseconds for each link of a solve: from a cold start, within a period, and on a vector lane.
const coldEffort, stepEffort, laneEffort = 0.4, 0.12, 0.015

// Effort estimates, from its size alone, the microseconds that scoring one design of a problem takes without samples.
func Effort(p *problem.Problem) float64 {
	fit := onLanes(p)
	effort := stateEffort(p, func(state int) bool { return fit[state] }, 4*laneEffort)
	if len(p.Stages) > 1 {
		effort /= 2 // the states that a change does not reach are remembered
	}
	return effort
}

// SearchEffort is [Effort] with the samples that a search takes of each design.
func SearchEffort(p *problem.Problem) float64 { return sampledEffort(p, SearchSampling(p, 0).Samples) }

func sampledEffort(p *problem.Problem, samples int64) float64 {
	effort := Effort(p)
	if samples > 0 && p.NeedsSamples() {
		effort += float64(samples) * SampleEffort(p)
	}
	if samples > 0 && p.Optimises(problem.FuzzyRobustness) {
		effort += float64(fuzzySettings(p).SearchSamples) * FuzzyEffort(p)
	}
	return effort
}

// SampleEffort estimates the microseconds that one sample of one design takes.
func SampleEffort(p *problem.Problem) float64 {
	const plantEffort = 5 // of the pumps and tanks in a step of one lane, which is most of it in a small network
	effort := 0.0
	for i := range p.States {
		state := &p.States[i]
		steps := stepsIn(p, max(state.Duration, state.At))
		if state.IsPressureDriven() || p.Base.Options.PressureDriven {
			effort += coldEffort + stepEffort*steps
		} else {
			effort += laneEffort*(1+steps) + plantEffort*steps/float64(len(p.Network.Links))
		}
	}
	return effort * float64(len(p.Network.Links))
}

// stepsIn returns the regular steps in so many seconds.
func stepsIn(p *problem.Problem, seconds int64) float64 {
	times := p.Base.Times
	return float64(seconds / max(60, min(times.HydraulicStep, times.PatternStep, times.ReportStep)))
}

// FuzzyEffort estimates the microseconds that one sample of fuzzy robustness takes.
func FuzzyEffort(p *problem.Problem) float64 {
	return Effort(p) * (1 + float64(*fuzzySettings(p).Adaptations)/4)
}

func stateEffort(p *problem.Problem, fast func(state int) bool, fastEffort float64) (effort float64) {
	for i := range p.States {
		if state := &p.States[i]; fast(i) {
			effort += fastEffort
		} else {
			lead := state.Start // of the ordinary run, which the events of a condition share
			if i > 0 && state.IsLike(&p.States[i-1]) {
				lead = max(lead-p.States[i-1].Start, 0)
			}
			effort += coldEffort + stepEffort*stepsIn(p, max(state.Duration, state.At)+lead)
		}
	}
	return effort * float64(len(p.Network.Links))
}

// isSnapshot reports whether a state is one demand-driven solve at the start of the run.
func isSnapshot(p *problem.Problem, state *problem.State) bool {
	return state.Duration == 0 && state.At == 0 && state.Start == 0 &&
		!state.IsPressureDriven() && !p.Base.Options.PressureDriven
}
