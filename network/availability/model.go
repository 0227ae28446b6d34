package availability

import (
	"slices"

	"github.com/holdfast/holdfast/network"
)

// Model says how the nodes and links of a substrate fail. Nodes always fail
// independently. Prepare a model once per substrate: it does not change, and
// any number of goroutines may share it.
//
// Methods without an error result take indices on trust, as slices do.
type Model struct {
	graph  *network.Graph
	nodes  []float64
	links  []element
	groups []*group
}

// Independent returns the model in which every element fails on its own, with
// its stated unavailability. It ignores the substrate's correlations, and so
// is also the view of a method that is unaware of them.
func Independent(s *network.Substrate) *Model {
	m := &Model{graph: s.Graph(), nodes: make([]float64, len(s.Nodes)), links: make([]element, len(s.Links))}
	for n := range s.Nodes {
		m.nodes[n] = s.Nodes[n].Unavailability
	}
	for l := range s.Links {
		m.links[l].down = s.Links[l].Unavailability
	}
	return m
}

// Correlated returns the model with the substrate's correlations. Links that
// they tie together follow the stationary distribution of a Markov chain, which
// their rates alone decide; all else is as in [Independent]. It is an error if
// such a link has no rates, or if more than [MaxGroup] are tied together.
func Correlated(s *network.Substrate) (*Model, error) {
	groups, err := correlatedGroups(s)
	if err != nil {
		return nil, err
	}
	m := Independent(s)
	m.groups = groups
	for _, g := range groups {
		for i, l := range g.links {
			m.links[l] = element{down: g.anyDown[1<<i], group: g, bit: i}
		}
	}
	return m, nil
}

// Link returns the probability that link l is down, whatever the others do.
func (m *Model) Link(l int) float64 { return m.links[l].down }

// Groups returns the sets of links that depend on one another, each ascending,
// in order of their first links. A link in none fails independently.
func (m *Model) Groups() [][]int {
	groups := make([][]int, len(m.groups))
	for i, g := range m.groups {
		groups[i] = slices.Clone(g.links)
	}
	return groups
}

// NodeWeights returns the [Weight] of every node, in a new slice.
func (m *Model) NodeWeights() []float64 {
	weights := make([]float64, len(m.nodes))
	for n, u := range m.nodes {
		weights[n] = Weight(u)
	}
	return weights
}

// LinkWeights returns the [Weight] of every link, in a new slice. Their sum
// over a set of links is its weight only if no two are of one group.
func (m *Model) LinkWeights() []float64 {
	weights := make([]float64, len(m.links))
	for l := range m.links {
		weights[l] = Weight(m.links[l].down)
	}
	return weights
}

// LinkWeightFloors returns weights whose sum over any set of links is at most
// the [Weight] of [Model.AnyDown] for that set, up to rounding. A shortest path
// or tree under them is a valid bound under correlations. A floor is at least the
// weight of the link's own failures, and outside groups it is the link's weight.
func (m *Model) LinkWeightFloors() []float64 {
	weights := m.LinkWeights()
	for _, g := range m.groups {
		for i, l := range g.links {
			weights[l] = g.floors[i]
		}
	}
	return weights
}

// AnyDown returns the probability that at least one of the nodes and links is
// down: the unavailability of whatever needs them all. Repeats count once.
func (m *Model) AnyDown(nodes, links []int) float64 {
	down := 0.0
	for i, n := range nodes {
		if !slices.Contains(nodes[:i], n) {
			down = either(down, m.nodes[n])
		}
	}
	for i := range links {
		if link, set, first := m.gather(links, i); first && link.group != nil {
			down = either(down, link.group.anyDown[set])
		} else if first {
			down = either(down, link.down)
		}
	}
	return down
}

// AllDown returns the probability that all the links are down at once. Repeats count once.
func (m *Model) AllDown(links ...int) float64 {
	down := 1.0
	for i := range links {
		if link, set, first := m.gather(links, i); first && link.group != nil {
			down *= link.group.allDown[set]
		} else if first {
			down *= link.down
		}
	}
	return down
}

// gather reports whether links[i] is the first mention of that link and of its
// group, and then returns the set of the group's links that the list holds.
func (m *Model) gather(links []int, i int) (link *element, set int, first bool) {
	link = &m.links[links[i]]
	if link.group == nil {
		return link, 0, !slices.Contains(links[:i], links[i])
	}
	for j, l := range links {
		if m.links[l].group == link.group {
			if j < i {
				return link, 0, false
			}
			set |= 1 << m.links[l].bit
		}
	}
	return link, set, true
}

// Scope says which nodes of a path count, beside its links.
type Scope uint8

// The scopes of [Model.Path].
const (
	LinksOnly  Scope = iota // no nodes
	InnerNodes              // all but its two ends
	AllNodes                // its ends too
)

// Path returns the unavailability of the simple path p, which starts at node from.
func (m *Model) Path(from int, p network.Path, scope Scope) float64 {
	down := m.AnyDown(nil, p)
	if scope == LinksOnly {
		return down
	}
	if scope == AllNodes {
		down = either(down, m.nodes[from])
	}
	for i, l := range p {
		from = m.graph.Other(l, from)
		if scope == AllNodes || i < len(p)-1 {
			down = either(down, m.nodes[from])
		}
	}
	return down
}
