package inp

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// wordOptions are the lines of [OPTIONS] that hold more than a number.
var wordOptions = []struct {
	first, second string // second is the stem of a second keyword, if there is one
	read          func(*parser, *Options)
}{
	{"UNITs", "", (*parser).readFlowUnits},
	{"HEADLoss", "", func(p *parser, o *Options) { setChoice(p, 1, &o.HeadLoss, "head loss formula", headLossNames) }},
	{"PRESSURE", "EXP", (*parser).readNumericOption},
	{"PRESSURE", "", func(p *parser, o *Options) { setChoice(p, 1, &o.PressureUnits, "pressure unit", pressureNames) }},
	{"QUALity", "", (*parser).readQualityOption},
	{"UNBAlanced", "", (*parser).readUnbalanced},
	{"PATTern", "", func(p *parser, o *Options) { o.DefaultPattern = p.fields[1] }},
	{"DEMAND", "MODEL", func(p *parser, o *Options) { p.setFlag(&o.PressureDriven, "demand model", "DDA", "PDA") }},
	{"BACKflow", "", func(p *parser, o *Options) { p.setFlag(&o.EmitterBackflow, "answer", "NO", "YES") }},
	{"EMITter", "BACK", func(p *parser, o *Options) { p.setFlag(&o.EmitterBackflow, "answer", "NO", "YES") }},
	{"HYDRaulics", "", (*parser).readHydraulicsFile},
	{"MAP", "", func(p *parser, o *Options) { o.MapFile = p.fields[1] }},
	{"SEGMents", "", func(*parser, *Options) {}}, // without effect since EPANET 2
	{"VERIfy", "", func(*parser, *Options) {}},
}

func (p *parser) readOption() {
	if len(p.fields) == 1 {
		if strings.ContainsAny(p.fields[0], ",="+noBreakSpace) {
			p.need(2, "an option and its value")
		} else if stemIndex(p.fields[0], "PATT", "MAP", "HYDR") < 0 { // editors write these with no value
			p.ignore("it has no value")
		}
		return
	}
	for _, option := range wordOptions {
		if startsWith(p.fields[0], stemOf(option.first)) && startsWith(p.fields[1], option.second) {
			option.read(p, &p.net.Options)
			return
		}
	}
	p.readNumericOption(&p.net.Options)
}

func setChoice[T ~uint8](p *parser, field int, target *T, what string, names []string) {
	if at := p.choice(field, codeOption, what, names...); at >= 0 {
		*target = T(at)
	}
}

func (p *parser) setFlag(flag *bool, what, off, on string) {
	if at := p.choice(min(p.last(), 2), codeOption, what, off, on); at >= 0 {
		*flag = at == 1
	}
}

func (p *parser) readFlowUnits(o *Options) {
	if strings.EqualFold(p.fields[1], "SI") {
		o.FlowUnits = LPS
		return
	}
	setChoice(p, 1, &o.FlowUnits, "flow unit", flowNames)
}

// readQualityOption compares whole words, since a chemical may be called Tracer or Agent.
func (p *parser) readQualityOption(o *Options) {
	defaults := New().Options
	o.ChemicalName, o.ChemicalUnits, o.TraceNode = defaults.ChemicalName, defaults.ChemicalUnits, ""
	switch word := strings.ToUpper(p.fields[1]); {
	case word == "NONE":
		o.Quality = NoQuality
	case word == "AGE":
		o.Quality = Age
	case word == "TRACE" || startsWith(word, "TRACE") && p.nodes.has(p.field(2)):
		if p.need(3, "QUALITY TRACE and a node") && p.needNode(p.fields[2], codeNoTraceNode) != nil {
			o.Quality, o.TraceNode = Trace, p.fields[2]
		}
	default:
		units := p.field(2)
		o.Quality = Chemical
		switch {
		case word != "CHEM" && word != "CHEMICAL" && word != "":
			o.ChemicalName = p.fields[1]
		case stemIndex(p.field(3), "NONE", "AGE", "TRACE") >= 0: // as Write puts such a name
			o.ChemicalName = p.fields[3]
		case p.field(3) != "" && !strings.Contains(units, "/"): // CHEMICAL Chlorine mg/L
			o.ChemicalName, units = units, p.fields[3]
		case units != "" && !isConcentration(units): // CHEMICAL Chlorine
			o.ChemicalName, units = units, ""
		}
		o.ChemicalUnits = cmp.Or(units, o.ChemicalUnits)
	}
}

func isConcentration(word string) bool {
	return strings.ContainsAny(word, "/%") || slices.Contains([]string{"ppm", "ppb", "mg", "ug"}, strings.ToLower(word))
}

