package catalog

import (
	"github.com/holdfast/holdfast/check"
	formulations "github.com/holdfast/holdfast/internal/formulations/covine"
	"github.com/holdfast/holdfast/internal/generate"
	heuristics "github.com/holdfast/holdfast/internal/heuristics/covine"
	"github.com/holdfast/holdfast/params"
)

func init() { register(covineProblem) }

var covineProblem = define(definition[params.Covine]{
	Problem: Problem{
		Name:      "covine",
		Summary:   "The virtual network stays connected after any k link failures",
		Objective: "cost",
	},
	defaults:  params.Covine{Failures: 1},
	check:     check.Covine,
	serve:     check.CovineService,
	generator: generatorOf(generate.CovineDefaults, generate.Covine),
	methods: []entry[params.Covine]{
		exact("Branch and price, with paths as columns and cuts as rows", formulations.Exact, formulations.Compact),
		heuristic("improve", "Local search that mends broken cuts", heuristics.Improve),
		milp("covine-opt", "CoViNE-opt: k+1 disjoint paths in every cut", formulations.Opt),
		milp("covine-ilp", "CoViNE-ILP: Algorithm 1 fixes copies and conflicts, a model embeds them", formulations.ILP),
		heuristic("covine-fast", "CoViNE-fast: Algorithms 1 to 3", heuristics.Fast),
		milp("vine-ilp", "ViNE-ILP: the cheapest embedding with no protection", formulations.Vine).baseline(check.CovineUnprotected),
	},
})
