package sample

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pipewright/internal/suggest"
	"pipewright/internal/vec"
)

// Family is the shape of a distribution.
type Family uint8

// The families.
const (
	Certain Family = iota // always 1
	Normal
	Lognormal
	Uniform
	Triangular
	Bernoulli
)

var familyNames = []string{"none", "normal", "lognormal", "uniform", "triangular", "bernoulli"}

// The forms that each family accepts, for messages.
var familyForms = [...]string{
	Certain:    "none",
	Normal:     "normal:0.1, a standard deviation of 10%",
	Lognormal:  "lognormal:0.1, a standard deviation of 10%",
	Uniform:    "uniform:0.1 for ±10%, or uniform:LOW:HIGH",
	Triangular: "triangular:0.1 for ±10%, or triangular:LOW:MODE:HIGH",
	Bernoulli:  "bernoulli:0.2, open with probability 0.2",
}

// maxParameter is far beyond any real multiplier, and keeps every draw finite.
const maxParameter = 1000

// Distribution is the law of a multiplier. The zero value is Certain.
type Distribution struct {
	Family Family
	// Spread is the standard deviation of Normal and Lognormal, whose mean is 1,
	// and the probability that Bernoulli is 1 rather than 0.
	Spread          float64
	Low, Mode, High float64 // of Uniform and Triangular
	// Floor cuts the distribution off: lower draws are raised to it.
	Floor float64
}

// ParseDistribution reads a form such as "normal:0.1" or "triangular:0.8:1:1.5". Empty text is Certain.
func ParseDistribution(text string) (Distribution, error) {
	words := strings.Split(strings.ToLower(text), ":")
	name := strings.TrimSpace(words[0])
	if strings.TrimSpace(text) == "" {
		return Distribution{}, nil
	}
	family := slices.Index(familyNames, name)
	if family < 0 {
		return Distribution{}, fmt.Errorf("unknown distribution %q%s: "+
			"choose normal, lognormal, uniform, triangular, bernoulli or none, as in normal:0.1",
			name, suggest.Hint(name, familyNames))
	}
	var numbers []float64
	for _, word := range words[1:] {
		x, err := parseParameter(strings.TrimSpace(word))
		if err != nil {
			return Distribution{}, fmt.Errorf("%q: %w; write %s", text, err, familyForms[family])
		}
		numbers = append(numbers, x)
	}
	d, fault := newDistribution(Family(family), numbers)
	if fault != "" {
		return Distribution{}, fmt.Errorf("%q: %s; write %s", text, fault, familyForms[family])
	}
	return d, nil
}

func parseParameter(word string) (float64, error) {
	number, percent := strings.CutSuffix(word, "%")
	x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if percent {
		x /= 100
	}
	switch {
	case strings.Contains(word, ","):
		return 0, fmt.Errorf("%q has a comma, but numbers take a decimal point and are separated by colons", word)
	case err != nil:
		return 0, fmt.Errorf("%q is not a number", word)
	case !(x >= 0 && x <= maxParameter):
		return 0, fmt.Errorf("%s is not between 0 and %d", word, maxParameter)
	}
	return x, nil
}

func newDistribution(family Family, numbers []float64) (d Distribution, fault string) {
	d.Family = family
	bounded := family == Uniform || family == Triangular
	switch n := len(numbers); {
	case family == Certain && n == 0:
	case family != Certain && !bounded && n == 1:
		d.Spread = numbers[0]
	case bounded && n == 1:
		d.Low, d.Mode, d.High = 1-numbers[0], 1, 1+numbers[0]
	case family == Uniform && n == 2:
		d.Low, d.Mode, d.High = numbers[0], (numbers[0]+numbers[1])/2, numbers[1]
	case family == Triangular && n == 3:
		d.Low, d.Mode, d.High = numbers[0], numbers[1], numbers[2]
	default:
		return d, "wrong number of parameters"
	}
	switch {
	case family == Bernoulli && d.Spread > 1:
		return d, "a probability is at most 1"
	case d.Low > d.Mode || d.Mode > d.High:
		return d, "the values must rise"
	}
	return d, ""
}

