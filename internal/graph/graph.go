// Package graph is the adjacency structure of a network: the links that meet at each node.
package graph

// Index is the type in which a caller numbers nodes and links.
type Index interface{ int | int32 }

// Graph is an undirected multigraph in compressed rows. It is immutable.
type Graph[I Index] struct {
	From, To []I // the two nodes of each link

	first []I // by node: where its links start in links
	links []I
}

// New lists the links at each node, by rising number. It keeps from and to, which must not change.
// A link from a node to itself is listed nowhere, nor is one that keep refuses. A nil keep refuses none.
func New[I Index](nodes int, from, to []I, keep func(link int) bool) Graph[I] {
	listed := func(link int) bool { return from[link] != to[link] && (keep == nil || keep(link)) }
	// A counting sort. Counts stand two places on, so that filling leaves each start in its own place.
	first := make([]I, nodes+2)
	for link := range from {
		if listed(link) {
			first[from[link]+2]++
			first[to[link]+2]++
		}
	}
	for node := range nodes {
		first[node+2] += first[node+1]
	}
	links := make([]I, first[nodes+1])
	for link := range from {
		if !listed(link) {
			continue
		}
		for _, node := range [2]I{from[link], to[link]} {
			links[first[node+1]] = I(link)
			first[node+1]++
		}
	}
	return Graph[I]{From: from, To: to, first: first[:nodes+1], links: links}
}

// Nodes returns the number of nodes.
func (g *Graph[I]) Nodes() int { return len(g.first) - 1 }

// LinksAt returns the links that end at a node. The caller must not change them.
func (g *Graph[I]) LinksAt(node int) []I { return g.links[g.first[node]:g.first[node+1]] }

// Across returns the node at the other end of a link from the given one.
func (g *Graph[I]) Across(link, node I) I { return g.From[link] + g.To[link] - node }

// Spread searches breadth first from the nodes in queue. It calls cross for each link at each node of the
// queue, and appends the node beyond if cross returns true, which it must not do for ever. It returns the queue.
func (g *Graph[I]) Spread(queue []I, cross func(link, from, to I) bool) []I {
	for i := 0; i < len(queue); i++ {
		from := queue[i]
		for _, link := range g.LinksAt(int(from)) {
			if to := g.Across(link, from); cross(link, from, to) {
				queue = append(queue, to)
			}
		}
	}
	return queue
}
