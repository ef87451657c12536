package formula

import (
	"math"
	"strings"
	"testing"
)

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2*3":           7,
		"8 - 2 - 1":         5,
		"8/2/2":             2,
		"2^3^2":             512,
		"-2^2":              -4,
		"2*q^-1":            0.5,
		"1.5e2 + .5":        150.5,
		"(Q*H)^0.5":         6,
		"sqrt(H) + ln(1)":   3,
		"500*Q^0.5*H^0.5/3": 1000,
	} {
		f, err := Parse(text, "Q", "H")
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := f([]float64{4, 9}); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s = %g, want %g", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                        "ends too soon",
		"2 Q":                     `operator before "Q"`,
		"1,5*Q":                   `operator before ","`,
		"3*V":                     `number or Q or H, found "V"`,
		"(1+2":                    "not closed",
		"sqrt 4":                  "needs brackets",
		"nan":                     `found "nan"`,
		strings.Repeat("(", 9999): "at most",
	} {
		if _, err := Parse(text, "Q", "H"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", text, err, want)
		}
	}
}
