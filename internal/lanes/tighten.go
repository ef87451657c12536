package lanes

import (
	"math"

	"pipewright/inp"
)

// Tighten returns the options under which the general solver agrees with the lanes.
// It has twice the trials, since it goes further, and checks statuses in all of them:
// an answer with a check valve running backwards is none.
func Tighten(options inp.Options) inp.Options {
	options.Trials, options.ExtraTrials = 2*min(options.Trials+max(options.ExtraTrials, 0), math.MaxInt32/2), -1
	options.Accuracy, options.HeadError = min(options.Accuracy, tightAccuracy), tightHeadError*options.Scale().Length
	return options
}
