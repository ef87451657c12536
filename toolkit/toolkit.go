// Package toolkit is the first import path of [pipewright/solver/toolkit], which
// documents every name here. Programs may use either.
package toolkit

import "pipewright/solver/toolkit"

// The types of package solver/toolkit.
type (
	Action        = toolkit.Action
	Analysis      = toolkit.Analysis
	Branch        = toolkit.Branch
	Code          = toolkit.Code
	Control       = toolkit.Control
	Demand        = toolkit.Demand
	DemandModel   = toolkit.DemandModel
	Event         = toolkit.Event
	EventKind     = toolkit.EventKind
	LinkProperty  = toolkit.LinkProperty
	LinkType      = toolkit.LinkType
	NodeProperty  = toolkit.NodeProperty
	Object        = toolkit.Object
	Option        = toolkit.Option
	Premise       = toolkit.Premise
	Project       = toolkit.Project
	PumpType      = toolkit.PumpType
	Rule          = toolkit.Rule
	Statistic     = toolkit.Statistic
	Tank          = toolkit.Tank
	TimeParameter = toolkit.TimeParameter
)

// CodeOf returns the EPANET code of an error.
func CodeOf(err error) Code { return toolkit.CodeOf(err) }

// Constants without a type.
const (
	Missing   = toolkit.Missing
	SetClosed = toolkit.SetClosed
	SetOpen   = toolkit.SetOpen
)

// Values of [Branch].
const (
	Then = toolkit.Then
	Else = toolkit.Else
)

// Values of [Code].
const (
	WarnUnbalanced       = toolkit.WarnUnbalanced
	WarnUnstable         = toolkit.WarnUnstable
	WarnPumps            = toolkit.WarnPumps
	WarnValves           = toolkit.WarnValves
	WarnNegativePressure = toolkit.WarnNegativePressure
)

// Values of [EventKind].
const (
	StepEvent    = toolkit.StepEvent
	TankEvent    = toolkit.TankEvent
	ControlEvent = toolkit.ControlEvent
)

// Values of [LinkProperty].
const (
	Diameter        = toolkit.Diameter
	Length          = toolkit.Length
	Roughness       = toolkit.Roughness
	MinorLoss       = toolkit.MinorLoss
	InitialStatus   = toolkit.InitialStatus
	InitialSetting  = toolkit.InitialSetting
	BulkCoefficient = toolkit.BulkCoefficient
	WallCoefficient = toolkit.WallCoefficient
	Flow            = toolkit.Flow
	Velocity        = toolkit.Velocity
	HeadLoss        = toolkit.HeadLoss
	Status          = toolkit.Status
	Setting         = toolkit.Setting
	Power           = toolkit.Power
	LinkQuality     = toolkit.LinkQuality
	SpeedPattern    = toolkit.SpeedPattern
	PumpState       = toolkit.PumpState
	Efficiency      = toolkit.Efficiency
	RatedPower      = toolkit.RatedPower
	HeadCurve       = toolkit.HeadCurve
	EfficiencyCurve = toolkit.EfficiencyCurve
	EnergyPrice     = toolkit.EnergyPrice
	PricePattern    = toolkit.PricePattern
	LinkInControl   = toolkit.LinkInControl
	HeadLossCurve   = toolkit.HeadLossCurve
	OpeningCurve    = toolkit.OpeningCurve
	LeakArea        = toolkit.LeakArea
	LeakExpansion   = toolkit.LeakExpansion
	LinkLeakage     = toolkit.LinkLeakage
	ValveType       = toolkit.ValveType
)

// Values of [LinkType].
const (
	CheckValvePipe = toolkit.CheckValvePipe
	Pipe           = toolkit.Pipe
	Pump           = toolkit.Pump
	PRV            = toolkit.PRV
	PSV            = toolkit.PSV
	PBV            = toolkit.PBV
	FCV            = toolkit.FCV
	TCV            = toolkit.TCV
	GPV            = toolkit.GPV
	PCV            = toolkit.PCV
)

