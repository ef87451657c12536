package inp

// Action changes one link: to Setting if that is not nil, else to Status.
type Action struct {
	Link    string
	Status  Status
	Setting *float64
}

// Control is a simple control: one action on one trigger.
type Control struct {
	Action   Action
	Trigger  Trigger
	Node     string  // for Below and Above
	Level    float64 // a tank's level or a junction's pressure
	Time     int64   // for AtTime and AtClockTime
	Disabled bool
	Comment  string
}

// Trigger is the event that fires a simple control.
type Trigger uint8

// The triggers of a simple control.
const (
	Below Trigger = iota
	Above
	AtTime
	AtClockTime
)

// Rule is a rule-based control.
type Rule struct {
	ID         string
	Premises   []Premise
	Then, Else []Action
	Priority   float64
	Disabled   bool
	Comment    string
}

// Premise is one condition of a rule.
type Premise struct {
	Or       bool // joined to the premises before it by OR rather than AND
	Subject  Subject
	ID       string // of the node or link
	Variable Variable
	Relation Relation
	Status   Status  // compared when Variable is VarStatus
	Value    float64 // in seconds for the four time variables
}

// Subject is what a premise looks at.
type Subject uint8

// The subjects of a premise.
const (
	NodeSubject Subject = iota
	LinkSubject
	SystemSubject
)

// Variable is the quantity that a premise tests.
type Variable uint8

// The variables of a premise.
const (
	VarDemand Variable = iota
	VarHead
	VarLevel
	VarPressure
	VarFlow
	VarStatus
	VarSetting
	VarPower
	VarTime
	VarClockTime
	VarFillTime
	VarDrainTime
)

// Relation is the comparison of a premise.
type Relation uint8

// The comparisons. IS, NOT, BELOW and ABOVE are read as Equal, NotEqual, Less and Greater.
const (
	Equal Relation = iota
	NotEqual
	LessOrEqual
	GreaterOrEqual
	Less
	Greater
)
