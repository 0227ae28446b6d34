package paths

import (
	"cmp"
	"slices"

	"github.com/holdfast/holdfast/network"
)

// Disjoint returns k link-disjoint paths of least total weight between two
// different nodes, lightest first, and that total. Where fewer exist it returns
// as many as there are. It sends one unit of flow at a time along the shortest
// residual path (Suurballe's method), in O(k m log n).
func (f *Finder) Disjoint(from, to, k int, w Weight) ([]network.Path, float64) {
	g := f.graph
	head := slices.Repeat([]int{-1}, g.NumLinks()) // the node that a link's flow enters
	potential := make([]float64, g.NumNodes())
	reduced := func(a network.Arc) float64 {
		tail := g.Other(a.Link, a.To)
		var step float64
		switch head[a.Link] {
		case a.To:
			return Closed
		case tail:
			step = -w(network.Arc{Link: a.Link, To: tail})
		default:
			step = w(a)
		}
		return max(0, step+potential[a.To]-potential[tail])
	}
	units := 0
	for ; units < k && from != to; units++ {
		p, weight, ok := f.Shortest(from, to, reduced)
		if !ok {
			break
		}
		for n := range potential {
			potential[n] += min(f.best[n].weight, weight)
		}
		at := from
		for _, l := range p {
			at = g.Other(l, at)
			if head[l] < 0 {
				head[l] = at
			} else {
				head[l] = -1
			}
		}
	}
	return f.decompose(head, from, to, units, w)
}

// decompose takes the paths out of a flow, and uses up head.
func (f *Finder) decompose(head []int, from, to, units int, w Weight) ([]network.Path, float64) {
	found, total := make([]network.Path, 0, units), 0.0
	for range units {
		p, weight, _ := f.Shortest(from, to, func(a network.Arc) float64 {
			if head[a.Link] != a.To {
				return Closed
			}
			return w(a)
		})
		for _, l := range p {
			head[l] = -1
		}
		found, total = append(found, p), total+weight
	}
	slices.SortStableFunc(found, func(p, q network.Path) int {
		return cmp.Compare(Weigh(f.graph, from, p, w), Weigh(f.graph, from, q, w))
	})
	return found, total
}

// Weigh returns the weight of p when it starts at from.
func Weigh(g *network.Graph, from int, p network.Path, w Weight) float64 {
	total := 0.0
	for _, l := range p {
		from = g.Other(l, from)
		total += w(network.Arc{Link: l, To: from})
	}
	return total
}
