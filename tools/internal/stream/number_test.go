package stream

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func TestNumbersKeepEightDigits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{1e-6, 9.99999999e-6, 0.99999999999, 9.9999999e6, 98999999.7, 99999999.6, 1e300, 5e-324}
	for exponent := -30; exponent < 30; exponent++ {
		values = append(values, math.Ldexp(1, exponent), math.Pow10(exponent), math.Nextafter(math.Pow10(exponent), 0))
	}
	for range 100_000 {
		values = append(values, random.NormFloat64()*math.Pow(10, 20*random.Float64()-10))
	}
	text := AppendNumbers(nil, values)
	var decoded []float64
	if err := json.Unmarshal(text, &decoded); err != nil {
		t.Fatal(err)
	}
	if parsed, err := ParseNumbers[float64](nil, text); err != nil || !slices.Equal(parsed, decoded) {
		t.Fatalf("ParseNumbers differs from encoding/json (%v)", err)
	}
	for i, x := range values {
		if want, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 7, 64), 64); decoded[i] != want {
			t.Fatalf("%v was written as %v, want %v", x, decoded[i], want)
		}
	}
}

func TestNumberForms(t *testing.T) {
	got := string(AppendNumbers(nil, []float64{0, 100, -2.5, 0.00125, 12345678, math.NaN(), math.Inf(-1), 1e-9}))
	if want := "[0,100,-2.5,0.00125,12345678,null,null,1e-09]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func BenchmarkNumbers(b *testing.B) {
	values := make([]float64, 1000)
	for i := range values {
		values[i] = math.Exp(3 * rand.NormFloat64())
	}
	text := AppendNumbers(nil, values)
	b.Run("append", func(b *testing.B) {
		for b.Loop() {
			text = AppendNumbers(text[:0], values)
		}
	})
	b.Run("parse", func(b *testing.B) {
		for b.Loop() {
			values, _ = ParseNumbers(values[:0], text)
		}
	})
}
