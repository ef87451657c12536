package isa

import "testing"

func TestChoose(t *testing.T) {
	plain, narrow, wide, arm := []Set{Go}, []Set{Go, AVX2}, []Set{Go, AVX2, AVX512}, []Set{Go, NEON}
	for _, c := range []struct {
		forced    string
		available []Set
		want      Set
		refused   bool
	}{
		{"", wide, AVX512, false},
		{"", plain, Go, false},
		{"", arm, NEON, false},
		{"go", wide, Go, false},
		{"avx2", wide, AVX2, false},
		{"avx512", wide, AVX512, false},
		{"avx512", narrow, AVX2, true},
		{"neon", narrow, AVX2, true},
		{"avx2", arm, NEON, true},
		{"sse", narrow, AVX2, true},
	} {
		if got, err := choose(c.forced, c.available); got != c.want || (err != nil) != c.refused {
			t.Errorf("choose(%q, %v) = %v, %v", c.forced, c.available, got, err)
		}
	}
}
