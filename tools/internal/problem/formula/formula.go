// Package formula evaluates the arithmetic that users write for costs, such as
// "39904 + 374*Q + 2092*(Q*H)^0.466".
package formula

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Formula computes a value from its variables, in the order given to Parse.
type Formula func(values []float64) float64

// maxLength bounds the depth of nesting too.
const maxLength = 2000

var (
	token     = regexp.MustCompile(`(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[A-Za-z_]\w*|\S`)
	functions = map[string]func(float64) float64{"sqrt": math.Sqrt, "exp": math.Exp, "ln": math.Log}
	operators = map[string]func(a, b float64) float64{
		"+": func(a, b float64) float64 { return a + b },
		"-": func(a, b float64) float64 { return a - b },
		"*": func(a, b float64) float64 { return a * b },
		"/": func(a, b float64) float64 { return a / b },
		"^": math.Pow,
	}
)

// Parse reads numbers, the named variables in any letter case, + - * / ^,
// brackets, and the functions sqrt, exp and ln.
func Parse(text string, variables ...string) (Formula, error) {
	if len(text) > maxLength {
		return nil, fmt.Errorf("a formula may have %d characters at most", maxLength)
	}
	p := parser{tokens: token.FindAllString(text, -1), variables: variables}
	formula := p.sum()
	if p.err == nil && len(p.tokens) > 0 {
		p.err = fmt.Errorf("expected an operator before %q", p.tokens[0])
	}
	return formula, p.err
}

// parser descends by precedence. It keeps the first error and goes on harmlessly.
type parser struct {
	tokens    []string
	variables []string
	err       error
}

// accept takes the next token if it is one of the symbols, and returns it.
func (p *parser) accept(symbols ...string) string {
	if p.err != nil || len(p.tokens) == 0 || !slices.Contains(symbols, p.tokens[0]) {
		return ""
	}
	symbol := p.tokens[0]
	p.tokens = p.tokens[1:]
	return symbol
}

func (p *parser) fail(err error) Formula {
	if p.err == nil {
		p.err = err
	}
	return nil
}

func combine(symbol string, left, right Formula) Formula {
	operator := operators[symbol]
	return func(values []float64) float64 { return operator(left(values), right(values)) }
}

// chain reads operands joined, from the left, by any of the symbols.
func (p *parser) chain(operand func() Formula, symbols ...string) Formula {
	left := operand()
	for symbol := p.accept(symbols...); symbol != ""; symbol = p.accept(symbols...) {
		left = combine(symbol, left, operand())
	}
	return left
}

func (p *parser) sum() Formula     { return p.chain(p.product, "+", "-") }
func (p *parser) product() Formula { return p.chain(p.power, "*", "/") }

func (p *parser) power() Formula {
	if sign := p.accept("-", "+"); sign != "" {
		return combine(sign, constant(0), p.power())
	}
	base := p.operand()
	if p.accept("^") != "" {
		return combine("^", base, p.power())
	}
	return base
}

func (p *parser) operand() Formula {
	if p.err != nil || len(p.tokens) == 0 {
		return p.fail(errors.New("the formula ends too soon"))
	}
	if p.tokens[0] == "(" {
		return p.bracket()
	}
	word := p.tokens[0]
	p.tokens = p.tokens[1:]
	if i := slices.IndexFunc(p.variables, func(name string) bool { return strings.EqualFold(name, word) }); i >= 0 {
		return func(values []float64) float64 { return values[i] }
	}
	if function, found := functions[strings.ToLower(word)]; found {
		argument := p.bracket()
		return func(values []float64) float64 { return function(argument(values)) }
	}
	if number, err := strconv.ParseFloat(word, 64); err == nil && !math.IsInf(number, 0) && !math.IsNaN(number) {
		return constant(number)
	}
	return p.fail(fmt.Errorf("expected a number or %s, found %q", strings.Join(p.variables, " or "), word))
}

func (p *parser) bracket() Formula {
	if p.accept("(") == "" {
		return p.fail(errors.New("a function needs brackets"))
	}
	inside := p.sum()
	if p.accept(")") == "" {
		return p.fail(errors.New("a bracket is not closed"))
	}
	return inside
}

func constant(value float64) Formula { return func([]float64) float64 { return value } }
