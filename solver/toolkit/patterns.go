package toolkit

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"pipewright/inp"
	"pipewright/internal/textfile"
	"pipewright/solver/internal/hydraulic"
)

func (p *Project) pattern(index int) (*inp.Pattern, error) {
	if err := p.exists(Patterns, index); err != nil {
		return nil, err
	}
	return &p.net.Patterns[index-1], nil
}

// AddPattern adds a pattern with the one factor 1, and returns its index.
func (p *Project) AddPattern(id string) (int, error) {
	if err := p.checkNewID(Patterns, id); err != nil {
		return 0, err
	}
	p.net.Patterns = append(p.net.Patterns, inp.Pattern{ID: id, Factors: []float64{1}})
	p.renumber(Patterns, len(p.net.Patterns))
	p.adjusted(allParts)
	return len(p.net.Patterns), nil
}

// Pattern returns the factors of a pattern. The caller must not change them.
func (p *Project) Pattern(index int) ([]float64, error) {
	pattern, err := p.pattern(index)
	if err != nil {
		return nil, err
	}
	return pattern.Factors, nil
}

// SetPattern replaces the factors of a pattern with a copy of those given.
func (p *Project) SetPattern(index int, factors []float64) error {
	pattern, err := p.pattern(index)
	if err != nil {
		return err
	}
	if len(factors) == 0 || finite(factors...) != nil {
		return errNumber
	}
	pattern.Factors = slices.Clone(factors)
	p.adjusted(hydraulic.Patterns)
	return nil
}

func (p *Project) factor(index, period int) (*float64, error) {
	factors, err := p.Pattern(index)
	if err != nil {
		return nil, err
	}
	if period < 1 || period > len(factors) {
		return nil, errParameter
	}
	return &factors[period-1], nil
}

// PatternValue returns one factor of a pattern.
func (p *Project) PatternValue(index, period int) (float64, error) {
	return valueAt(p.factor(index, period))
}

// SetPatternValue sets one factor of a pattern.
func (p *Project) SetPatternValue(index, period int, value float64) error {
	factor, err := p.factor(index, period)
	if err == nil {
		err = finite(value)
	}
	if err == nil {
		*factor = value
		p.adjusted(hydraulic.Patterns)
	}
	return err
}

// PatternAverage returns the mean factor of a pattern. Index 0, no pattern, gives 1.
func (p *Project) PatternAverage(index int) (float64, error) {
	if index == 0 && p.net != nil {
		return 1, nil
	}
	factors, err := p.Pattern(index)
	sum := 0.0
	for _, factor := range factors {
		sum += factor
	}
	return sum / float64(max(len(factors), 1)), err
}

// LoadPattern sets a pattern, adding it if need be, from the lines of a file that start with a number.
func (p *Project) LoadPattern(path, id string) error {
	if p.net == nil {
		return errNoNetwork
	}
	factors, err := readFactors(path)
	if err != nil {
		return err
	}
	index := p.find(Patterns, id)
	if index == 0 {
		if index, err = p.AddPattern(id); err != nil {
			return err
		}
	}
	return p.SetPattern(index, factors)
}

// readFactors skips headings and comments, but not a line that only nearly holds a number.
func readFactors(path string) (factors []float64, err error) {
	const mostBytes = 256 << 20
	file, err := os.Open(path)
	if err != nil {
		return nil, errOpenInput.because(err)
	}
	defer file.Close() //nolint:errcheck // only read
	data, err := io.ReadAll(io.LimitReader(file, mostBytes+1))
	if err == nil && len(data) > mostBytes {
		err = fmt.Errorf("%s: larger than the limit of %d MiB", path, mostBytes>>20)
	}
	if err != nil {
		return nil, errOpenInput.because(err)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, errOpenInput.because(fmt.Errorf("%s: %w", path, err))
	}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, ";")
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		if x, err := strconv.ParseFloat(words[0], 64); err == nil && finite(x) == nil {
			factors = append(factors, x)
		} else if err == nil || strings.Trim(words[0], "+-.,0123456789") == "" && strings.Trim(words[0], "+-.,") != "" {
			return nil, errNumber.because(fmt.Errorf("%s:%d: %q is not a finite number with a decimal point", path, i+1, words[0]))
		}
	}
	if len(factors) == 0 {
		return nil, errNoPattern.because(fmt.Errorf("%s: no line starts with a number", path))
	}
	return factors, nil
}
