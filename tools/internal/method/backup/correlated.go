package backup

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/backup/topology"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/search"
)

// chord is a pipe's loss as a straight line through the least and the most that
// it carries within the ellipsoid (equation 10). In between, it bounds the loss from above.
type chord struct{ atMean, slope float64 }

// feed is the link that supplies a junction in one tree.
type feed struct {
	chords []chord // by size
	// covariance is that of its flow with its own, and then with that of each feed on the way back to the source.
	covariance []float64
}

// counterpart is the correlated robust counterpart (15) of a pair of trees. A
// vector results a size for each link. In a tree, the head's sensitivity to the
// demands needs no inverse: it is the sum of the slopes along the shared path.
type counterpart struct {
	*requirements
	sizes [][]split.Size // by link
	feeds [2][]feed      // by junction
}

func (d *designer) newCounterpart(b *requirements) (c *counterpart, err error) {
	if err := d.checkDirections(b); err != nil {
		return nil, err
	}
	c = &counterpart{requirements: b, sizes: make([][]split.Size, len(d.net.Links))}
	most := make([]float64, len(d.net.Links))
	var mean [2][]float64
	for t := range b.trees {
		tree := &b.trees[t]
		mean[t], c.feeds[t] = tree.Accumulate(d.mean), d.flowCovariances(tree)
		for _, v := range tree.Order {
			most[tree.Link[v]] = max(most[tree.Link[v]], mean[t][v]+c.flowRange(t, v))
		}
	}
	for link := range c.sizes {
		if c.sizes[link], err = d.sizes(link, most[link], b.narrowest[link]); err != nil {
			return nil, err
		}
		c.sizes[link] = split.NonDominated(c.sizes[link])
		slices.Reverse(c.sizes[link]) // a search takes options to rise in capacity
	}
	for t, tree := range b.trees {
		for _, v := range tree.Order {
			link, low, high := tree.Link[v], max(0, mean[t][v]-c.flowRange(t, v)), mean[t][v]+c.flowRange(t, v)
			for _, size := range c.sizes[link] {
				line := chord{atMean: d.loss(link, size.Diameter, size.Roughness, high)}
				if high > low {
					line.slope = (line.atMean - d.loss(link, size.Diameter, size.Roughness, low)) / (high - low)
					line.atMean -= line.slope * (high - mean[t][v])
				}
				c.feeds[t][v].chords = append(c.feeds[t][v].chords, line)
			}
		}
	}
	return c, nil
}

// flowRange returns how far the flow to a junction strays from its mean within the ellipsoid.
func (c *counterpart) flowRange(t, junction int) float64 {
	return c.omega * math.Sqrt(max(0, c.feeds[t][junction].covariance[0]))
}

func (d *designer) flowCovariances(tree *topology.Tree) []feed {
	feeds, below := make([]feed, len(tree.Link)), make([]bool, len(tree.Link))
	for _, v := range tree.Order {
		for _, u := range tree.Order {
			below[u] = u == v || tree.Parent[u] != none && below[tree.Parent[u]]
		}
		withFlows := tree.Accumulate(d.covariance(func(u int) bool { return below[u] }))
		for u := v; u != none; u = tree.Parent[u] {
			feeds[v].covariance = append(feeds[v].covariance, withFlows[u])
		}
	}
	return feeds
}

// ellipsoidScorer scores vectors on one thread.
type ellipsoidScorer struct {
	*counterpart
	lost                  [2][]float64 // at worst, by junction
	mean, variance, slope []float64
}

func (c *counterpart) newScorer() *ellipsoidScorer {
	blank := func() []float64 { return make([]float64, len(c.feeds[0])) }
	return &ellipsoidScorer{c, [2][]float64{blank(), blank()}, blank(), blank(), blank()}
}

