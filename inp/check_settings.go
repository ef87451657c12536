package inp

import "strings"

func (c *checker) checkSettings() {
	n, o := c.net, &c.net.Options
	c.about("options", "")
	known(c, "flow unit", o.FlowUnits, flowNames)
	known(c, "pressure unit", o.PressureUnits, pressureNames)
	known(c, "head loss formula", o.HeadLoss, headLossNames)
	known(c, "quality analysis", o.Quality, qualityNames)
	for _, option := range o.numeric() {
		c.checkOption(option, option.value())
	}
	c.checkPressureLimits(o)
	if o.Quality == Trace {
		c.needNode(o.TraceNode, codeNoTraceNode)
	}

	c.about("times", "")
	known(c, "statistic", n.Times.Statistic, statisticNames)
	for _, option := range n.Times.all() {
		c.checkTime(strings.ToLower(option.name), float64(*option.seconds))
	}

	c.about("energy", "")
	c.positive(codeEnergy, "efficiency", n.Energy.Efficiency)
	c.notNegative(codeEnergy, "price", n.Energy.Price)
	c.notNegative(codeOption, "demand charge", n.Energy.DemandCharge)
	c.needPattern(n.Energy.PricePattern)

	c.about("reactions", "")
	r := n.Reactions
	c.checkWallOrder(r.WallOrder)
	for _, value := range [...]float64{
		r.BulkOrder, r.TankOrder, r.Bulk, r.Wall, r.LimitingPotential, r.RoughnessCorrelation,
	} {
		c.isFinite("an order or a coefficient", value)
	}
}

func (c *checker) checkOption(option numericOption, value float64) bool {
	switch what := strings.ToLower(option.name); {
	case option.zeroIsOK:
		return c.notNegative(codeOption, what, value)
	case option.name == "RQTOL":
		return c.require(0 < value && value < 1, codeOption, what, value, "lie between 0 and 1")
	default:
		return c.positive(codeOption, what, value)
	}
}

func (c *checker) checkPressureLimits(o *Options) {
	if o.RequiredPressure-o.MinimumPressure < leastPressureSpan*(1-1e-6) {
		c.fail(codePressureLimits, "", "required pressure %g must be at least %g above minimum pressure %g",
			o.RequiredPressure, leastPressureSpan, o.MinimumPressure)
	}
}

func (c *checker) checkTime(what string, seconds float64) bool {
	return c.require(0 <= seconds && seconds <= longestTime, codeOption, what, seconds,
		"lie from 0 s to a thousand years")
}

func (c *checker) checkWallOrder(order float64) bool {
	return c.require(order == 0 || order == 1, codeOption, "wall reaction order", order, "be 0 or 1")
}
