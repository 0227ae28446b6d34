package paths_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/paths"
)

// rankedByEnumeration lists the simple paths from node 0 to node 1 in the package's order.
func rankedByEnumeration(g *network.Graph, w paths.Weight) []network.Path {
	var all []network.Path
	var walk func(visited []int, p network.Path)
	walk = func(visited []int, p network.Path) {
		at := visited[len(visited)-1]
		if at == 1 {
			all = append(all, slices.Clone(p))
			return
		}
		for _, a := range g.Arcs(at) {
			if !slices.Contains(visited, a.To) {
				walk(append(visited, a.To), append(p, a.Link))
			}
		}
	}
	walk([]int{0}, nil)
	slices.SortFunc(all, func(p, q network.Path) int {
		return cmp.Or(cmp.Compare(paths.Weigh(g, 0, p, w), paths.Weigh(g, 0, q, w)), len(p)-len(q), slices.Compare(p, q))
	})
	return all
}

func TestCandidatesMatchEnumeration(t *testing.T) {
	extended := 0
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 1))
		ends, weights := make([][2]int, 5+rng.IntN(7)), []float64{}
		for l := range ends {
			ends[l], weights = [2]int(rng.Perm(6)), append(weights, float64(rng.IntN(4)))
		}
		g, w, k := network.NewGraph(6, ends), paths.ByLink(weights), 1+rng.IntN(4)
		all := rankedByEnumeration(g, w)
		first := all[:min(k, len(all))]
		want := slices.Clone(first)
		for l := range ends {
			i := slices.IndexFunc(all, func(p network.Path) bool { return !slices.Contains(p, l) })
			if i >= k && !slices.ContainsFunc(want, func(p network.Path) bool { return slices.Equal(p, all[i]) }) {
				want = append(want, all[i])
				extended++
			}
		}
		if got := slices.Collect(paths.Candidates(g, 0, 1, k, w, false)); !slices.EqualFunc(got, first, slices.Equal) {
			t.Errorf("seed %d: got %v, want %v", seed, got, first)
		}
		got := slices.SortedFunc(paths.Candidates(g, 0, 1, k, w, true), slices.Compare)
		if slices.SortFunc(want, slices.Compare); !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("seed %d, avoiding common links: got %v, want %v", seed, got, want)
		}
	}
	if extended < 50 {
		t.Errorf("only %d paths avoided a common link", extended)
	}
}
