package evaluate_test

import (
	"math"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem/problemtest"
)

func TestWaterAgeIsTheTravelTime(t *testing.T) {
	// 10 L/s take 8.73 hours through 10 km of 200 mm. Until then the water is as old as the run.
	const network = "[JUNCTIONS]\nA 0 10\n[RESERVOIRS]\nR 50\n[PIPES]\n" +
		"1 R A 10000 200 130\n[TIMES]\nDuration 19\n[OPTIONS]\nUnits LPS\n"
	travel := 10000 * math.Pi * 0.01 / 0.01 / 3600
	for keys, want := range map[string]float64{
		"oldest = true": travel, "": (36 + 11*travel) / 20, "threshold = 7.5": (8 + 11*travel) / 20,
	} {
		p := problemtest.Compile(t, network, "[constraints]\nmax_water_age = 6\n[measures.water_age]\n"+keys)
		report := confirm(t, p, nil)
		near(t, "the age with "+keys, report.Value("water_age"), want, 0.05)
		if report.Feasible() != (want < 6) {
			t.Errorf("%q: the ceiling of 6 hours gives %v", keys, report.Violations)
		}
	}
}

func TestEnergyIsPaidAtTheTariffWithTheDemandCharge(t *testing.T) {
	// A pump lifts 10 L/s by 50 m all day.
	const network = "[JUNCTIONS]\nA 0 10\n[RESERVOIRS]\nR 0\n[PUMPS]\nP R A HEAD c\n[CURVES]\nc 10 50\n" +
		"[ENERGY]\nDemand Charge 2\n[TIMES]\nDuration 24\n[OPTIONS]\nUnits LPS\n"
	const tariff = "[carbon]\nemission = 0.5\n[economics]\ntariff = [0.1, 0.1, 0.4]\n" +
		"tariff_step = 8\npump_efficiency = 50\n"
	const kilowatts = 9.80665 * 0.01 * 50 / 0.5
	for keys, times := range map[string]struct{ days, charges float64 }{
		"": {1, 1}, "periods = 30": {30, 30},
		"years = 2\nbillings = 12\n[[conditions]]\nname = 'day'\nhours = 24": {730, 24},
	} {
		report, used := confirm(t, problemtest.Compile(t, network, tariff+keys), nil), 24*kilowatts*times.days
		near(t, keys+": the energy", report.Value("energy")/used, 1, 1e-3)
		near(t, keys+": its cost", report.Value("energy_cost")/(0.2*used+2*kilowatts*times.charges), 1, 1e-3)
		near(t, keys+": its emission", report.Value("carbon")/(0.5*used/1000), 1, 1e-3)
	}
}

func TestLeakageFallsWithPressureAndWithNewPipes(t *testing.T) {
	// The valve holds the pressure along a wide pipe with 100 mm² of holes, whose coefficient of discharge is 0.6.
	const network = "[JUNCTIONS]\nA 0 0\nB 0 0\nC 0 1\n[RESERVOIRS]\n" +
		"R 90\n[PIPES]\n1 R A 1 500 130\n2 B C 100 500 130\n" +
		"[VALVES]\nV A B 500 PRV 60\n[LEAKAGE]\n2 100 0\n[TIMES]\nDuration 24\n[OPTIONS]\nUnits LPS\n"
	p := problemtest.Compile(t, network, `objectives = ["leakage"]
		pipes = [{ ids = [2], actions = ["replace"], sizes = [{ diameter = 600, cost = 1 }] }]
		valves = [{ ids = ["V"], min_setting = 20, max_setting = 60, setting_step = 40, step = 12 }]`)
	leak := func(pressure float64) float64 { return 0.6 * 100e-6 * math.Sqrt(2*9.81*pressure) * 1000 }
	for x, want := range map[[3]int]float64{{0, 1, 1}: leak(60), {0, 0, 1}: (leak(20) + leak(60)) / 2, {1, 1, 1}: 0} {
		verdict, err := evaluate.New(p, evaluate.Sampling{}).Judge(x[:])
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the leakage", verdict.Value("leakage"), want, 0.005)
	}
}
