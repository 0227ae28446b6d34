package paths_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	gonumpath "gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/holdfast/holdfast/internal/testkit"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/paths"
)

// randomGraph has parallel, free and closed links, and many ties.
func randomGraph(rng *rand.Rand, nodes, links int) (*network.Graph, []float64) {
	ends, weights := make([][2]int, links), make([]float64, links)
	for l := range ends {
		ends[l], weights[l] = [2]int(rng.Perm(nodes)), testkit.Pick(rng, 0, 1, 1, 1, 2, 3, paths.Closed)
	}
	return network.NewGraph(nodes, ends), weights
}

// inOrder lists the open simple paths by weight, hops and link order.
func inOrder(g *network.Graph, from, to int, w paths.Weight) []network.Path {
	weigh := func(p network.Path) float64 { return paths.Weigh(g, from, p, w) }
	all := slices.DeleteFunc(testkit.SimplePaths(g, from, to), func(p network.Path) bool { return weigh(p) == paths.Closed })
	slices.SortFunc(all, func(p, q network.Path) int {
		return cmp.Or(cmp.Compare(weigh(p), weigh(q)), len(p)-len(q), slices.Compare(p, q))
	})
	return all
}

func TestRankedAndShortestMatchEnumeration(t *testing.T) {
	for seed := range 300 {
		rng := testkit.Rand(seed)
		g, weights := randomGraph(rng, 6, 11)
		tolls := []float64{0, 0, float64(seed % 3), 0, 1, 0}
		w := func(a network.Arc) float64 { return weights[a.Link] + tolls[a.To] }
		want := inOrder(g, 0, 5, w)
		if got := paths.KShortest(g, 0, 5, 1000, w); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		finder := paths.NewFinder(g)
		p, _, ok := finder.Shortest(0, 5, w)
		if ok != (len(want) > 0) || ok && !slices.Equal(p, want[0]) || !slices.Equal(finder.TreeTo(w, 5).PathFrom(0), p) {
			t.Fatalf("seed %d: shortest is %v, want the first of %v", seed, p, want)
		}
	}
}

func TestRoundingDoesNotBreakTies(t *testing.T) {
	g := network.NewGraph(3, [][2]int{{0, 1}, {1, 2}, {0, 2}})
	if p, _, _ := paths.NewFinder(g).Shortest(0, 2, paths.ByLink([]float64{0.1, 0.7, 0.8})); len(p) != 1 {
		t.Errorf("0.1 + 0.7 beat 0.8: %v", p)
	}
}

func TestDistancesMatchGonum(t *testing.T) {
	rng := testkit.Rand(1)
	g, weights := randomGraph(rng, 200, 400)
	theirs := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for l := range weights {
		weights[l] = rng.Float64()
		from, to := g.Ends(l)
		if old, _ := theirs.Weight(int64(from), int64(to)); weights[l] < old {
			theirs.SetWeightedEdge(theirs.NewWeightedEdge(simple.Node(from), simple.Node(to), weights[l]))
		}
	}
	want := gonumpath.DijkstraFrom(simple.Node(0), theirs)
	for n, got := range paths.NewFinder(g).TreeTo(paths.ByLink(weights), 0).Distance {
		if math.Abs(got-want.WeightTo(int64(n))) > 1e-9 {
			t.Errorf("node %d: %v, want %v", n, got, want.WeightTo(int64(n)))
		}
	}
}

// lightestSet returns the least weight of k disjoint paths among all.
func lightestSet(all []network.Path, k int, weigh func(network.Path) float64) float64 {
	if k == 0 {
		return 0
	}
	least := paths.Closed
	for i, p := range all {
		least = min(least, weigh(p)+lightestSet(slices.DeleteFunc(slices.Clone(all[i+1:]), p.SharesLink), k-1, weigh))
	}
	return least
}

func TestDisjointMatchesEnumeration(t *testing.T) {
	for seed := range 400 {
		g, weights := randomGraph(testkit.Rand(seed), 6, 12)
		w, k := paths.ByLink(weights), 2+seed%2
		all, weigh := inOrder(g, 0, 5, w), func(p network.Path) float64 { return paths.Weigh(g, 0, p, w) }
		found, total := paths.NewFinder(g).Disjoint(0, 5, k, w)
		if len(found) < k && lightestSet(all, len(found)+1, weigh) != paths.Closed {
			t.Fatalf("seed %d: only %d paths", seed, len(found))
		}
		if want := lightestSet(all, len(found), weigh); total != want || lightestSet(found, len(found), weigh) != want {
			t.Fatalf("seed %d: %v weigh %v, want %v", seed, found, total, want)
		}
		for _, p := range found {
			if !slices.ContainsFunc(all, func(q network.Path) bool { return slices.Equal(p, q) }) {
				t.Fatalf("seed %d: %v is no simple path", seed, p)
			}
		}
	}
}

// The shortest path, 0-1-2-3, is a trap: no second path is disjoint from it.
func ExampleFinder_Disjoint() {
	g := network.NewGraph(4, [][2]int{{0, 1}, {1, 2}, {2, 3}, {0, 2}, {1, 3}})
	pair, total := paths.NewFinder(g).Disjoint(0, 3, 2, paths.ByLink([]float64{1, 1, 1, 3, 4}))
	fmt.Println(g.Visits(0, pair[0]), g.Visits(0, pair[1]), total)
	// Output: [0 2 3] [0 1 3] 9
}