// measure finds the highest losses within the ellipsoid, and returns by how much they pass what is allowed.
func (g *ellipsoidScorer) measure(x []int) (excess float64) {
	for t := range g.trees {
		tree := &g.trees[t]
		for _, v := range tree.Order {
			f := &g.feeds[t][v]
			line, parent := f.chords[x[tree.Link[v]]], tree.Parent[v]
			shared := line.slope * f.covariance[0]
			for u, k := parent, 1; u != none; u, k = tree.Parent[u], k+1 {
				shared += 2 * g.slope[u] * f.covariance[k]
			}
			g.mean[v], g.variance[v], g.slope[v] = line.atMean, line.slope*shared, line.slope
			if parent != none {
				g.mean[v], g.variance[v] = g.mean[v]+g.mean[parent], g.variance[v]+g.variance[parent]
			}
			g.mean[v] = max(g.mean[v], g.leastLost[t][v])
			g.lost[t][v] = g.mean[v] + g.omega*math.Sqrt(max(0, g.variance[v]))
			excess += max(0, g.lost[t][v]-g.allowed[t][v])
		}
	}
	return excess
}

func (c *counterpart) cost(x []int) (cost float64) {
	for link, option := range x {
		cost += c.sizes[link][option].Cost
	}
	return cost
}

func (g *ellipsoidScorer) Evaluate(vectors [][]int, scores []search.Score) error {
	for i, x := range vectors {
		scores[i].Objectives[0], scores[i].Violation = g.cost(x), g.measure(x)
	}
	return nil
}

// roundUp returns the vector that lays each pipe wholly in its wide size.
func (c *counterpart) roundUp(l *pipeSizes) []int {
	x := make([]int, len(c.sizes))
	for link, sizes := range c.sizes {
		wide := l.mixes[link].Wide
		for x[link]+1 < len(sizes) && sizes[x[link]].Diameter < wide.Diameter {
			x[link]++
		}
	}
	return x
}

// repairShare is the part of a search's budget that each repair of its answer gets.
const repairShare = 0.1

// geneticSizer sizes trees by a genetic algorithm, one size to a pipe.
type geneticSizer struct {
	*designer
	options      search.Options
	last         *pipeSizes
	lastRequired *requirements
	evaluations  int64
}

// size solves the correlated robust counterpart (15). The search starts from
// its last answer and from the uncorrelated design, which errs on the safe side.
func (g *geneticSizer) size(ctx context.Context, b *requirements) (*pipeSizes, error) {
	c, err := g.newCounterpart(b)
	if err != nil {
		return nil, err
	}
	space := &search.Problem{
		Objectives: 1, Identity: fmt.Sprint("sizes ", evaluate.Identity(g.problem)),
		Effort: 0.03 * float64(len(c.sizes)), LowerBound: c.cost,
		NewEvaluator: func() (search.Evaluator, error) { return c.newScorer(), nil },
	}
	widest := make([]int, len(c.sizes))
	for link, sizes := range c.sizes {
		space.Variables, widest[link] = append(space.Variables, search.Variable{Options: len(sizes)}), len(sizes)-1
	}
	options := g.options
	if b == g.lastRequired {
		options = options.Part("", 0, repairShare)
	}
	options.Start, g.lastRequired = [][]int{widest}, b
	linear, _ := g.sizeLinearly(ctx, b) // it may have no answer where this has one
	for _, start := range []*pipeSizes{linear, g.last} {
		if start != nil {
			options.Start = append(options.Start, c.roundUp(start))
		}
	}
	result, err := search.Genetic(ctx, space, options)
	g.evaluations += result.Evaluations
	if err != nil || len(result.Best) == 0 {
		return nil, cmp.Or(err, ctx.Err())
	}
	x, final := result.Best[0].Vector, c.newScorer()
	if final.measure(x) > 0 {
		final.measure(widest)
		return nil, g.unserved(b, final.lost)
	}
	g.last = &pipeSizes{cost: c.cost(x), lost: final.lost}
	for link, option := range x {
		g.last.mixes = append(g.last.mixes, split.Whole(c.sizes[link][option]))
	}
	return g.last, nil
}
