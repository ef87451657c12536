package problem

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"log"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/fire"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/outage"
	"pipewright/tools/internal/stream"
)

// WorstCases are the keys by which a condition takes its fires or outages from the records of fireflow or
// criticality. Compiling turns them into plain keys, so that the problem's record names no file.
type WorstCases struct {
	HydrantsFrom string `toml:"hydrants_from" json:"-"`
	OutagesFrom  string `toml:"outages_from" json:"-"`
	Worst        *int   `toml:"worst" json:"-"`
	// AllowCutOff isolates the customers that an outage cuts off, and ranks by the others.
	AllowCutOff bool `toml:"allow_cut_off" json:"-"`
}

// takeWorstCases gives a condition its hydrants, or makes one condition of each of its outages. Those after
// the first go to the end of the list, so that the others keep the places by which their lines are known.
func (p *Problem) takeWorstCases() error {
	s := p.Spec
	for i := range len(s.Conditions) {
		c, key := &s.Conditions[i], fmt.Sprint("conditions.", i)
		w := c.WorstCases
		c.WorstCases = WorstCases{}
		var err error
		switch {
		case w == WorstCases{}:
		case w.HydrantsFrom != "" && w.OutagesFrom != "":
			return s.Errorf(key+".outages_from", "give either hydrants_from or outages_from, not both")
		case w.AllowCutOff && w.OutagesFrom == "":
			return s.Errorf(key+".allow_cut_off", "has no meaning without outages_from")
		case valueOr(w.Worst, 1) == 0:
			return s.Errorf(key+".worst", "must be at least 1")
		case w.HydrantsFrom != "":
			key, err = key+".hydrants_from", p.takeFires(c, w)
		case w.OutagesFrom != "":
			key, err = key+".outages_from", p.takeOutages(i, w)
		default:
			return s.Errorf(key+".worst", "has no meaning without hydrants_from or outages_from")
		}
		if err != nil {
			return s.Errorf(key, "%w", err)
		}
	}
	return nil
}

// readCases returns the records of a file. A condition that states no time or minimum takes those of their study.
func readCases[R incident.Record](p *Problem, c *Condition, name string) ([]R, error) {
	data, err := p.Spec.ReadFile(name)
	if err != nil {
		return nil, err
	}
	in, err := stream.NewReader(bytes.NewReader(data), name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }() // it is in memory
	parts, err := incident.Read[R](in)
	if err != nil {
		return nil, err
	}
	whole := &parts[0].Listing
	switch {
	case whole.Shard.Count > 0:
		if whole, err = incident.Merge(parts); err != nil {
			return nil, err
		}
	case len(parts) > 1:
		return nil, fmt.Errorf("%s: a second study begins here; give each a condition of its own", parts[1].Source)
	case parts[0].Source == "":
		return whole.List, nil // records that were picked out of their stream
	}
	if own := modelio.UnitsOf(&p.Base.Options); whole.Units.Flow != own.Flow || whole.Units.Pressure != own.Pressure {
		return nil, fmt.Errorf("%s is in %s and %s, and the network in %s and %s",
			name, whole.Units.Flow, whole.Units.Pressure, own.Flow, own.Pressure)
	}
	if c.At+c.Duration+c.Every == "" {
		c.At = Text(inp.FormatTime(whole.Time))
		if c.Lasts == "" && whole.RepairTime > 0 {
			c.Lasts = Text(inp.FormatTime(whole.RepairTime))
		}
	}
	if c.MinPressure == nil && !c.PressureDriven {
		c.MinPressure = &whole.MinPressure
	}
	return whole.List, nil
}

