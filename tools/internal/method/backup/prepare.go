package backup

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/backup/topology"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
)

// The ways to choose a pair of backup trees.
const (
	AutomaticPairs = "auto"
	AllPairs       = "all"
	SearchedPairs  = "search"
)

// MaxBackupPipes is the size of the largest network for backup trees. Each pipe is a state to simulate.
const MaxBackupPipes = 2_000

// The largest radius of the uncertainty set, and the highest pressure to sweep.
const (
	MaxOmega          = 100
	MaxOutagePressure = 1e5
)

// AddedTag marks the pipes that a [backup] table adds to the network.
const AddedTag = "added"

// trustedPipes returns the IDs of the pipes that an outage condition never closes.
func trustedPipes(s *problem.Spec) map[string]bool {
	trusted := map[string]bool{}
	for _, c := range s.Conditions {
		for _, id := range c.Except {
			trusted[string(id)] = true
		}
	}
	return trusted
}

// Compile is [problem.Compile] for a problem with a [backup] table. It leaves net as it is.
func Compile(spec *problem.Spec, net *inp.Network) (*problem.Problem, error) {
	net, err := prepare(spec, net.Clone())
	if err != nil {
		return nil, err
	}
	return problem.Compile(spec, net)
}

// prepare adds the new pipes to net, and the failure of each pipe to the states of the world.
func prepare(s *problem.Spec, net *inp.Network) (_ *inp.Network, err error) {
	b := s.Backup
	b.Pairs, err = problem.Choose("way", cmp.Or(b.Pairs, AutomaticPairs), AutomaticPairs, AllPairs, SearchedPairs)
	if err != nil {
		return nil, s.Errorf("backup.pairs", "%w", err)
	}
	if len(net.Links)+len(b.Links) > MaxBackupPipes {
		return nil, s.Errorf("backup", "%d links are more than the limit of %d for backup trees",
			len(net.Links)+len(b.Links), MaxBackupPipes)
	}
	b.Pressures = slices.Compact(slices.Sorted(slices.Values(b.Pressures)))
	b.Omegas = slices.Compact(slices.Sorted(slices.Values(b.Omegas)))
	for i, link := range b.Links {
		if err := addLink(net, link); err != nil {
			return nil, s.Errorf(fmt.Sprint("backup.links.", i), "%w", err)
		}
	}
	if err := addOutages(s, net); err != nil {
		return nil, err
	}
	if b.AddProposed {
		for _, p := range topology.New(net).Propose(trustedPipes(s)) {
			link := problem.NewLink{
				ID:     problem.Text(freeLinkID(net, "new")),
				From:   problem.Text(net.Nodes[p.From].ID),
				To:     problem.Text(net.Nodes[p.To].ID),
				Length: p.Length,
			}
			if err := addLink(net, link); err != nil {
				return nil, s.Errorf("backup.add_proposed", "%w", err)
			}
			s.Remarks = append(s.Remarks, fmt.Sprintf("added pipe %s from %s to %s, %g %s long",
				link.ID, link.From, link.To, link.Length, modelio.UnitsOf(&net.Options).Length))
		}
	}
	b.Links, b.AddProposed = nil, false
	return net, nil
}

// freeLinkID returns the stem with the lowest number that is not taken.
func freeLinkID(net *inp.Network, stem string) string {
	index := net.LinkIndex()
	for number := 1; ; number++ {
		if _, taken := index[fmt.Sprint(stem, number)]; !taken {
			return fmt.Sprint(stem, number)
		}
	}
}

// addLink lays a pipe like the widest that it meets, unless the model was written from a design and has it already.
func addLink(net *inp.Network, link problem.NewLink) error {
	from, to, nodes := string(link.From), string(link.To), net.NodeIndex()
	for _, end := range []string{from, to} {
		if _, found := nodes[end]; !found {
			return fmt.Errorf("the network has no node %q%s", end, suggest.HintOf(end, maps.Keys(nodes)))
		}
	}
	id := cmp.Or(string(link.ID), design.FreeID(from+"-"+to, func(string) bool { return false }))
	switch at, taken := net.LinkIndex()[id]; {
	case from == to:
		return fmt.Errorf("the link joins node %s to itself", from)
	case link.Length == 0:
		return fmt.Errorf("the link from %s to %s has no length", from, to)
	case taken && net.Links[at].Tag == AddedTag && net.Links[at].From == from:
		return nil
	case taken:
		return fmt.Errorf("the network already has a link %q: give the new one another id", id)
	}
	meets := func(l *inp.Link) bool { return l.From == from || l.From == to || l.To == from || l.To == to }
	var like *inp.Link
	for i := range net.Links {
		// Where some pipes are marked as yet to be sized, only those are, so this one must be too.
		if l := &net.Links[i]; problem.IsPlaceholder(l) {
			like = l
			break
		} else if l.Kind == inp.Pipe && (like == nil || meets(l) && (!meets(like) || l.Diameter > like.Diameter)) {
			like = l
		}
	}
	if like == nil {
		return fmt.Errorf("the network has no pipe from which %s could take its roughness", id)
	}
	net.Links = append(net.Links, inp.Link{
		ID: id, From: from, To: to, Length: link.Length, Diameter: like.Diameter,
		Roughness: like.Roughness, Tag: AddedTag,
	})
	return net.Validate()
}

// addOutages makes sure of one condition in which each pipe that is not trusted fails in turn.
func addOutages(s *problem.Spec, net *inp.Network) error {
	links := net.LinkIndex()
	for _, id := range s.Backup.Trusted {
		if _, found := links[string(id)]; !found {
			return s.Errorf("backup.trusted", "the network has no link %q%s",
				id, suggest.HintOf(string(id), maps.Keys(links)))
		}
	}
	if len(s.Conditions) == 0 {
		s.Conditions = []problem.Condition{{}}
	}
	isOutage := func(c problem.Condition) bool { return c.EachPipeClosed }
	at := slices.IndexFunc(s.Conditions, isOutage)
	if at < 0 {
		first := &s.Conditions[0]
		first.Name = cmp.Or(first.Name, problem.BaseCondition)
		outage := *first
		outage.Name, outage.EachPipeClosed, outage.Probability, outage.Hours = "outage", true, nil, 0
		at, s.Conditions = len(s.Conditions), append(s.Conditions, outage)
	}
	if slices.ContainsFunc(s.Conditions[at+1:], isOutage) {
		return s.Errorf("conditions",
			"backup trees are sized for one condition with each_pipe_closed, and there are more")
	}
	except := slices.Concat(s.Conditions[at].Except, s.Backup.Trusted)
	s.Conditions[at].Except = slices.Compact(slices.Sorted(slices.Values(except)))
	return nil
}

// outageState returns the state in which backup trees are sized: that of the outages, with no pipe closed.
func outageState(p *problem.Problem) problem.State {
	state := p.States[slices.IndexFunc(p.States, func(s problem.State) bool { return s.Outage != "" })]
	state.Outage = ""
	return state
}

// withOutagePressure returns the problem in which every demand needs a pressure during an outage.
func withOutagePressure(p *problem.Problem, pressure float64) *problem.Problem {
	changed, condition := *p, *outageState(p).Condition
	condition.MinPressure, changed.States = &pressure, slices.Clone(p.States)
	for i := range changed.States {
		if changed.States[i].Outage != "" {
			changed.States[i].Condition = &condition
		}
	}
	return &changed
}
