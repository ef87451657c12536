package lanes

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/internal/netgen"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

var (
	blocks = flag.Int("blocks", 1, "how many blocks of samples to run through each period")
	models = flag.String("models", "",
		"the public models to run through their periods, by name and with commas, or all")
)

const day = 86400

// summary is what a study keeps of a run.
type summary struct {
	lowest              []float64 // by junction, the head in the units of the file
	unconverged, cutOff bool
	cost                float64
}

func newSummary(net *inp.Network) summary {
	return summary{lowest: slices.Repeat([]float64{math.Inf(1)}, net.Junctions())}
}

// supplied replaces the head of a junction that is cut off, which is only a placeholder.
func supplied(head float64, cutOff bool) float64 {
	if cutOff {
		return -math.MaxFloat32
	}
	return head
}

func newRuns(t testing.TB, net *inp.Network, options PeriodOptions, set isa.Set) *Runs {
	t.Helper()
	plan, err := NewPeriodPlan(net, options, set)
	if err != nil {
		t.Fatal(err)
	}
	return plan.NewRuns()
}

// drawSamples gives demands a deviation of 10%, and roughness a range of ±10%.
func drawSamples(r *Runs, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 7))
	for i := range r.Demand {
		r.Demand[i] = max(0, 1+0.1*rng.NormFloat64())
	}
	for i := range r.Roughness {
		r.Roughness[i] = 0.9 + 0.2*rng.Float64()
	}
}

// summarise takes the running lanes to their ends.
func summarise(r *Runs, net *inp.Network) (all [Count]summary) {
	for lane := range all {
		all[lane] = newSummary(net)
	}
	for ; r.Running() != 0; r.Advance() {
		step := r.Solve()
		for lane := range tape.Each(step.Solved | step.Unconverged) {
			s := &all[lane]
			s.unconverged, s.cutOff = step.Unconverged>>lane&1 != 0, s.cutOff || step.CutOff>>lane&1 != 0
			for junction, head := range s.lowest {
				s.lowest[junction] = min(head, supplied(r.Head[junction*Count+lane], r.CutOff(junction)>>lane&1 != 0))
			}
		}
	}
	for lane := range all {
		_, all[lane].cost = r.Run(lane).Energy()
	}
	return all
}

// summariseGenerally runs the sample of a lane on the general solver alone, at a tight accuracy.
func summariseGenerally(t testing.TB, r *Runs, net *inp.Network, lane int, demandFactor float64) summary {
	tight := *net
	tight.Options = hydraulic.Tighten(net.Options)
	model, err := hydraulic.Compile(&tight)
	if err != nil {
		t.Fatal(err)
	}
	e, s := model.NewEngine(), newSummary(net)
	for junction := range e.DemandScale {
		e.DemandScale[junction] = demandFactor * r.Demand[junction*Count+lane]
	}
	for k := range len(r.Roughness) / Count {
		e.SetRoughness(k, net.Links[k].Roughness*r.Roughness[k*Count+lane])
	}
	for e.StrictTanks = true; ; {
		if s.unconverged = e.Solve() != nil || !e.Converged; s.unconverged {
			return s
		}
		s.cutOff = s.cutOff || e.AnyCutOff()
		for junction, head := range s.lowest {
			s.lowest[junction] = min(head,
				supplied(e.Head[junction]*e.Scale.Length, e.CutOff(junction) && e.Required[junction] > 0))
		}
		if e.Advance() == 0 {
			break
		}
	}
	_, s.cost = e.PeakPower()
	for _, pump := range e.Usage() {
		s.cost += pump.Cost
	}
	return s
}

// agreement counts the samples of many comparisons of periods.
type agreement struct {
	samples, judged     int
	sameVerdict, close  int
	sameCost            int
	steps, generalSteps int
}

// compare runs blocks of samples on the lanes and on the general solver. The limit is the median
// of the lowest pressures, so that half of the samples fail and the verdict is at its most delicate.
func (a *agreement) compare(t *testing.T, net *inp.Network, options PeriodOptions, set isa.Set, count int) {
	r, centimetre := newRuns(t, net, options, set), 10*millimetre*net.Options.Scale().Length
	var customers []int
	for junction := range net.Junctions() {
		if hasDemand(r.plan.model.Parameters, junction) {
			customers = append(customers, junction)
		}
	}
	worst := func(s summary) float64 {
		least := math.Inf(1)
		for _, junction := range customers {
			least = min(least, s.lowest[junction]-net.Nodes[junction].Elevation)
		}
		if s.cutOff || s.unconverged {
			return math.Inf(-1)
		}
		return least
	}
	greatestMiss := func(s, reference summary) (miss float64, at int) {
		for _, junction := range customers {
			if gap := math.Abs(s.lowest[junction] - reference.lowest[junction]); !(gap <= miss) {
				miss, at = gap, junction
			}
		}
		return miss, at
	}
	var got, want []float64
	for block := range *blocks {
		drawSamples(r, uint64(block))
		r.Start(1<<count - 1)
		all := summarise(r, net)
		for lane, s := range all[:count] {
			a.samples++
			reference := summariseGenerally(t, r, net, lane, 1)
			miss, at := greatestMiss(s, reference)
			// As with EPANET's recordings, a sample is not judged if a millionth more demand changes the reference.
			unsteady := func() bool {
				moved, _ := greatestMiss(summariseGenerally(t, r, net, lane, 1+1e-6), reference)
				return moved > centimetre
			}
			if reference.unconverged || miss > centimetre && unsteady() {
				continue
			}
			a.judged++
			got, want = append(got, worst(s)), append(want, worst(reference))
			if miss <= centimetre && !s.unconverged {
				a.close++
			} else if testing.Verbose() && *blocks == 1 {
				t.Logf("%.20q, lane %d: junction %s has %.4f, want %.4f (unconverged: %v)",
					net.Title, lane, net.Nodes[at].ID, s.lowest[at], reference.lowest[at], s.unconverged)
			}
			a.sameCost += int(bit(math.Abs(s.cost-reference.cost) <= 1e-3*reference.cost+1e-6))
		}
	}
	a.steps, a.generalSteps = a.steps+r.Work.Steps, a.generalSteps+r.Work.GeneralSteps
	if len(want) == 0 {
		return
	}
	// The limit lies near a whole decimetre, but not on it, where a valve may hold a pressure.
	limit := 10 * centimetre * (math.Round(slices.Sorted(slices.Values(want))[len(want)/2]/(10*centimetre)) + 0.0123)
	for i := range got {
		a.sameVerdict += int(bit(got[i] >= limit == (want[i] >= limit)))
	}
}

