// Package generate makes random instances with the publications' settings: one
// file for each problem, on the pieces in this one.
package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/holdfast/holdfast/instances"
)

// Source is a substrate and the requests that go with it.
type Source struct {
	Substrate instances.Substrate
	Count     int // how many requests an instance gets
	// Next draws a request, which needs no id. Unless the problem is a batch, it
	// can be called for ever.
	Next func() instances.Request
}

// Size has the settings that every generator takes.
type Size struct {
	Nodes    int `json:"nodes" min:"2" max:"100000" help:"substrate nodes, when no topology is given"`
	Links    int `json:"links" min:"0" max:"1000000" help:"substrate links, when no topology is given; 0 for the usual number per node"`
	Requests int `json:"requests" min:"1" max:"1000000" help:"requests"`
}

// substrate returns a copy of the topology whose nodes and links may be filled
// in or, without one, a random topology.
func (s Size) substrate(rng *rand.Rand, topology *instances.Substrate, linksPerNode float64) (instances.Substrate, error) {
	if topology == nil {
		random, err := instances.RandomTopology(rng, s.Nodes, linkCount(s.Links, s.Nodes, linksPerNode))
		if err != nil {
			return instances.Substrate{}, err
		}
		topology = random
	}
	c := *topology
	c.Nodes, c.Links = slices.Clone(c.Nodes), slices.Clone(c.Links)
	return c, nil
}

// linkCount returns given or, if that is 0, perNode links for each node, as far
// as a connected simple graph allows.
func linkCount(given, nodes int, perNode float64) int {
	if given > 0 {
		return given
	}
	return min(max(int(math.Round(perNode*float64(nodes))), nodes-1), nodes*(nodes-1)/2)
}

// fill sets a field that the topology left open.
func fill[T any](field **T, value T) {
	if *field == nil {
		*field = &value
	}
}

// between draws a whole number from lo to hi, both included.
func between(rng *rand.Rand, lo, hi int) int { return lo + rng.IntN(hi-lo+1) }

// ordered reports settings min_NAME and max_NAME that are the wrong way round.
func ordered[T int | float64](name string, lo, hi T) error {
	if lo > hi {
		return fmt.Errorf("min_%s (%v) is above max_%s (%v)", name, lo, name, hi)
	}
	return nil
}

// fitsOn reports a virtual network that no connected simple graph has, or that
// has more nodes than the substrate.
func fitsOn(s *instances.Substrate, nodes, links int) error {
	if nodes > len(s.Nodes) {
		return fmt.Errorf("%d virtual nodes do not fit on %d substrate nodes", nodes, len(s.Nodes))
	}
	if most := nodes * (nodes - 1) / 2; links < nodes-1 || links > most {
		return fmt.Errorf("%d virtual nodes take %d to %d virtual links, not %d", nodes, nodes-1, most, links)
	}
	return nil
}

// connectedPairs draws the links of a connected simple graph: a random tree,
// then random further pairs. The sizes must pass [fitsOn].
func connectedPairs(rng *rand.Rand, nodes, links int) [][2]int {
	var pairs [][2]int
	order := rng.Perm(nodes)
	for i := 1; i < nodes; i++ {
		pairs = append(pairs, [2]int{order[rng.IntN(i)], order[i]})
	}
	return addPairs(rng, nodes, links, pairs)
}

// addPairs adds random pairs that are not yet joined until there are links of
// them, and sorts them.
func addPairs(rng *rand.Rand, nodes, links int, pairs [][2]int) [][2]int {
	joined := map[[2]int]bool{}
	for i, p := range pairs {
		pairs[i] = [2]int{min(p[0], p[1]), max(p[0], p[1])}
		joined[pairs[i]] = true
	}
	for len(pairs) < links {
		if p := [2]int{rng.IntN(nodes), rng.IntN(nodes)}; p[0] < p[1] && !joined[p] {
			pairs, joined[p] = append(pairs, p), true
		}
	}
	slices.SortFunc(pairs, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return pairs
}

// virtualNetwork returns the request with nodes v0, v1… and a link for each pair.
func virtualNetwork(nodes int, pairs [][2]int, bandwidth func() float64) instances.Request {
	var r instances.Request
	for v := range nodes {
		r.Nodes = append(r.Nodes, instances.VirtualNode{ID: fmt.Sprintf("v%d", v)})
	}
	for _, p := range pairs {
		from, to := r.Nodes[p[0]].ID, r.Nodes[p[1]].ID
		r.Links = append(r.Links, instances.VirtualLink{ID: from + "-" + to, From: from, To: to, Bandwidth: bandwidth()})
	}
	return r
}

// locator draws candidates for virtual nodes.
type locator struct {
	substrate  *instances.Substrate
	neighbours [][]int
}

func newLocator(s *instances.Substrate) *locator {
	index := make(map[string]int, len(s.Nodes))
	for n := range s.Nodes {
		index[s.Nodes[n].ID] = n
	}
	l := &locator{substrate: s, neighbours: make([][]int, len(s.Nodes))}
	for i := range s.Links {
		from, to := index[s.Links[i].From], index[s.Links[i].To]
		l.neighbours[from], l.neighbours[to] = append(l.neighbours[from], to), append(l.neighbours[to], from)
	}
	return l
}

// nearby gives each node of r a random substrate node of its own, and that
// node's neighbours, as candidates.
func (l *locator) nearby(rng *rand.Rand, r *instances.Request) {
	for v, centre := range rng.Perm(len(l.substrate.Nodes))[:len(r.Nodes)] {
		r.Nodes[v].Candidates = l.ids(append([]int{centre}, l.neighbours[centre]...))
	}
}

// scattered gives each node of r count random candidates, one of them its own.
func (l *locator) scattered(rng *rand.Rand, r *instances.Request, count int) {
	total := len(l.substrate.Nodes)
	for v, own := range rng.Perm(total)[:len(r.Nodes)] {
		others := slices.DeleteFunc(rng.Perm(total), func(n int) bool { return n == own })
		r.Nodes[v].Candidates = l.ids(append(others[:min(count, total)-1], own))
	}
}

func (l *locator) ids(nodes []int) []string {
	slices.Sort(nodes)
	var ids []string
	for _, n := range slices.Compact(nodes) {
		ids = append(ids, l.substrate.Nodes[n].ID)
	}
	return ids
}