func (p *parser) readUnbalanced(o *Options) {
	switch p.choice(1, codeOption, "answer", "STOP", "CONTinue") {
	case 0:
		o.ExtraTrials = -1
	case 1:
		o.ExtraTrials = int(min(max(p.number(2, "number of trials", 0), -1), math.MaxInt32))
	}
}

func (p *parser) readHydraulicsFile(o *Options) {
	switch p.choice(1, codeOption, "answer", "USE", "SAVE") {
	case 0:
		o.UseHydraulics, o.SaveHydraulics = p.field(2), ""
	case 1:
		o.UseHydraulics, o.SaveHydraulics = "", p.field(2)
	}
}

func (p *parser) readNumericOption(o *Options) {
	table := o.numeric()
	at := slices.IndexFunc(table, func(option numericOption) bool { return p.opensWith(option.name) })
	if at < 0 {
		names := []string{"UNITS", "HEADLOSS", "QUALITY", "UNBALANCED", "PATTERN", "BACKFLOW", "HYDRAULICS"}
		for _, option := range table {
			names = append(names, firstWord(option.name))
		}
		p.failChoice(0, codeSyntax, "option", names)
		return
	}
	option, what := table[at], strings.ToLower(table[at].name)
	field := 1 + strings.Count(option.name, " ")
	if field > p.last() {
		p.ignore("expected " + strings.ToUpper(option.name) + " and a number")
		return
	}
	value := p.number(field, what, option.value())
	if option.whole != nil {
		value = math.Trunc(min(value, math.MaxInt32))
	}
	switch {
	case option.real == &o.DampLimit:
		o.DampLimit = max(value, 0)
	case !p.checkOption(option, value):
	case option.whole != nil:
		*option.whole = int(value)
	case option.real == &o.Accuracy:
		o.Accuracy = min(max(value, 1e-5), 0.1) // EPANET's bounds for a file
	default:
		*option.real = value
	}
	switch option.real {
	case &o.DemandMultiplier:
		p.multiplierLine = p.at.Line
	case &o.MinimumPressure, &o.RequiredPressure:
		p.pressureLimitsAt = p.at
	case &o.SpecificGravity:
		if !startsWith(p.fields[1], "GRAV") && value != 1 {
			p.warn(codeOption, "%s is read as SPECIFIC GRAVITY, as EPANET reads it",
				quoted(p.fields[0]+" "+p.fields[1]))
		}
	}
}

func firstWord(name string) string {
	word, _, _ := strings.Cut(name, " ")
	return word
}

// opensWith reports whether the line starts with the first word of an option's name.
func (p *parser) opensWith(name string) bool {
	return startsWith(p.fields[0], stemOf(firstWord(name)))
}

// settlePressureLimits lets the default required pressure follow the minimum.
func (p *parser) settlePressureLimits() {
	o := &p.net.Options
	if o.RequiredPressure == leastPressureSpan {
		o.RequiredPressure += o.MinimumPressure
	}
	if p.pressureLimitsAt.Line > 0 {
		p.at = p.pressureLimitsAt
		p.checkPressureLimits(o)
	}
}

func (p *parser) readTime() {
	times := &p.net.Times
	switch {
	case !p.need(2, "a keyword and a time"), startsWith(p.fields[0], "MINI"): // MINIMUM TRAVELTIME has no effect
		return
	case startsWith(p.fields[0], "STAT"):
		setChoice(p, p.last(), &times.Statistic, "statistic", []string{
			"NOne", "AVERAGE", "MINimum", "MAXimum", "RANGE",
		})
		return
	}
	table := times.all()
	at := slices.IndexFunc(table, func(option timeOption) bool { return p.opensWith(option.name) })
	if at < 0 {
		p.failChoice(0, codeOption, "keyword",
			[]string{"DURATION", "HYDRAULIC", "QUALITY", "RULE", "PATTERN", "REPORT", "START", "STATISTIC"})
		return
	}
	if at+1 < len(table) && p.opensWith(table[at+1].name) { // patterns and reports have a step and a start
		which := p.choice(1, codeOption, "keyword", "TIMEstep", "STARt")
		if which < 0 {
			return
		}
		at += which
	}
	field := p.last()
	if field > 1 && p.fields[field] >= "A" && p.fields[field-1] < "A" { // a unit follows the time
		field--
	}
	if seconds, ok := p.seconds(field, codeOption); ok {
		*table[at].seconds = int64(math.Round(seconds))
		times.StartClock %= secondsPerDay
	}
}
