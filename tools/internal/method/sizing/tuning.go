package sizing

// These settings were tuned by trial on the benchmark networks of benchmarks/search.md.

// Of one annealing. Temperatures are in typical steps of cost: see [annealer.step].
const (
	workPerVariable    = 300000.0 // of a whole annealing
	usualTemperature   = 0.2      // at which the annealing of a sized tree begins
	largestTemperature = 0.6      // and that of the largest design
	finalTemperature   = 0.025
	confirmedShare     = 0.6  // of the exact solves, to which the moves between them are steered
	partnerTries       = 6    // variables tried for a move that restores a constraint
	seriesShare        = 0.08 // of the moves, made on like pipes in series

	// One annealing changes the variables of one district. A linearisation costs its size times that of the network.
	smallestDistrict, largestDistrict = 24, 600
)

// leastWeight is that of a constraint's penalty, as a share of the initial one.
const leastWeight = 0.03

// regime says how freely an annealing strays beyond its constraints and from its last exact solve.
type regime struct {
	firstViolated, lastViolated float64 // shares of the time, for a constraint that binds
	weightRise                  float64 // of a violated constraint's penalty, in each sweep of the district
	toleratedError              float64 // temperatures by which a predicted energy may typically be too low
	linearisationLife           float64 // in multiples of the work of making it
}

var (
	usualRegime = regime{firstViolated: 0.2, lastViolated: 0.025, weightRise: 0.015, toleratedError: 4, linearisationLife: 3}
	// With strategic oscillation (Glover and Laguna, 1997) an annealing crosses the limits often.
	// That finds designs at which many limits bind at once, but only if the annealing is long.
	oscillatingRegime = regime{firstViolated: 0.3, lastViolated: 0.1, weightRise: 0.06, toleratedError: 15, linearisationLife: 8}
)

// Of the tree.
const (
	exchangesPerChord    = 150.0
	tableSteps           = 96.0 // in the model's spare head
	treeTemperature      = 1.0
	finalTreeTemperature = 0.1
)

// Of the search for the least cost.
const (
	constructionShare               = 0.2 // of the budget, spent on new designs
	leastPopulation, mostPopulation = 4, 128
	annealingsPerMember             = 12.0 // of the population, in the budget

	reroutingShare = 0.15 // of the tries to improve a design
	crossoverShare = 0.4  // of those tries; the rest reheat a district
	crossedPart    = 0.5  // of the district
	leastReheat    = 0.06
	mostReheat     = 0.3
	reheatWork     = 0.35 // as a share of a whole annealing's
)

// Of the thorough search for the least cost, which oscillates. A network of many more variables
// has so many limits that bind that it would hardly ever keep them all at once.
const (
	mostThoroughVariables     = 128
	leastThoroughAnnealings   = 240 // whole ones, in the budget
	thoroughConstructionShare = 0.43
	roughExchanges            = 0.13 // as a share of the usual: the cheapest tree is seldom the best start
	roughTemperature          = 0.4
	intensifyingShare         = 0.52 // of the budget, the last
	intensifyingWork          = 3.0  // in whole annealings
)

// Of the front of resilience. A price is the cost of a unit of resilience.
const (
	cheapEndShare         = 0.12 // of the budget, spent on the least cost
	sweepingShare         = 0.35 // of the budget, after which annealings keep to districts
	sweepingTemperature   = 0.3
	highestPrice          = 100.0 // in costs of the largest design
	fromLargestPrice      = 3.0   // above which an annealing may start at the largest design
	frontTaskWork         = 0.5   // as a share of a whole annealing's
	frontAnnealingWork    = 0.2
	leastFrontTemperature = 0.04
	mostFrontTemperature  = 0.3
	frontCooling          = 0.5 // over the whole run
	priceNoise            = 0.3
	pauseBetweenSolves    = 0.5 // in multiples of their work
	uniformityStep        = 0.2 // the uniformity that a change of one size typically costs a node
)

// Of chance constraints, in units of the reliability index unless stated.
const (
	reconstructionShare = 0.4 // of the tasks, at first, that begin with a new design
	samplingWork        = 1.0 // as a share of the annealing's
	indexNoise          = 0.04
	mostJitter          = 0.2
	riskRelief          = 1.0  // the most, on average, by which an annealing for risk lowers a node's margin
	targetBand          = 0.15 // below a target, in which designs are still sampled
	estimateSlack       = 0.04 // allowed for the error of a first-order estimate
	predictionSlack     = 0.05 // and further for that of the linearisation
)
