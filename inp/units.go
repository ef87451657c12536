package inp

// FlowUnits is the unit of flow, which also selects US or SI units for the rest.
type FlowUnits uint8

// The units of flow. The first five are US customary.
const (
	GPM FlowUnits = iota
	CFS
	MGD
	IMGD
	AFD
	LPS
	LPM
	MLD
	CMH
	CMD
	CMS
)

// PressureUnits is the unit of pressure.
type PressureUnits uint8

// The units of pressure. DefaultPressure is psi with US flow units and metres with SI ones.
const (
	DefaultPressure PressureUnits = iota
	PSI
	KPA
	Meters
	Bar
	Feet
)

// The factors are rounded as EPANET rounds them, since results depend on it.
const (
	metresPerFoot = 0.3048
	psiPerFoot    = 0.4333
	kPaPerPSI     = 6.895
	barPerPSI     = 0.068948
	kWPerHP       = 0.7457
)

var flowPerCFS = [...]float64{
	GPM: 448.831, CFS: 1, MGD: 0.64632, IMGD: 0.5382, AFD: 1.9837,
	LPS: 28.317, LPM: 1699, MLD: 2.4466, CMH: 101.94, CMD: 2446.6, CMS: 0.028317,
}

// IsSI reports whether lengths are in metres and diameters in millimetres.
func (u FlowUnits) IsSI() bool { return u >= LPS }

// Scale gives the size of the solver's units in a file's units: multiply a
// value in feet, cubic feet per second or horsepower to get the file's value.
type Scale struct {
	Flow     float64 // per cfs
	Length   float64 // per ft; also heads, levels and velocities
	Diameter float64 // of a pipe or valve, per ft
	Pressure float64 // per ft of head
	Volume   float64 // per ft³
	Power    float64 // per hp
}

// Pressure returns the unit of pressure in force, never DefaultPressure.
func (o *Options) Pressure() PressureUnits {
	switch {
	case o.PressureUnits != DefaultPressure:
		return o.PressureUnits
	case o.FlowUnits.IsSI():
		return Meters
	}
	return PSI
}

// Scale returns the conversion factors for these options.
func (o *Options) Scale() Scale {
	s := Scale{Flow: flowPerCFS[o.FlowUnits], Length: 1, Diameter: 12, Power: 1}
	if o.FlowUnits.IsSI() {
		s.Length, s.Diameter, s.Power = metresPerFoot, 1000*metresPerFoot, kWPerHP
	}
	s.Volume = s.Length * s.Length * s.Length
	switch psi := psiPerFoot * o.SpecificGravity; o.Pressure() {
	case Meters:
		s.Pressure = metresPerFoot
	case Feet:
		s.Pressure = 1
	case KPA:
		s.Pressure = kPaPerPSI * psi
	case Bar:
		s.Pressure = barPerPSI * psi
	default:
		s.Pressure = psi
	}
	return s
}
