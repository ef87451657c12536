package kernel

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/kernel/tape"
)

// plainPipes turns diameters and roughness multipliers into laws in plain Go.
type plainPipes inp.HeadLossFormula

func (p plainPipes) isDarcy() bool { return inp.HeadLossFormula(p) == inp.DarcyWeisbach }

// power is NaN outside the range that the assembly covers.
func power(x, exponent float64) float64 {
	if !(x >= 0x1p-100 && x <= 0x1p100) {
		return math.NaN()
	}
	return math.Exp(exponent * math.Log(x))
}

// resize is the Go twin of the kernel Resize. It scales each pipe's law at unit diameter to the diameter of each
// lane. A diameter of zero marks the pipe as absent, and leaves only the linear resistance.
func (p plainPipes) resize(m tape.Memory, pipes []tape.Pipe) {
	exponent, _ := tape.Exponents(int(p))
	for i := range pipes {
		pipe := &pipes[i]
		pipe.Absent = 0
		var law tape.Law
		previous := math.NaN()
		for lane, diameter := range m.At(pipe.Diameter) {
			if unit := &pipe.Unit; diameter == 0 {
				law = tape.Law{Linear: unit.Linear, Reynolds: 1}
				pipe.Absent |= 1 << lane
			} else if diameter != previous {
				inverse := 1 / diameter
				law = tape.Law{
					Resistance: unit.Resistance * power(diameter, exponent),
					Minor:      unit.Minor * inverse * inverse * inverse * inverse,
					Roughness:  unit.Roughness * inverse,
					Reynolds:   unit.Reynolds * inverse,
				}
			}
			previous = diameter
			m.At(pipe.Laws + tape.Resistance)[lane] = law.Resistance
			m.At(pipe.Laws + tape.Minor)[lane], m.At(pipe.Laws + tape.Linear)[lane] = law.Minor, law.Linear
			if p.isDarcy() {
				m.At(pipe.Laws + tape.Roughness)[lane] = law.Roughness
				m.At(pipe.Laws + tape.Reynolds)[lane] = law.Reynolds
			}
		}
	}
}

func (p plainPipes) roughen(m tape.Memory, pipes []tape.Pipe) {
	_, exponent := tape.Exponents(int(p))
	affected := tape.Resistance
	if p.isDarcy() {
		affected = tape.Roughness
	}
	for i := range pipes {
		pipe := &pipes[i]
		plain, target := m.At(pipe.Plain), m.At(pipe.Laws+affected)
		for lane, multiplier := range m.At(pipe.Multiplier) {
			target[lane] = pipe.Factor * plain[lane]
			if multiplier != 1 {
				target[lane] *= power(multiplier, exponent)
			}
		}
	}
}
