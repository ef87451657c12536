package study

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// maxRecorded bounds the numbers that a Recorder holds for runs whose turn has not come.
const maxRecorded = 1 << 21

// Recording says what a [Recorder] solves.
type Recording struct {
	Network *inp.Network
	At      *int64 // as in a Subject
	Selection
	// The scenarios' layout, and for their noise the inputs and the seed. All are zero for the network as it is.
	Layout sample.Layout
	Inputs *sample.Inputs
	Seed   uint64
}

// Recorder solves scenarios just as a study does, and writes their steps as spans. It serves one thread.
type Recorder struct {
	*Recording
	batch   sampleBatch
	writers []*SpanWriter // by lane

	runs         periodRuns   // of a period
	heads, flows *batch.Block // of one time; flows only if links are selected

	demand, roughness []float64
	solution          laneSolution
	cutOff            []string
}

// Compile does the work that the recorders of all threads can share. It returns
// their maker, and how many scenarios each takes at once.
func (r *Recording) Compile() (newRecorder func() *Recorder, width int, err error) {
	subject, rough, flows := Subject{Network: r.Network, At: r.At}, len(r.Layout.Pipes) > 0, len(r.Links) > 0
	if !subject.isPeriod() {
		model, err := CompileInstant(r.Network, subject.time(), rough, flows)
		return func() *Recorder {
			recorder := r.newRecorder(lanes)
			recorder.heads = model.Heads.NewBlock()
			if flows {
				recorder.flows = model.Flows.NewBlock()
			}
			recorder.demand, recorder.roughness = recorder.heads.Demand, recorder.heads.Roughness
			return recorder
		}, lanes, err
	}
	model, err := batch.CompilePeriod(r.Network, batch.PeriodOptions{VaryRoughness: rough, Flows: flows})
	width = min(lanes, 1+maxRecorded/intervalsOf(r.Network.Times).count()/(1+4*len(r.Nodes)+len(r.Links)))
	return func() *Recorder {
		recorder := r.newRecorder(width)
		recorder.runs = newPeriodRuns(model)
		recorder.demand, recorder.roughness = recorder.runs.block.Demand, recorder.runs.block.Roughness
		return recorder
	}, width, err
}

func (r *Recording) newRecorder(width int) *Recorder {
	recorder := &Recorder{
		Recording: r, batch: sampleBatch{noise: r.Inputs.NewNoise(r.Layout, r.Network.Times, lanes), seed: r.Seed},
	}
	for range width {
		recorder.writers = append(recorder.writers, NewSpanWriter(r.Network, r.Selection))
	}
	for link := range r.Network.Links {
		recorder.solution.perFlow = append(recorder.solution.perFlow, limits.VelocityPerFlow(r.Network, link))
	}
	return recorder
}

// Start begins the runs of some scenarios, one a lane, and gives up any earlier ones.
func (r *Recorder) Start(scenarios []sample.Scenario) {
	r.batch.count = len(scenarios)
	for lane := range scenarios {
		r.Layout.Place(&scenarios[lane], lane, lanes, r.demand, r.roughness)
		r.batch.samples[lane] = scenarios[lane].Index
		r.writers[lane].reset()
	}
	if r.heads == nil {
		r.runs.start(&r.batch)
		return
	}
	r.batch.startNoise(r.demand)
	solved, time := r.heads.Solve(len(scenarios)), (&Subject{At: r.At}).time()
	step := limits.Step{
		Lanes:       r.batch.mask(),
		Head:        r.heads.Head,
		Unconverged: solved.Unconverged,
		CutOff:      solved.CutOff,
		CutOffAt:    r.heads.CutOff,
	}
	for range lanes {
		step.Time = append(step.Time, time)
	}
	if r.flows != nil {
		step.Flow = r.flows.Flow
		step.Unconverged |= SolveAgain(r.flows, r.heads, len(scenarios)).Unconverged
	}
	r.see(&step)
}

// Take returns, in the memory of dst, the spans of a lane that begin by a time and have not been taken.
func (r *Recorder) Take(dst []byte, lane int, until int64) []byte {
	w := r.writers[lane]
	running := func() bool { return r.heads == nil && r.runs.block.Running()>>lane&1 != 0 }
	for running() && !w.isPast(until) {
		r.runs.next(&r.batch, r.see)
	}
	if !running() {
		w.Close()
	}
	return w.Take(dst, until)
}

func (r *Recorder) see(step *limits.Step) {
	for lane := range limits.Each(step.Lanes) {
		if step.Unconverged>>lane&1 != 0 {
			r.writers[lane].Add(step.Time[lane], nil, nil)
			continue
		}
		r.cutOff = r.cutOff[:0]
		if step.CutOff>>lane&1 != 0 {
			for junction := range r.Network.Junctions() {
				if step.CutOffAt(junction)>>lane&1 != 0 {
					r.cutOff = append(r.cutOff, r.Network.Nodes[junction].ID)
				}
			}
		}
		r.solution.step, r.solution.lane = step, lane
		r.writers[lane].Add(step.Time[lane], &r.solution, r.cutOff)
	}
}

// laneSolution is one lane of a step.
type laneSolution struct {
	step    *limits.Step
	lane    int
	perFlow []float64
}

func (s *laneSolution) Head(node int) float64 { return s.step.Head[node*lanes+s.lane] }

func (s *laneSolution) Velocity(link int) float64 {
	return math.Abs(s.step.Flow[link*lanes+s.lane]) * s.perFlow[link]
}
