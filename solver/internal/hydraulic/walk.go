package hydraulic

// walker finds the nodes that are joined to one another.
type walker struct {
	*Topology
	reached []bool
	queue   []int32 // every node reached, in order
}

func newWalker(t *Topology) walker {
	return walker{t, make([]bool, t.nodes()), make([]int32, 0, t.nodes())}
}

func (w *walker) restart() {
	clear(w.reached)
	w.queue = w.queue[:0]
}

// fromFixedHeads starts afresh and walks from every tank and reservoir.
func (w *walker) fromFixedHeads(blocked []bool) {
	w.restart()
	for node := w.Junctions; node < w.nodes(); node++ {
		w.reach(int32(node))
	}
	w.spread(0, blocked)
}

// from walks from a node not yet reached and returns all that it adds.
func (w *walker) from(node int32, blocked []bool) []int32 {
	first := len(w.queue)
	w.reach(node)
	w.spread(first, blocked)
	return w.queue[first:]
}

func (w *walker) reach(node int32) {
	w.reached[node] = true
	w.queue = append(w.queue, node)
}

// spread crosses every link that is not blocked; nil blocks none.
func (w *walker) spread(next int, blocked []bool) {
	for ; next < len(w.queue); next++ {
		node := w.queue[next]
		for _, k := range w.LinksAt(int(node)) {
			if other := w.Across(k, node); !w.reached[other] && (blocked == nil || !blocked[k]) {
				w.reach(other)
			}
		}
	}
}
