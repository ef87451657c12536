package sizing

// Settings found by trial on the benchmark networks.
const (
	kAlpha     = 3.0
	kRho       = 0.2
	kRhoEnd    = 0.025
	kEta       = 0.015
	kFloor     = 0.03
	kTries     = 6.0
	kW         = 1.0
	kTol       = 4.0
	kOK        = 0.6
	kHot       = 0.2
	kCold      = 0.025
	kWalk      = 300000.0
	kWarmLo    = 0.06
	kWarmHi    = 0.3
	kShare     = 0.35
	kGraft     = 0.5
	kTree      = 150.0
	kTreeHot   = 1.0
	kTreeCold  = 0.1
	kReplant   = 0.15
	kCross     = 0.4
	kMember    = 12.0
	kFrontTask = 0.5
	kFLo       = 0.04
	kFHi       = 0.3
	kFEnd      = 0.5
	kFShare    = 0.2
	kSlope     = 0.3
	kRun       = 0.08
	kSow       = 0.4
	kAimNoise  = 0.04
	kSampling  = 1.0
	kBand      = 0.15
	kSlack     = 0.04
	kJitter    = 0.2
	kHope      = 0.05
	kRest      = 0.5
	kSpanShare = 0.35
	kSpanHot   = 0.3
	kSteepest  = 100.0
	kUneven    = 0.2
	kFromTop   = 3.0
	kTreeSteps = 96.0
)
