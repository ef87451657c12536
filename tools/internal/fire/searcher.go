package fire

import (
	"cmp"
	"context"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

const lanes = batch.Lanes

// answer is the greatest flow of a hydrant in one sample.
type answer struct {
	trial
	staticHead float64 // NaN without a solution
}

// search is that of one hydrant.
type search struct {
	Hydrant
	// least holds the least answers of the samples so far, in rising order, and no more than the study's Rank.
	least []answer

	bracket
	own  margin
	warm bool // the trial under way starts from the flows and statuses of the last
}

// searcher tries hydrants on one thread, one in each lane. A lane that has its answer takes the next.
type searcher struct {
	*Study
	set     *limits.Set // without what is skipped
	runs    *incident.Runs
	judge   *limits.Judge
	margins margins
	static  []float64 // by node, the heads without a fire
	guesses []float64 // by node, the flow of the first trial

	searches [lanes]*search
	waiting  []search

	sampler           *sample.Sampler
	noise             *sample.Noise
	demand, roughness []float64 // of one sample
}

func (s *Study) newSearcher() *searcher {
	net, set := s.Network, *s.Limits
	set.MinHead = slices.Clone(set.MinHead)
	for _, v := range s.skipped {
		if v.Kind != limits.MaxVelocity {
			set.MinHead[v.Element] = math.Inf(-1)
		}
	}
	w := &searcher{
		Study: s, set: &set, runs: s.start.NewRuns(), judge: limits.NewJudge(net, &set, lanes),
		static: make([]float64, len(net.Nodes)), guesses: firstGuesses(net),
	}
	if s.Inputs != nil {
		w.sampler, w.noise = s.Inputs.NewSampler(s.layout, s.Samples, s.Seed), s.Inputs.NewNoise(s.layout, net.Times, 1)
		w.demand, w.roughness = make([]float64, len(net.Nodes)), make([]float64, len(net.Links))
	}
	w.skip()
	return w
}

// skip hides the skipped pipes from the judge, and takes their demand from the skipped customers that have no source.
func (w *searcher) skip() {
	for _, v := range w.skipped {
		switch v.Kind {
		case limits.MaxVelocity:
			w.judge.SetDiameter(v.Element, w.judge.All(), 0)
		case limits.CutOff:
			clear(w.runs.Demand[v.Element*lanes:][:lanes])
		}
	}
}

// firstGuesses returns, by node, the flow that its widest pipe carries at a velocity that is usual in a fire.
func firstGuesses(net *inp.Network) []float64 {
	const feetPerSecond, leastCFS = 8, 0.1
	scale, nodes := net.Options.Scale(), net.NodeIndex()
	guesses := slices.Repeat([]float64{leastCFS * scale.Flow}, len(net.Nodes))
	for k := range net.Links {
		if link := &net.Links[k]; link.Kind == inp.Pipe {
			flow := feetPerSecond * scale.Length / limits.VelocityPerFlow(net, k)
			for _, end := range [...]int{nodes[link.From], nodes[link.To]} {
				guesses[end] = max(guesses[end], flow)
			}
		}
	}
	return guesses
}

// flows searches some hydrants in every sample.
func (w *searcher) flows(ctx context.Context, hydrants []Hydrant) ([]Flow, error) {
	searches := make([]search, len(hydrants))
	for i, h := range hydrants {
		searches[i].Hydrant = h
	}
	for index := int64(0); index == 0 || w.sampler != nil && index < w.Samples; index++ {
		w.draw(index)
		if err := w.searchAll(ctx, searches); err != nil {
			return nil, err
		}
	}
	flows := make([]Flow, len(searches))
	for i := range searches {
		flows[i] = w.record(hydrants[i], searches[i].least[w.Rank()-1])
	}
	return flows, nil
}

// draw gives every lane the multipliers of one sample.
func (w *searcher) draw(index int64) {
	if w.sampler == nil {
		return
	}
	w.sampler.Fill(index, 1, w.demand, w.roughness)
	w.noise.Start(0, w.Seed, index, w.demand)
	spread := func(to, from []float64, rows []int32) {
		for _, row := range rows {
			for lane := range lanes {
				to[int(row)*lanes+lane] = from[row]
			}
		}
	}
	spread(w.runs.Demand, w.demand, w.layout.Junctions)
	spread(w.runs.Roughness, w.roughness, w.layout.Pipes)
	w.skip()
}

// solveWithoutFire sets the static heads and the margins, and returns the limits that are broken, the worst first.
func (w *searcher) solveWithoutFire() []limits.Violation {
	runs := w.runs
	runs.Begin(0)
	runs.Next()
	w.judge.Begin(1)
	w.judge.See(&runs.Step)
	for node := range w.static {
		w.static[node] = runs.Head[node*lanes]
		if runs.Step.Unconverged != 0 {
			w.static[node] = math.NaN()
		}
	}
	w.margins.reset(w.Network, w.set, &runs.Step, w.judge)
	runs.End(1)
	kinds := []limits.Kind{limits.Unconverged, limits.CutOff, limits.MinPressure, limits.MaxVelocity}
	return slices.SortedStableFunc(w.judge.Violations(0), func(a, b limits.Violation) int {
		return cmp.Or(slices.Index(kinds, a.Kind)-slices.Index(kinds, b.Kind),
			cmp.Compare(math.Abs(b.Value-b.Bound), math.Abs(a.Value-a.Bound)))
	})
}

// searchAll adds the present sample to some searches.
func (w *searcher) searchAll(ctx context.Context, searches []search) error {
	if broken := w.solveWithoutFire(); len(broken) > 0 {
		for i := range searches {
			s := &searches[i]
			w.keep(s, trial{limit: limit{broken[0].Kind, broken[0].Element}, head: w.static[s.Node]})
		}
		return ctx.Err()
	}
	w.waiting = searches
	for lane := range lanes {
		w.takeNext(lane)
	}
	for runs := w.runs; runs.Running() != 0 && ctx.Err() == nil; {
		runs.Next()
		verdict := w.judge.Check(&runs.Step)
		w.margins.measure(&runs.Step, w.judge)
		for lane := range limits.Each(runs.Step.Lanes) {
			w.proceed(lane, w.trialOf(lane, verdict))
		}
	}
	return ctx.Err()
}

// takeNext gives a lane the next hydrant that waits, or ends its run.
func (w *searcher) takeNext(lane int) {
	if done := w.searches[lane]; done != nil {
		w.runs.Added[done.Node*lanes+lane], w.searches[lane] = 0, nil
	}
	perCFS := w.Network.Options.Scale().Flow
	for len(w.waiting) > 0 {
		s := &w.waiting[0]
		w.waiting = w.waiting[1:]
		static, minimum := w.static[s.Node], w.minHead(s.Node)
		s.own = headMargin(s.Node, static, minimum)
		s.bracket = newBracket(leastFlow*perCFS, cmp.Or(w.MaxFlow, greatestFlow*perCFS), static)
		flow := w.guesses[s.Node]
		if kept := len(s.least); kept > 0 {
			flow = s.least[kept-1].flow
			if flow == 0 && kept == w.Rank() {
				continue
			}
		}
		if limits.Below(static, minimum) {
			flow = 0 // one trial tells a low hydrant from one that has no source
		}
		w.searches[lane] = s
		w.try(lane, min(max(flow, s.none), s.most), false)
		return
	}
	w.runs.End(1 << lane)
}

// trialOf describes a lane of the last step.
func (w *searcher) trialOf(lane int, verdict *limits.Verdict) trial {
	s, bit := w.searches[lane], uint64(1)<<lane
	t := trial{flow: w.runs.Added[s.Node*lanes+lane], head: w.runs.Head[s.Node*lanes+lane], use: math.Inf(1)}
	switch {
	case verdict.Unconverged&bit != 0:
		t.limit = limit{limits.Unconverged, -1}
	case verdict.CutOff&bit != 0:
		t.limit = limit{limits.CutOff, s.Node}
		for node := 0; node < w.Network.Junctions() && w.runs.CutOff(t.limit.element)&bit == 0; node++ {
			t.limit.element = node
		}
	default:
		t.holds = verdict.Failed&bit == 0 && !limits.Below(t.head, w.minHead(s.Node))
		t.use, t.limit = w.margins.use[lane], w.margins.limit[lane]
		if s.own.use(t.head) >= t.use {
			t.use, t.limit = s.own.use(t.head), limit{limits.MinPressure, s.Node}
		}
	}
	return t
}

// proceed sets up the next trial of a lane.
func (w *searcher) proceed(lane int, t trial) {
	s := w.searches[lane]
	if s.warm && math.IsInf(t.use, 1) {
		w.try(lane, t.flow, false) // the last trial's statuses may be to blame
		return
	}
	if kept := len(s.least); t.holds && kept == w.Rank() && t.flow >= s.least[kept-1].flow {
		w.takeNext(lane) // the sample is not among the least, so its answer is of no account
		return
	}
	next := s.add(t)
	if low := s.holding.flow; next == 0 && low < s.Needed && s.Needed < min(low*(1+tolerance), s.failing.flow, s.most) {
		next = s.Needed // which the tolerance must not decide
	}
	if next == 0 {
		w.keep(s, s.holding)
		w.takeNext(lane)
		return
	}
	w.try(lane, next, !w.controlsLatch && !math.IsInf(t.use, 1) && w.runs.General>>lane&1 == 0)
}

func (w *searcher) try(lane int, flow float64, warm bool) {
	s := w.searches[lane]
	w.runs.Added[s.Node*lanes+lane], s.warm = flow, warm
	if !warm {
		w.runs.Begin(lane)
	}
}

// keep adds the answer of the present sample to the least of a search.
func (w *searcher) keep(s *search, t trial) {
	at, _ := slices.BinarySearchFunc(s.least, t.flow, func(a answer, flow float64) int {
		return cmp.Or(cmp.Compare(a.flow, flow), -1)
	})
	s.least = slices.Insert(s.least, at, answer{t, w.static[s.Node]})
	s.least = s.least[:min(len(s.least), w.Rank())]
}
