package epanet

import "pipewright/inp"

// property is the viscosity or the diffusivity. A file gives either one relative to
// a reference, or, if the number is no greater than absoluteUpTo, in ft²/s or m²/s.
type property struct{ reference, absoluteUpTo float64 }

var (
	viscosity   = property{1.1e-5, 1e-3}
	diffusivity = property{1.3e-8, 1e-4}
)

func (p property) inFileUnits(o *inp.Options) float64 {
	length := o.Scale().Length
	return p.reference * length * length
}

func (p property) relative(o *inp.Options, stored float64) float64 {
	if stored > p.absoluteUpTo {
		return stored
	}
	return stored / p.inFileUnits(o)
}

func (p property) stored(o *inp.Options, relative float64) float64 {
	if relative > p.absoluteUpTo {
		return relative
	}
	return relative * p.inFileUnits(o)
}

// Viscosity returns the kinematic viscosity in ft²/s.
func Viscosity(o *inp.Options) float64 { return RelativeViscosity(o) * viscosity.reference }

// Diffusivity returns the chemical's diffusivity in ft²/s.
func Diffusivity(o *inp.Options) float64 { return RelativeDiffusivity(o) * diffusivity.reference }

// RelativeViscosity returns the viscosity as a multiple of that of water.
func RelativeViscosity(o *inp.Options) float64 { return viscosity.relative(o, o.Viscosity) }

// SetRelativeViscosity is the inverse of RelativeViscosity.
func SetRelativeViscosity(o *inp.Options, x float64) { o.Viscosity = viscosity.stored(o, x) }

// RelativeDiffusivity returns the diffusivity as a multiple of that of chlorine.
func RelativeDiffusivity(o *inp.Options) float64 { return diffusivity.relative(o, o.Diffusivity) }

// SetRelativeDiffusivity is the inverse of RelativeDiffusivity.
func SetRelativeDiffusivity(o *inp.Options, x float64) { o.Diffusivity = diffusivity.stored(o, x) }
