package network

import "slices"

// Graph is an undirected multigraph on nodes 0…n-1: the shape of a substrate or
// of a virtual network. It does not change once made.
type Graph struct {
	ends  [][2]int
	first []int // arcs[first[n]:first[n+1]] leave node n
	arcs  []Arc
}

// Arc is a link as seen from one of its ends.
type Arc struct {
	Link int
	To   int // the far end
}

// NewGraph returns the graph whose link l joins ends[l][0] and ends[l][1].
func NewGraph(nodes int, ends [][2]int) *Graph {
	g := &Graph{ends: ends, first: make([]int, nodes+1), arcs: make([]Arc, 2*len(ends))}
	for _, e := range ends {
		g.first[e[0]+1]++
		g.first[e[1]+1]++
	}
	for n := range nodes {
		g.first[n+1] += g.first[n]
	}
	next := slices.Clone(g.first)
	for l, e := range ends {
		for side, n := range e {
			g.arcs[next[n]] = Arc{Link: l, To: e[1-side]}
			next[n]++
		}
	}
	return g
}

// NumNodes returns the number of nodes.
func (g *Graph) NumNodes() int { return len(g.first) - 1 }

// NumLinks returns the number of links.
func (g *Graph) NumLinks() int { return len(g.ends) }

// Ends returns the two nodes of a link, in the order given to [NewGraph].
func (g *Graph) Ends(link int) (from, to int) { return g.ends[link][0], g.ends[link][1] }

// Other returns the end of link that is not node.
func (g *Graph) Other(link, node int) int { return g.ends[link][0] + g.ends[link][1] - node }

// Arcs returns the links at a node, in link order. The slice must not be changed.
func (g *Graph) Arcs(node int) []Arc { return g.arcs[g.first[node]:g.first[node+1]] }

// Components labels each node with its connected component, counted from 0 in
// node order, using only the links for which up is true (all, if up is nil).
func (g *Graph) Components(up func(link int) bool) (labels []int, count int) {
	labels = slices.Repeat([]int{-1}, g.NumNodes())
	stack := make([]int, 0, g.NumNodes())
	for start := range labels {
		if labels[start] >= 0 {
			continue
		}
		labels[start] = count
		for stack = append(stack, start); len(stack) > 0; {
			n := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, a := range g.Arcs(n) {
				if labels[a.To] < 0 && (up == nil || up(a.Link)) {
					labels[a.To] = count
					stack = append(stack, a.To)
				}
			}
		}
		count++
	}
	return labels, count
}

// Path is a sequence of link indices, in order from its first node.
type Path []int

// Visits returns the nodes along p when it starts at from, both ends included.
func (g *Graph) Visits(from int, p Path) []int {
	nodes := append(make([]int, 0, len(p)+1), from)
	for _, l := range p {
		from = g.Other(l, from)
		nodes = append(nodes, from)
	}
	return nodes
}

// Reversed returns p walked from its last node.
func (p Path) Reversed() Path {
	q := slices.Clone(p)
	slices.Reverse(q)
	return q
}

// SharesLink reports whether p and q have a link in common.
func (p Path) SharesLink(q Path) bool {
	return slices.ContainsFunc(p, func(l int) bool { return slices.Contains(q, l) })
}
