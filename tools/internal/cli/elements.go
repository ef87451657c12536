package cli

import (
	"maps"
	"strings"

	"pipewright/internal/suggest"
)

// Elements returns the positions that --nodes or --links names, for the kind "node" or "link", or else all of a count.
func (c *Context) Elements(kind string, count int, newIndex func() map[string]int) ([]int, error) {
	var chosen []int
	flag := kind + "s"
	if !c.IsSet(flag) {
		for i := range count {
			chosen = append(chosen, i)
		}
		return chosen, nil
	}
	index := newIndex()
	for _, value := range c.StringSlice(flag) {
		ids := strings.Split(value, ",")
		if _, isOneID := index[value]; isOneID {
			ids = []string{value}
		}
		for _, id := range ids {
			i, found := index[strings.TrimSpace(id)]
			if !found {
				return nil, Usagef("--%s: the network has no %s %q%s",
					flag, kind, id, suggest.HintOf(id, maps.Keys(index)))
			}
			chosen = append(chosen, i)
		}
	}
	return chosen, nil
}
