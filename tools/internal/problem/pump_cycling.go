package problem

import (
	"math"
	"slices"
)

// Cycling limits how often a pump starts and stops.
type Cycling struct {
	MaxStarts       int   // in a day, counted round the clock
	MinRun, MinRest int64 // seconds
}

var unlimited = Cycling{MaxStarts: math.MaxInt32}

// IsLimited reports whether there is any limit.
func (c Cycling) IsLimited() bool { return c != unlimited }

func (p *Problem) readCycling(b *bank, key string) error {
	b.cycling.MaxStarts = min(valueOr(b.MaxStarts, unlimited.MaxStarts), unlimited.MaxStarts)
	for _, limit := range []struct {
		key     string
		text    Text
		seconds *int64
	}{{".min_run", b.MinRun, &b.cycling.MinRun}, {".min_rest", b.MinRest, &b.cycling.MinRest}} {
		if limit.text == "" {
			continue
		}
		seconds, err := p.seconds(key+limit.key, limit.text)
		if err != nil {
			return err
		}
		if seconds >= day {
			return p.Spec.Errorf(key+limit.key, "must be less than a day; a bare number is hours")
		}
		*limit.seconds = seconds
	}
	if b.cycling.IsLimited() && !slices.ContainsFunc(p.States, func(s State) bool { return s.LimitsCycling() }) {
		return p.Spec.Errorf(key, "the limits on starts, runs and rests apply to nothing: they need an ordinary period")
	}
	return nil
}

// LimitsCycling reports whether the limits on starts, runs and rests hold in a state. They do not in an emergency.
func (s *State) LimitsCycling() bool {
	return s.Duration > 0 && !s.Condition.IsEvent() && !s.Condition.AllPumps
}

// Cyclings returns the limits of the pumps that have any, by ID. Of two tables, the stricter holds.
func (p *Problem) Cyclings() map[string]Cycling {
	limits := map[string]Cycling{}
	for _, b := range choicesOf[*bank](p) {
		for i := 0; i < len(b.pumps) && b.cycling.IsLimited(); i++ {
			c := b.cycling
			if other, listed := limits[b.pumps[i]]; listed {
				c = Cycling{
					min(c.MaxStarts, other.MaxStarts), max(c.MinRun, other.MinRun), max(c.MinRest, other.MinRest),
				}
			}
			limits[b.pumps[i]] = c
		}
	}
	return limits
}
