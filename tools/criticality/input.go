package criticality

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/outage"
	"pipewright/tools/internal/studyflags"
)

// newStudy reads the flags and the input.
func newStudy(c *cli.Context) (s *outage.Study, err error) {
	s = &outage.Study{}
	if c.IsSet("repair-time") {
		if s.RepairTime, err = c.Seconds("repair-time"); err != nil {
			return nil, err
		}
	}
	if s.Network, s.Time, err = studyflags.OpenIncident(c, s.RepairTime); err != nil {
		return nil, err
	}
	if err := readPressures(c, &s.Network.Options); err != nil {
		return nil, err
	}
	if s.Cases, err = readCases(c, s.Network); err != nil {
		return nil, err
	}
	return s, readBreaks(c, s)
}

// readPressures makes a model pressure-driven.
func readPressures(c *cli.Context, o *inp.Options) error {
	const leastRange = 0.1 // as in EPANET
	if !o.PressureDriven {
		o.PressureDriven, o.MinimumPressure = true, 0
		if !c.IsSet("min-pressure") {
			return cli.Usagef("give with --min-pressure the pressure at which a customer is served in full")
		}
	}
	if c.IsSet("min-pressure") {
		o.RequiredPressure = c.Float64("min-pressure")
	}
	if c.IsSet("zero-flow-pressure") {
		o.MinimumPressure = c.Float64("zero-flow-pressure")
	}
	if o.MinimumPressure < 0 || o.RequiredPressure < o.MinimumPressure+leastRange {
		return cli.Usagef("--min-pressure, %g, must be at least %g above --zero-flow-pressure, "+
			"%g, which cannot be negative",
			o.RequiredPressure, leastRange, o.MinimumPressure)
	}
	return nil
}

func readCases(c *cli.Context, net *inp.Network) (cases []outage.Case, err error) {
	if !c.IsSet("valves") {
		cases = outage.OfLinks(net)
	} else if valves, err := outage.ReadValves(c.String("valves"), net); err == nil {
		cases = outage.OfSegments(net, valves)
	} else {
		return nil, err
	}
	if !c.IsSet("links") {
		return cases, nil
	}
	links, err := c.Elements("link", len(net.Links), net.LinkIndex)
	chosen := make([]bool, len(net.Links))
	for _, link := range links {
		chosen[link] = true
	}
	return slices.DeleteFunc(cases, func(o outage.Case) bool {
		return !slices.ContainsFunc(o.Links, func(link int) bool { return chosen[link] })
	}), err
}

func readBreaks(c *cli.Context, s *outage.Study) error {
	var rate *float64
	if c.IsSet("break-rate") {
		rate = new(c.Float64("break-rate"))
	}
	switch {
	case rate == nil && !c.IsSet("break-rates"):
		return nil
	case rate != nil && *rate < 0:
		return cli.Usagef("--break-rate cannot be negative")
	case s.RepairTime == 0:
		return cli.Usagef("break rates give a volume a year, which needs --repair-time")
	}
	breaks := outage.NewBreaks(s.Network, rate)
	if c.IsSet("break-rates") {
		if err := breaks.Read(c.String("break-rates"), s.Network); err != nil {
			return err
		}
	}
	var unknown []string
	for _, link := range breaks.Assign(s.Cases) {
		unknown = append(unknown, s.Network.Links[link].ID)
	}
	if len(unknown) > 0 {
		c.Logf("these links have no break rate, and add nothing to the year: %s",
			studyflags.Some(unknown, namedInWarnings))
	}
	return nil
}
