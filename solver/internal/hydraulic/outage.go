package hydraulic

import "slices"

// outages are the links that are out of service. They are closed while the network is
// balanced. Between steps they show the state that the controls have given them, so that
// controls and rules go on as if nothing had happened.
type outages struct {
	links     []int32
	commanded []linkState // of each link, while it is closed
}

// SetInService takes a link out of service, or returns it, before a step.
func (p *Plant) SetInService(link int, inService bool) {
	if p.outOfService[link] != inService {
		return
	}
	p.reopenOutages()
	p.outOfService[link] = !inService
	if o := &p.outages; inService {
		o.links = slices.DeleteFunc(o.links, func(k int32) bool { return int(k) == link })
	} else {
		o.links = append(o.links, int32(link))
	}
}

func (p *Plant) closeOutages() {
	o := &p.outages
	for _, k := range o.links[len(o.commanded):] {
		o.commanded = append(o.commanded, p.stateOf(k))
	}
	for _, k := range o.links {
		p.Status[k], p.Held[k] = Closed, followsSetting(p.Kind[k])
	}
}

func (p *Plant) reopenOutages() {
	o := &p.outages
	for i, state := range o.commanded {
		p.setState(o.links[i], state)
	}
	o.commanded = o.commanded[:0]
}

func (p *Plant) endOutages() {
	o := &p.outages
	for _, k := range o.links {
		p.outOfService[k] = false
	}
	o.links, o.commanded = o.links[:0], o.commanded[:0]
}

func (e *Engine) isOutOfService(k int32) bool { return e.outOfService != nil && e.outOfService[k] }

func (e *Engine) stateOf(k int32) linkState { return linkState{e.Setting[k], e.Status[k], e.Held[k]} }

func (e *Engine) setState(k int32, s linkState) {
	e.Setting[k], e.Status[k], e.Held[k] = s.setting, s.status, s.held
}
