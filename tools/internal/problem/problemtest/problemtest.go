// Package problemtest compiles problems for the tests of several packages.
package problemtest

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/problem"
)

// Builtin compiles a built-in problem.
func Builtin(t testing.TB, name string) *problem.Problem {
	t.Helper()
	spec, err := problem.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	data, err := builtin.ReadFile(spec.Path(spec.Network, builtin.Networks))
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Compile(spec, Network(t, string(data)))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Network reads the text of an input file, or the built-in network of that name.
func Network(t testing.TB, text string) *inp.Network {
	t.Helper()
	data := []byte(text)
	if path := builtin.Networks.Resolve(text); path != text {
		data, _ = builtin.ReadFile(path) // it is embedded
	}
	net, err := inp.Read(bytes.NewReader(data), "test.inp")
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// Try compiles the text of a problem file, called test.toml, against what [Network] reads.
func Try(t testing.TB, network, text string) (*problem.Problem, error) {
	t.Helper()
	spec, err := problem.Parse("test.toml", []byte(text))
	if err != nil {
		return nil, err
	}
	return problem.Compile(spec, Network(t, network))
}

// Compile is [Try] for a problem that has no fault.
func Compile(t testing.TB, network, text string) *problem.Problem {
	t.Helper()
	p, err := Try(t, network, text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Random returns a vector of a problem, with larger options the likelier.
func Random(p *problem.Problem, random *rand.Rand) []int {
	x := make([]int, len(p.Variables))
	for i, v := range p.Variables {
		x[i] = max(random.IntN(v.Count), random.IntN(v.Count))
	}
	return x
}
