package region_test

import (
	"fmt"
	"testing"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/testkit"
)

// inUnits multiplies all amounts of cpu and bandwidth, and all costs.
func inUnits(in *instances.Instance, amount, cost float64) *instances.Instance {
	for _, node := range in.Substrate.Nodes {
		*node.CPU *= amount
		*node.Cost *= cost
	}
	for _, node := range in.Requests[0].Nodes {
		*node.CPU *= amount
	}
	return testkit.ChangeUnits(in, amount, cost)
}

func TestOptimaDoNotDependOnUnits(t *testing.T) {
	for seed := range testkit.Seeds(4) {
		split := seed%2 == 0
		set := fmt.Sprint("split=", split)
		c, task := testkit.Prepare(t, randomInstance(seed, 2, 3), set)
		plain := testkit.Run(t, c, task, "exact")
		for _, unit := range []struct{ amount, cost float64 }{{1e9, 1}, {1e-7, 1}, {1, 1e-9}, {1e10, 1e10}} {
			t.Run(fmt.Sprint(seed, unit), func(t *testing.T) {
				c, task := testkit.Prepare(t, inUnits(randomInstance(seed, 2, 3), unit.amount, unit.cost), set)
				want := objectiveOf(&plain) * unit.amount * unit.cost
				testkit.WantOptimum(t, c, task, "exact", testkit.Best(want))
				testkit.WantOptimum(t, c, task, "region-milp", testkit.Best(want))
				wantUnaided(t, task, split, want)
			})
		}
	}
}

func TestHugeCapacitiesAreAsGoodAsNone(t *testing.T) {
	in := randomInstance(0, 2, 2)
	for _, link := range in.Substrate.Links {
		*link.Bandwidth = 1e18
	}
	c, task := testkit.Prepare(t, in)
	exact := testkit.Run(t, c, task, "exact")
	testkit.WantOptimum(t, c, task, "region-milp", testkit.Best(*exact.Objective))
}
