package catalog

import (
	"fmt"
	"math"

	"github.com/holdfast/holdfast/check"
	formulations "github.com/holdfast/holdfast/internal/formulations/von"
	"github.com/holdfast/holdfast/internal/generate"
	heuristics "github.com/holdfast/holdfast/internal/heuristics/von"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

var vonProblem = define(definition[params.Von]{
	Problem: Problem{
		Name:      "von",
		Summary:   "The whole virtual network meets its availability, with backups for selected links",
		Objective: "cost",
	},
	validate:  func(t network.Task, _ params.Von) error { return finiteCost(t, "cost", t.LinkCosts()) },
	check:     check.Von,
	serve:     check.VonService,
	generator: generatorOf(generate.VonDefaults, generate.Von),
	methods: []entry[params.Von]{
		exact("Branch and bound over hosts, paths and backups, with exact availability", formulations.Exact, formulations.Export).needsSolver(false),
		heuristic("improve", "Local search over a few cheap and safe paths for each link", heuristics.Improve),
		milp("von-milp", "A safe model that bounds unavailability by single and double failures", formulations.MILP),
		heuristic("reduce", "REDUCE: protect every link, then drop backups", heuristics.Reduce),
		heuristic("add", "ADD: protect the least available links until the requirement is met", heuristics.Add),
		heuristic("adaptive", "ADAPTIVE: ADD on a metric that weighs availability by the shortfall", heuristics.Adaptive),
	},
})

// finiteCost refuses prices, by substrate link, under which an embedding's cost
// could overflow. A search would take such a path for closed.
func finiteCost(t network.Task, field string, prices []float64) error {
	total, demand := 0.0, max(1, t.Request.Demand())
	for l, price := range prices {
		if total += price; !(4*demand*total < math.MaxFloat64) {
			return fmt.Errorf("the %s of substrate link %q times the bandwidth of request %q is too large to compute with; use larger units", field, t.Links[l].ID, t.Request.ID)
		}
	}
	return nil
}
