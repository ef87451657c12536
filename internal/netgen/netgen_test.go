package netgen

import (
	"reflect"
	"testing"

	"pipewright/inp"
)

func TestNetworksAreValidAndRepeatable(t *testing.T) {
	town := func(seed uint64) *inp.Network { return Town(1+int(seed*seed/40), 0.3, seed) }
	for _, generate := range []func(uint64) *inp.Network{Random, Tangle, Pipes, town} {
		for seed := range uint64(100) {
			net := generate(seed)
			if err := net.Validate(); err != nil {
				t.Fatalf("%s: %v", net.Title[0], err)
			}
			if !reflect.DeepEqual(net, generate(seed)) {
				t.Fatalf("%s differs from one call to the next", net.Title[0])
			}
		}
	}
}

func TestRandomNetworksHaveEveryKindOfLink(t *testing.T) {
	kinds := map[inp.LinkKind]bool{}
	for seed := range uint64(100) {
		for _, link := range Random(seed).Links {
			kinds[link.Kind] = true
		}
	}
	if len(kinds) != int(inp.PCV)+1 {
		t.Errorf("only %v", kinds)
	}
}

func TestAFullTownHasEveryStreet(t *testing.T) {
	net := Town(100, 1, 1)
	if streets := len(net.Links) - (len(net.Nodes) - 100); net.Junctions() != 100 || streets != 180 {
		t.Errorf("%d junctions and %d streets, want 100 and 180", net.Junctions(), streets)
	}
}