// takeFires adds the hydrants that lack their needed flow, or the worst so many, unless the condition lists them.
func (p *Problem) takeFires(c *Condition, w WorstCases) error {
	flows, err := readCases[fire.Flow](p, c, w.HydrantsFrom)
	if err != nil {
		return err
	}
	flows = slices.DeleteFunc(flows, func(f fire.Flow) bool { return f.Needed <= 0 })
	if len(flows) == 0 {
		return fmt.Errorf("no hydrant of %s has a needed flow: run fireflow with --needed", w.HydrantsFrom)
	}
	slices.SortStableFunc(flows, func(a, b fire.Flow) int {
		return cmp.Compare(a.Available-a.Needed, b.Available-b.Needed)
	})
	lacking := len(slices.DeleteFunc(slices.Clone(flows), func(f fire.Flow) bool { return f.Lacks() == 0 }))
	count := min(valueOr(w.Worst, lacking), len(flows))
	if count == 0 {
		return fmt.Errorf("every hydrant of %s has its needed flow; worst = N takes those with the least to spare",
			w.HydrantsFrom)
	}
	if count < lacking {
		log.Printf("condition %q takes the worst %d of the %d hydrants that lack their flow", c.Name, count, lacking)
	}
	hydrants := map[string]float64{}
	for _, f := range flows[:count] {
		if _, found := p.nodes[f.Node]; !found {
			return fmt.Errorf("%s is of another network: this one has no node %q", w.HydrantsFrom, f.Node)
		}
		hydrants[f.Node] = f.Needed
	}
	maps.Copy(hydrants, c.Hydrants)
	c.Hydrants = hydrants
	return nil
}

// takeOutages puts a condition for each outage that does harm, or for the worst so many, in the place of one.
func (p *Problem) takeOutages(index int, w WorstCases) error {
	s := p.Spec
	c := s.Conditions[index]
	if c.Hours > 0 || c.EachPipeClosed {
		return errors.New("a series of outages goes with neither hours nor each_pipe_closed")
	}
	outages, err := readCases[outage.Outage](p, &c, w.OutagesFrom)
	if err != nil {
		return err
	}
	outages = outage.Harmful(outages, w.AllowCutOff)
	if len(outages) == 0 {
		return fmt.Errorf("no outage of %s does harm that a design could mend", w.OutagesFrom)
	}
	count := min(valueOr(w.Worst, len(outages)), len(outages))
	if count < len(outages) {
		log.Printf("condition %q takes the worst %d of the %d outages that do harm", c.Name, count, len(outages))
	}
	if err := s.stateProbabilities(); err != nil {
		return err
	}
	c.Probability = new(*s.Conditions[index].Probability / float64(count))
	for n, o := range outages[:count] {
		one, err := p.conditionOf(c, &o, w)
		if err != nil {
			return err
		}
		if n == 0 {
			s.Conditions[index] = one
		} else {
			s.Conditions = append(s.Conditions, one)
		}
	}
	return nil
}

// stateProbabilities writes out the share of each condition that has none, so that more conditions do not change it.
func (s *Spec) stateProbabilities() error {
	given := make([]*float64, len(s.Conditions))
	for i := range given {
		given[i] = s.Conditions[i].Probability
	}
	chances, err := shareOut(given)
	for i := range chances {
		s.Conditions[i].Probability = &chances[i]
	}
	return err
}

// conditionOf adds an outage to a condition.
func (p *Problem) conditionOf(c Condition, o *outage.Outage, w WorstCases) (Condition, error) {
	closed := o.Links
	if len(o.Closed) > 0 {
		closed = o.Closed
	}
	if len(closed) == 0 {
		return c, fmt.Errorf("outage %q of %s closes no link", o.ID, w.OutagesFrom)
	}
	c.Name, c.Closed, c.Isolated = c.Name+":"+cmp.Or(o.ID, closed[0]), slices.Clone(c.Closed), slices.Clone(c.Isolated)
	for _, id := range closed {
		if _, found := p.links[id]; !found {
			return c, fmt.Errorf("%s is of another network: this one has no link %q", w.OutagesFrom, id)
		}
		c.Closed = append(c.Closed, Text(id))
	}
	switch {
	case len(o.CutOff) == 0:
	case w.AllowCutOff:
		for _, id := range o.CutOff {
			c.Isolated = append(c.Isolated, Text(id))
		}
		log.Printf("condition %q leaves out the customers that it cuts off: %s", c.Name, ListIDs(o.CutOff))
	case slices.ContainsFunc(o.Nodes, func(id string) bool { return slices.Contains(o.CutOff, id) }):
		return c, fmt.Errorf("segment %s has customers of its own, whom no design can serve while it is shut: "+
			"set allow_cut_off = true", o.ID)
	}
	return c, nil
}
