package problemtest

import (
	"math/rand/v2"

	"pipewright/tools/internal/problem"
)

// Pumped is a network in which a pump on level controls fills a tank, and a valve feeds a lower zone.
const Pumped = `
[JUNCTIONS]
A 0 0
B 10 12 day
C 0 0
D 0 6 day
[RESERVOIRS]
R 5
[TANKS]
T 40 3 0 6 10
[PIPES]
1 A B 800 200 110
2 B T 400 200 110
3 C D 600 100 110
[PUMPS]
P R A HEAD old
[VALVES]
V B C 100 PRV 30
[CURVES]
old 30 50
[PATTERNS]
day 0.5 0.5 0.6 1.2 1.5 1.2 1 1 1.3 1.6 1 0.6
[CONTROLS]
LINK P OPEN IF NODE T BELOW 2
LINK P CLOSED IF NODE T ABOVE 5
[ENERGY]
Global Price 0.1
[TIMES]
Duration 24
Pattern Timestep 2
[OPTIONS]
Units LPS
`

// Plant is a problem on [Pumped] with each kind of decision on plant and its controls.
const Plant = `
pump_models = [
  { name = "small", curve = [[20, 48]], efficiency = 80, power = 15, cost = 500 },
  { name = "large", curve = [[0, 70], [40, 55], [70, 30]], efficiency_curve = [[10, 50], [40, 82]], power = 40, cost = 900 },
]
[[pipes]]
actions = ["duplicate"]
sizes = [{ diameter = 100, cost = 1 }, { diameter = 200, cost = 2 }]
[[storage]]
volumes = [100, 300]
cost = "3*V"
[[new_pumps]]
replace = ["P"]
beside = ["P"]
[[valves]]
ids = ["V"]
min_setting = 20
max_setting = 40
cost = "2*D"
[[triggers]]
level_step = 0.5
[[generators]]
stations = [["P"]]
ratings.P = 25
sizes = [[30, 300], [60, 450]]
[limits]
min_pressure = 20
tank_may_empty = false
[economics]
periods = 365
[[conditions]]
name = "day"
[[conditions]]
name = "dark"
power_failure = true
every = 3
lasts = 2
`

// Uniform returns a vector of a problem, with all options as likely.
func Uniform(p *problem.Problem, random *rand.Rand) []int {
	x := make([]int, len(p.Variables))
	for i, v := range p.Variables {
		x[i] = random.IntN(v.Count)
	}
	return x
}
