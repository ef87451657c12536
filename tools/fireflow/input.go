package fireflow

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/fire"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/studyflags"
)

const defaultSamples = 200

// newStudy reads the flags and the input.
func newStudy(c *cli.Context) (s *fire.Study, err error) {
	switch {
	case !c.IsSet("min-pressure"):
		return nil, cli.Usagef("give the residual pressure with --min-pressure: 20 psi or 14 m is usual")
	case c.IsSet("max-flow") && c.Float64("max-flow") <= 0:
		return nil, cli.Usagef("--max-flow must be above zero")
	case c.Bool("require") && c.IsSet("shard"):
		return nil, cli.Usagef("--require is for the whole study: give it to --merge")
	case c.Bool("require") && !c.IsSet("needed"):
		return nil, errNothingNeeded
	}
	s = &fire.Study{
		MinPressure: c.Float64("min-pressure"), MaxFlow: c.Float64("max-flow"), SkipDeficient: c.Bool("skip-deficient"),
	}
	if s.Network, s.Time, err = studyflags.OpenIncident(c, 0); err != nil {
		return nil, err
	}
	if options := &s.Network.Options; options.PressureDriven {
		options.PressureDriven = false
		c.Logf("the model is pressure-driven, but here the fire and every demand are drawn in full")
	}
	for _, read := range []func(*cli.Context, *fire.Study) error{readLimits, readHydrants, readUncertainty} {
		if err := read(c, s); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func readLimits(c *cli.Context, s *fire.Study) (err error) {
	var spec limits.Spec
	if err := studyflags.ReadLimits(c, &spec); err != nil {
		return err
	}
	isJudged := func(n inp.Node) bool { return limits.IsCustomer(&n) && !spec.Exempts(&n) }
	if !slices.ContainsFunc(s.Network.Nodes, isJudged) {
		spec.MinPressure = nil // the hydrants still keep it
	}
	if s.Limits, err = spec.Compile(s.Network); err != nil {
		return err
	}
	if set := s.Limits; slices.Max(set.MinRobustness) > 0 || !math.IsInf(slices.Min(set.MaxHead), 1) {
		c.Logf("%s: max_pressure and min_robustness are not used, since they are no limits on a fire",
			c.String("limits"))
		set.MaxHead = slices.Repeat([]float64{math.Inf(1)}, len(set.MaxHead))
	}
	return spec.CheckTags(s.Network)
}

// readHydrants takes those of --nodes, or else of a file of needed flows, or else all junctions.
func readHydrants(c *cli.Context, s *fire.Study) error {
	net, text := s.Network, c.String("needed")
	needed, err := strconv.ParseFloat(text, 64)
	byNode := map[int]float64{}
	switch {
	case text == "":
	case err != nil && strings.Trim(text, "0123456789,.+-") != "":
		if s.Hydrants, err = fire.ReadNeeded(text, net); err != nil {
			return err
		}
		for _, h := range s.Hydrants {
			byNode[h.Node] = h.Needed
		}
	case err != nil || !(needed > 0) || math.IsInf(needed, 0):
		return cli.Usagef("--needed %q: give a flow above zero, such as 1000, or a CSV file", text)
	}
	if s.Hydrants == nil || c.IsSet("nodes") {
		nodes, err := c.Elements("node", net.Junctions(), net.NodeIndex)
		if err != nil {
			return err
		}
		s.Hydrants = nil
		taken := make([]bool, len(net.Nodes))
		for _, node := range nodes {
			if n := &net.Nodes[node]; n.Kind != inp.Junction {
				return cli.Usagef("--nodes: %q is a %s, and a hydrant is at a junction", n.ID, n.Kind)
			}
			if !taken[node] {
				s.Hydrants = append(s.Hydrants, fire.Hydrant{Node: node, Needed: cmp.Or(byNode[node], needed)})
				taken[node] = true
			}
		}
	}
	var unjudged []string
	for _, h := range s.Hydrants {
		if s.MaxFlow > 0 && h.Needed > s.MaxFlow {
			return cli.Usagef("--max-flow %g is below the flow needed at %q, %g",
				s.MaxFlow, net.Nodes[h.Node].ID, h.Needed)
		}
		if h.Needed == 0 && text != "" {
			unjudged = append(unjudged, net.Nodes[h.Node].ID)
		}
	}
	if len(unjudged) > 0 {
		c.Logf("warning: %s gives no needed flow for %s", text, studyflags.Some(unjudged, namedInWarnings))
	}
	return nil
}

func readUncertainty(c *cli.Context, s *fire.Study) (err error) {
	var spec sample.Spec
	if err := studyflags.ReadSampling(c, &spec); err != nil {
		return err
	}
	if !c.IsSet("probability") && studyflags.SetFlag(c, studyflags.Sampling("")) == "" {
		return nil
	}
	if s.Inputs, err = studyflags.Inputs(&spec, s.Network); err != nil {
		return err
	}
	studyflags.WarnOfIdle(c, s.Inputs)
	s.Probability, s.Seed = c.Float64("probability"), c.Seed()
	if s.Probability <= 0 || s.Probability >= 1 {
		return cli.Usagef("--probability %g: give one between 0 and 1, such as 0.95", s.Probability)
	}
	// A quantile needs a sample beyond it, and is steady with ten.
	perSampleBeyond := 1 / min(s.Probability, 1-s.Probability)
	s.Samples = cmp.Or(spec.Samples, max(defaultSamples, int64(math.Round(min(10*perSampleBeyond, sample.MaxSamples)))))
	if float64(s.Samples) < math.Round(perSampleBeyond) {
		return cli.Usagef("-n %d is too few for a probability of %g, which takes at least %.0f",
			s.Samples, s.Probability, perSampleBeyond)
	}
	return nil
}