// Values of [NodeProperty].
const (
	Elevation          = toolkit.Elevation
	BaseDemand         = toolkit.BaseDemand
	NodePattern        = toolkit.NodePattern
	EmitterCoefficient = toolkit.EmitterCoefficient
	InitialQuality     = toolkit.InitialQuality
	SourceStrength     = toolkit.SourceStrength
	SourcePattern      = toolkit.SourcePattern
	SourceKind         = toolkit.SourceKind
	InitialLevel       = toolkit.InitialLevel
	Outflow            = toolkit.Outflow
	Head               = toolkit.Head
	Pressure           = toolkit.Pressure
	NodeQuality        = toolkit.NodeQuality
	SourceMass         = toolkit.SourceMass
	InitialVolume      = toolkit.InitialVolume
	MixingModel        = toolkit.MixingModel
	MixingVolume       = toolkit.MixingVolume
	TankDiameter       = toolkit.TankDiameter
	MinVolume          = toolkit.MinVolume
	VolumeCurve        = toolkit.VolumeCurve
	MinLevel           = toolkit.MinLevel
	MaxLevel           = toolkit.MaxLevel
	MixingFraction     = toolkit.MixingFraction
	TankBulk           = toolkit.TankBulk
	TankVolume         = toolkit.TankVolume
	MaxVolume          = toolkit.MaxVolume
	CanOverflow        = toolkit.CanOverflow
	DemandDeficit      = toolkit.DemandDeficit
	NodeInControl      = toolkit.NodeInControl
	EmitterFlow        = toolkit.EmitterFlow
	NodeLeakage        = toolkit.NodeLeakage
	DeliveredDemand    = toolkit.DeliveredDemand
	RequiredDemand     = toolkit.RequiredDemand
)

// Values of [Object].
const (
	Nodes    = toolkit.Nodes
	Links    = toolkit.Links
	Patterns = toolkit.Patterns
	Curves   = toolkit.Curves
	Controls = toolkit.Controls
	Rules    = toolkit.Rules
)

// Values of [Option].
const (
	Trials             = toolkit.Trials
	Accuracy           = toolkit.Accuracy
	QualityTolerance   = toolkit.QualityTolerance
	EmitterExponent    = toolkit.EmitterExponent
	DemandMultiplier   = toolkit.DemandMultiplier
	HeadErrorLimit     = toolkit.HeadErrorLimit
	FlowChangeLimit    = toolkit.FlowChangeLimit
	HeadLossFormula    = toolkit.HeadLossFormula
	GlobalEfficiency   = toolkit.GlobalEfficiency
	GlobalPrice        = toolkit.GlobalPrice
	GlobalPricePattern = toolkit.GlobalPricePattern
	DemandCharge       = toolkit.DemandCharge
	SpecificGravity    = toolkit.SpecificGravity
	Viscosity          = toolkit.Viscosity
	ExtraTrials        = toolkit.ExtraTrials
	CheckFrequency     = toolkit.CheckFrequency
	MaxCheck           = toolkit.MaxCheck
	DampLimit          = toolkit.DampLimit
	Diffusivity        = toolkit.Diffusivity
	BulkOrder          = toolkit.BulkOrder
	WallOrder          = toolkit.WallOrder
	TankOrder          = toolkit.TankOrder
	LimitingPotential  = toolkit.LimitingPotential
	DefaultPattern     = toolkit.DefaultPattern
	EmitterBackflow    = toolkit.EmitterBackflow
	PressureUnits      = toolkit.PressureUnits
	StatusReport       = toolkit.StatusReport
)

// Values of [PumpType].
const (
	ConstantPower = toolkit.ConstantPower
	PowerFunction = toolkit.PowerFunction
	CustomCurve   = toolkit.CustomCurve
	NoCurve       = toolkit.NoCurve
)

// Values of [Statistic].
const (
	Iterations      = toolkit.Iterations
	RelativeError   = toolkit.RelativeError
	MaxHeadError    = toolkit.MaxHeadError
	MaxFlowChange   = toolkit.MaxFlowChange
	MassBalance     = toolkit.MassBalance
	DeficientNodes  = toolkit.DeficientNodes
	DemandReduction = toolkit.DemandReduction
	LeakageLoss     = toolkit.LeakageLoss
)

// Values of [TimeParameter].
const (
	Duration        = toolkit.Duration
	HydraulicStep   = toolkit.HydraulicStep
	QualityStep     = toolkit.QualityStep
	PatternStep     = toolkit.PatternStep
	PatternStart    = toolkit.PatternStart
	ReportStep      = toolkit.ReportStep
	ReportStart     = toolkit.ReportStart
	RuleStep        = toolkit.RuleStep
	ReportStatistic = toolkit.ReportStatistic
	Periods         = toolkit.Periods
	StartClock      = toolkit.StartClock
	HydraulicTime   = toolkit.HydraulicTime
	QualityTime     = toolkit.QualityTime
	Halted          = toolkit.Halted
	NextTankEvent   = toolkit.NextTankEvent
	NextEventTank   = toolkit.NextEventTank
)