// firstRow lets a line map an array in place.
var firstRow = []int32{0}

// shape turns probabilities into values that the returned line maps to multipliers.
func (d *Distribution) shape(values []float64) vec.Line {
	line := vec.Line{Slope: 1, Floor: d.Floor}
	switch d.Family {
	case Certain:
		line.Slope, line.Offset = 0, 1
	case Normal, Lognormal:
		vec.NormalQuantile(values)
		return d.shapeScores(values)
	case Uniform:
		line.Slope, line.Offset = d.High-d.Low, d.Low
	case Triangular:
		width := d.High - d.Low
		for i, u := range values {
			if u*width < d.Mode-d.Low {
				values[i] = d.Low + math.Sqrt(u*width*(d.Mode-d.Low))
			} else {
				values[i] = d.High - math.Sqrt((1-u)*width*(d.High-d.Mode))
			}
		}
	case Bernoulli:
		for i, u := range values {
			values[i] = 0
			if u > 1-d.Spread {
				values[i] = 1
			}
		}
	}
	return line
}

// shapeScores is shape for the normal scores of Normal and Lognormal.
func (d *Distribution) shapeScores(scores []float64) vec.Line {
	if d.Family == Normal {
		return vec.Line{Slope: d.Spread, Offset: 1, Floor: d.Floor}
	}
	variance := math.Log1p(d.Spread * d.Spread)
	logarithm := vec.Line{Slope: math.Sqrt(variance), Offset: -variance / 2, Floor: math.Inf(-1)}
	logarithm.Scatter(scores, firstRow, scores, len(scores))
	vec.Exp(scores)
	return vec.Line{Slope: 1, Floor: d.Floor}
}

// Moments returns the mean and the standard deviation, without the effect of Floor.
func (d Distribution) Moments() (mean, deviation float64) {
	a, b, c := d.Low, d.High, d.Mode
	switch d.Family {
	case Uniform:
		return (a + b) / 2, (b - a) / math.Sqrt(12)
	case Triangular:
		return (a + b + c) / 3, math.Sqrt(((a-b)*(a-b) + (a-c)*(a-c) + (b-c)*(b-c)) / 36)
	case Bernoulli:
		return d.Spread, math.Sqrt(d.Spread * (1 - d.Spread))
	}
	return 1, d.Spread
}

// Point is a node of a quadrature rule.
type Point struct{ Value, Weight float64 }

// Quadrature returns the outer points of a three-point rule for integrals over
// the distribution. The rest of the weight lies at the mean. The rule has the
// distribution's first four moments, which for Normal and Uniform makes it Gauss's.
func (d Distribution) Quadrature() [2]Point {
	mean, deviation := d.Moments()
	if deviation == 0 {
		return [2]Point{{Value: mean}, {Value: mean}}
	}
	skewness, kurtosis := 0.0, 3.0
	switch v := deviation * deviation; d.Family {
	case Lognormal:
		w := 1 + v
		skewness, kurtosis = (w+2)*deviation, w*w*(w*w+2*w+3)-3
	case Uniform:
		kurtosis = 1.8
	case Triangular:
		skewness, kurtosis = (d.Low-mean)*(d.Mode-mean)*(d.High-mean)/(10*v*deviation), 2.4
	case Bernoulli:
		return [2]Point{{d.Floor, 1 - mean}, {1, mean}}
	}
	half := math.Sqrt(kurtosis - 0.75*skewness*skewness)
	below, above := skewness/2-half, skewness/2+half
	return [2]Point{
		{max(d.Floor, mean+below*deviation), -1 / (2 * half * below)},
		{max(d.Floor, mean+above*deviation), 1 / (2 * half * above)},
	}
}
