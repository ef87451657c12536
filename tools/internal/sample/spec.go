// Package sample draws uncertain demands and roughness for a network.
//
// A [Spec] says what is uncertain and compiles, for one network, to [Inputs].
// A [Sampler] draws multipliers for them by Latin hypercube or plain Monte
// Carlo. Sample i depends on the seed, the number of samples and i alone, so
// threads and shards can take any part of a study. The package also holds the
// sampling and scenario records, which carry samples between tools.
package sample

import (
	"errors"
	"fmt"
)

// The ways to draw.
const (
	LatinHypercube = "lhs"
	MonteCarlo     = "mc"
)

// DefaultSamples gives a robustness to within 0.01, 19 times in 20.
const DefaultSamples = 10_000

// MaxSamples keeps every count exact in a JSON number.
const MaxSamples = 1e15

// Spec describes uncertainty, as flags and the [uncertainty] table of a problem file do.
// Distributions are in the forms of [ParseDistribution].
type Spec struct {
	Samples  int64  `toml:"samples" json:"samples,omitempty"`   // 0 leaves the number to the tool
	Sampling string `toml:"sampling" json:"sampling,omitempty"` // LatinHypercube if empty

	Demand    string `toml:"demand" json:"demand,omitempty"`       // of every junction that has a demand
	Roughness string `toml:"roughness" json:"roughness,omitempty"` // of every pipe

	// CommonDemand is one more factor, the same at every junction that draws water, as on a hot day.
	CommonDemand string `toml:"common_demand" json:"common_demand,omitempty"`
	// DemandNoise is a factor that each such junction draws anew for each pattern step.
	// Autocorrelation joins one step's draw with the next.
	DemandNoise     string  `toml:"demand_noise" json:"demand_noise,omitempty"`
	Autocorrelation float64 `toml:"autocorrelation" json:"autocorrelation,omitempty"`

	// Nodes and Pipes override Demand and Roughness by ID. Load adds the rows of File to them.
	Nodes map[string]string `toml:"nodes" json:"nodes,omitempty"`
	Pipes map[string]string `toml:"pipes" json:"pipes,omitempty"`
	File  string            `toml:"file" json:"-"`

	// Correlation joins every pair of demands. Matrix, which Load reads from
	// CorrelationFile, joins the inputs that it lists instead.
	Correlation     float64 `toml:"correlation" json:"correlation,omitempty"`
	CorrelationFile string  `toml:"correlation_file" json:"-"`
	Matrix          *Matrix `toml:"-" json:"matrix,omitempty"`

	// OnlyNodes keeps CommonDemand and DemandNoise to the junctions in Nodes.
	OnlyNodes bool `toml:"-" json:"-"`

	// origins holds "file:line" of the entries of Nodes and Pipes that came from File.
	origins map[element]string
}

// Matrix holds the correlation of each pair of some inputs.
type Matrix struct {
	Inputs []string    `json:"inputs"` // a junction's ID, or "pipe:" and a pipe's
	Rows   [][]float64 `json:"rows"`

	source string
}

// element names an input.
type element struct {
	quantity Quantity
	id       string
}

// IsZero reports whether nothing is declared uncertain.
func (s *Spec) IsZero() bool {
	return s.Demand == "" && s.Roughness == "" && s.CommonDemand == "" && s.DemandNoise == "" &&
		s.File == "" && len(s.Nodes)+len(s.Pipes) == 0
}

// Check finds the faults that need no network.
func (s *Spec) Check() error {
	switch {
	case s.Samples < 0 || s.Samples > MaxSamples:
		return fmt.Errorf("%d samples: choose from 1 to %g", s.Samples, MaxSamples)
	case s.Sampling != "" && s.Sampling != LatinHypercube && s.Sampling != MonteCarlo:
		return fmt.Errorf("sampling %q: choose lhs (Latin hypercube) or mc (Monte Carlo)", s.Sampling)
	case s.Correlation != 0 && (s.Matrix != nil || s.CorrelationFile != ""):
		return errors.New("give a correlation coefficient or a matrix, not both")
	}
	_, demandErr := Demand.parse(s.Demand)
	_, roughnessErr := Roughness.parse(s.Roughness)
	_, _, sharedErr := s.sharedFactors()
	return errors.Join(demandErr, roughnessErr, sharedErr)
}

// sharedFactors reads CommonDemand and DemandNoise.
func (s *Spec) sharedFactors() (common, noise Distribution, err error) {
	if common, err = ParseDistribution(s.CommonDemand); err != nil {
		return common, noise, fmt.Errorf("common demand: %w", err)
	}
	switch noise, err = ParseDistribution(s.DemandNoise); {
	case err != nil:
		err = fmt.Errorf("demand noise: %w", err)
	case noise.Family != Certain && noise.Family != Normal && noise.Family != Lognormal:
		err = fmt.Errorf("demand noise %q: choose normal or lognormal, as in normal:0.1", s.DemandNoise)
	case !(s.Autocorrelation >= -1 && s.Autocorrelation <= 1):
		err = fmt.Errorf("the autocorrelation is %g: the allowed range is -1 to 1", s.Autocorrelation)
	case s.Autocorrelation != 0 && s.DemandNoise == "":
		err = errors.New("an autocorrelation is that of the demand noise, and there is none")
	}
	return common, noise, err
}

// Load reads File and CorrelationFile through read and clears their names,
// which leaves a Spec that stands alone. Entries already in Nodes and Pipes win.
func (s *Spec) Load(read func(name string) ([]byte, error)) error {
	for _, file := range []struct {
		name  *string
		parse func(name string, data []byte) error
	}{{&s.File, s.parseDistributions}, {&s.CorrelationFile, s.parseMatrix}} {
		if *file.name == "" {
			continue
		}
		data, err := read(*file.name)
		if err == nil {
			err = file.parse(*file.name, data)
		}
		if err != nil {
			return err
		}
		*file.name = ""
	}
	return nil
}
