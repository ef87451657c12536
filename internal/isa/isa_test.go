package isa

import "testing"

func TestChoose(t *testing.T) {
	for _, c := range []struct {
		forced     string
		best, want Set
		refused    bool
	}{
		{"", AVX512, AVX512, false},
		{"", Go, Go, false},
		{"go", AVX512, Go, false},
		{"avx2", AVX512, AVX2, false},
		{"avx512", AVX512, AVX512, false},
		{"avx512", AVX2, AVX2, true},
		{"neon", AVX2, AVX2, true},
	} {
		if got, err := choose(c.forced, c.best); got != c.want || (err != nil) != c.refused {
			t.Errorf("choose(%q, %v) = %v, %v", c.forced, c.best, got, err)
		}
	}
}