func (a *agreement) log(t *testing.T, what string) {
	t.Helper()
	t.Logf("%s: %d samples, %d judged, %d with the same verdict, %d within 1 cm, %d within 0.1%% of the cost; "+
		"%d of %d steps general",
		what, a.samples, a.judged, a.sameVerdict, a.close, a.sameCost, a.generalSteps, a.steps)
}

// require fails unless 99.9% of the verdicts agree and 99% of the lowest pressures, nearly all on the kernels.
func (a *agreement) require(t *testing.T, what string) {
	t.Helper()
	a.log(t, what)
	if 100*a.judged < 90*a.samples || 1000*a.sameVerdict < 999*a.judged || 100*min(a.close, a.sameCost) < 99*a.judged ||
		100*a.generalSteps > 2*a.steps {
		t.Errorf("%s: the lanes and the general solver agree too seldom", what)
	}
}

func TestPeriodsOfRandomNetworks(t *testing.T) {
	var a agreement
	sets := isa.Available()
	for seed := range 10 * *seeds {
		a.compare(t, netgen.Random(seed), PeriodOptions{VaryRoughness: seed%4 < 2}, sets[seed%uint64(len(sets))], 4)
	}
	a.require(t, "random networks")
}

// publicModels returns the paths of the public models that the flag names, or else of the default ones.
func publicModels(t testing.TB, usual string) (paths []string) {
	folder := os.Getenv("PIPEWRIGHT_SHARED")
	if folder == "" {
		t.Skip("PIPEWRIGHT_SHARED does not name the folder of reference models")
	}
	folder = filepath.Join(folder, "epanet", "networks")
	if *models != "" {
		usual = *models
	}
	if usual == "all" {
		paths, _ = filepath.Glob(filepath.Join(folder, "*.inp"))
		return paths
	}
	for name := range strings.SplitSeq(usual, ",") {
		paths = append(paths, filepath.Join(folder, name+".inp"))
	}
	return paths
}

func TestPeriodsOfPublicModels(t *testing.T) {
	var all agreement
	best, _ := isa.Chosen()
	for _, path := range publicModels(t,
		"net1,net3,ctown,ky4,van-zyl,anytown,richmond-skeleton,pda-prv,net1emit,leaks") {
		net := readNetwork(t, path)
		if net.Times.Duration == 0 && len(net.Patterns) == 0 {
			continue
		}
		net.Times.Duration = day
		var one agreement
		one.compare(t, net, PeriodOptions{}, best, Count)
		one.log(t, filepath.Base(path))
		all = agreement{
			all.samples + one.samples, all.judged + one.judged,
			all.sameVerdict + one.sameVerdict, all.close + one.close,
			all.sameCost + one.sameCost, all.steps + one.steps, all.generalSteps + one.generalSteps,
		}
	}
	all.require(t, "public models")
}

func BenchmarkPeriod(b *testing.B) {
	best, _ := isa.Chosen()
	for _, path := range publicModels(b, "net3,ky4,ctown,d-town,l-town,net6,ky10,micropolis-v1") {
		b.Run(strings.TrimSuffix(filepath.Base(path), ".inp"), func(b *testing.B) {
			net := readNetwork(b, path)
			net.Times.Duration = day
			r := newRuns(b, net, PeriodOptions{}, best)
			drawSamples(r, 1)
			for b.Loop() {
				for r.Start(allLanes); r.Running() != 0; r.Advance() {
					r.Solve()
				}
			}
			w, runs := r.Work, float64(b.N*Count)
			b.ReportMetric(float64(b.Elapsed().Microseconds())/runs, "µs/run")
			b.ReportMetric(float64(w.Steps)/runs, "steps/run")
			b.ReportMetric(float64(w.Trials)/float64(w.Steps), "trials/step")
			b.ReportMetric(float64(w.Trials)/float64(w.NewtonSteps*Count), "full")
			b.ReportMetric(float64(w.Steps)/float64(w.Solves*Count), "solved")
			b.ReportMetric(float64(w.GeneralSteps)/float64(w.Steps), "general")
		})
	}
}
