package problem

// Treatment holds the settings of the ways to treat uncertainty.
type Treatment struct{}
