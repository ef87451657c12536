package sizing

// These settings were found by trial on the benchmark networks.

// Of a walk. Temperatures are in steps: see [walker.step].
const (
	workPerVariable = 300000.0 // of a whole walk
	usualHeat       = 0.2      // at which a walk from a tree begins
	finalHeat       = 0.025
	forecastLife    = 3.0  // in multiples of the work of making it
	forgiveness     = 4.0  // temperatures by which the forecast may typically flatter
	confirmedShare  = 0.6  // of the checks, to which the stride is steered
	partnerTries    = 6    // levers tried for a move that mends
	runShare        = 0.08 // of the moves, made on a run of like pipes
)

// Of the prices of broken rows.
const (
	priceRise        = 0.015 // in each sweep of the window
	firstBrokenShare = 0.2   // of the time, for a row that binds
	lastBrokenShare  = 0.025
	leastPrice       = 0.03 // as a share of the usual one
)

// Of the tree.
const (
	exchangesPerChord = 150.0
	tableSteps        = 96.0 // in the model's reach
	treeHeat          = 1.0
	finalTreeHeat     = 0.1
)

// Of the ways to better a design.
const (
	replantShare   = 0.15 // of the tries
	graftShare     = 0.4  // of the tries; the rest reheat
	graftedPart    = 0.5  // of the window
	leastReheat    = 0.06
	mostReheat     = 0.3
	reheatWork     = 0.35 // as a share of a whole walk's
	walksPerMember = 12.0 // of the pool, in the budget
)

// Of the front of resilience.
const (
	spanningShare     = 0.35 // of the budget, after which walks keep to windows
	spanningHeat      = 0.3
	steepestWorth     = 100.0 // in costs of the largest design
	fromLargestWorth  = 3.0   // above which a walk may start at the largest design
	frontTaskWork     = 0.5   // as a share of a whole walk's
	frontWalkWork     = 0.2
	leastFrontHeat    = 0.04
	mostFrontHeat     = 0.3
	frontCooling      = 0.5 // over the whole run
	slopeNoise        = 0.3
	restBetweenSolves = 0.5 // in multiples of their work
	unevenness        = 0.2 // the uniformity that a step typically costs a node
)

// Of matters of chance, in units of safety unless stated.
const (
	resowingShare = 0.4 // of the tasks, at first
	samplingWork  = 1.0 // as a share of the walk's
	aimNoise      = 0.04
	mostJitter    = 0.2
	riskRelief    = 1.0  // the most, on average, by which a walk for risk spares a node
	targetBand    = 0.15 // below a target, in which designs are still sampled
	estimateSlack = 0.04 // the benefit of the doubt for an estimate
	forecastSlack = 0.05 // and the further benefit for a forecast
)
