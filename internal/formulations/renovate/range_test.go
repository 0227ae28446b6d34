package renovate_test

import (
	"fmt"
	"testing"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/testkit"
)

// knapsack has links of these bandwidths and penalties to recover over one link with so much room.
func knapsack(t *testing.T, room float64, links ...[2]float64) *instances.Instance {
	in := testkit.Parse(t, twoWays([2]float64{1, 1}, [2]float64{1, 1}, 0))
	in.Substrate.Links[2].Bandwidth = &room
	link := in.Requests[0].Links[0]
	in.Requests[0].Links = nil
	for i, l := range links {
		link.ID, link.Bandwidth, link.Penalty = fmt.Sprint("l", i), l[0], &l[1]
		in.Requests[0].Links = append(in.Requests[0].Links, link)
	}
	return in
}

func TestAHeavyPenaltyHidesNoLightOne(t *testing.T) {
	for _, name := range []string{"exact", "opt-renovate"} {
		for _, heavy := range []float64{1e7, 1e12, 1e300} {
			t.Run(fmt.Sprint(name, "/", heavy), func(t *testing.T) {
				// Beside one heavy link, the two of penalty 4 are worth more than the one of 7.
				links := [][2]float64{{10, heavy}, {3, 7}, {2, 4}, {2, 4}}
				c, task := testkit.Prepare(t, knapsack(t, 14, links...))
				testkit.WantOptimum(t, c, task, name, testkit.Best(7, 14))

				c, task = testkit.Prepare(t, knapsack(t, 14, append(links, links[0])...))
				r, want := testkit.Run(t, c, task, name), heavy+7
				if heavy == 1e7 && (r.Status != catalog.Optimal || *r.Objective != want) {
					t.Errorf("got %s at %v, want the optimum %v", r.Status, *r.Objective, want)
				}
				if heavy > 1e7 && (r.Status != catalog.Feasible || len(r.Notes) == 0 || *r.Bound > want) {
					t.Errorf("got %s with the bound %v and notes %q; no proof is possible, and the optimum is %v", r.Status, *r.Bound, r.Notes, want)
				}
			})
		}
	}
}

func TestAHeavyPenaltyMatchesExhaustiveSearch(t *testing.T) {
	for seed := range testkit.Seeds(12) {
		in, p := running(t, seed, 3, testkit.Shape{Nodes: 5, Links: 8, VirtualNodes: 3, VirtualLinks: 2, Candidates: 4})
		rng := testkit.Rand(seed)
		for _, r := range in.Requests {
			for e := range r.Links {
				r.Links[e].Penalty = new(testkit.Pick(rng, 1, 2, 3, 1e7, 1e14))
			}
		}
		p.Model = "priority"
		c, task := testkit.Prepare(t, in, "model=priority")
		want := exhaustive(task, p)
		for _, name := range []string{"exact", "opt-renovate"} {
			r := testkit.Run(t, c, task, name)
			right := *r.Objective == want[0] && *r.Secondary == want[1]
			if optimal := r.Status == catalog.Optimal; optimal && !right || !optimal && want[0] < 1e8 || *r.Bound > want[0] {
				t.Errorf("seed %d: %s is %s at %v and %v with the bound %v, want %v", seed, name, r.Status, *r.Objective, *r.Secondary, *r.Bound, want)
			}
		}
	}
}

func TestADearLinkHidesNoCheapOne(t *testing.T) {
	for seed := range testkit.Seeds(12) {
		in, p := running(t, seed, 3, testkit.Shape{Nodes: 5, Links: 8, VirtualNodes: 3, VirtualLinks: 2, Candidates: 4})
		rng := testkit.Rand(seed)
		for l := range in.Substrate.Links {
			in.Substrate.Links[l].Cost = new(testkit.Pick(rng, 0, 1e-9, 1e-9, 1, 2, 1e12))
		}
		c, task := testkit.Prepare(t, in)
		want := exhaustive(task, p)
		for _, name := range []string{"exact", "opt-renovate"} {
			r := testkit.Run(t, c, task, name)
			if r.Status != catalog.Optimal || *r.Objective > want[0]*(1+1e-9) || *r.Secondary > want[1]*(1+catalog.DefaultGap) {
				t.Errorf("seed %d: %s is %s at %v and %v, want %v", seed, name, r.Status, *r.Objective, *r.Secondary, want)
			}
		}
	}
}
