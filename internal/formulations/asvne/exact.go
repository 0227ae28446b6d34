// Package asvne has the models for availability-aware survivable embedding in
// optical inter-datacenter networks, and its exact method.
package asvne

import (
	"context"
	"math"

	heuristics "github.com/holdfast/holdfast/internal/heuristics/asvne"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/params"
)

// Exact finds the optimum by branch and bound on the host sets, starting from
// local search. Only placements whose links compete for wavelengths go to the solver.
func Exact(ctx context.Context, job method.Job, p params.ASVNE) (outcome method.Outcome, err error) {
	planner := heuristics.NewPlanner(ctx, job, p)
	planner.Improve()
	var notes []string
	if rest := planner.Narrow(); !planner.Settled() && ctx.Err() == nil {
		notes, err = solveRemainder(ctx, job, p, planner, rest)
	}
	outcome = planner.Outcome("no choice of hosts lets all virtual links have their availability on the free wavelengths")
	outcome.Notes = notes
	return outcome, err
}

// solveRemainder asks the solver for a solution that is better than the planner's.
func solveRemainder(ctx context.Context, job method.Job, p params.ASVNE, planner *heuristics.Planner, rest heuristics.Remainder) (notes []string, err error) {
	f, err := compactOn(ctx, job, p, planner.Atlas, rest.Hosts)
	if err != nil {
		return nil, err
	}
	if planner.Embedding != nil {
		f.Model.Row("better").AddTerms(1/planner.Cost, f.Model.CostTerms()).AtMost(1 - 1e-7)
	}
	ceiling, report := min(rest.Floor, planner.Cost), job.Progress
	job.Progress = func(objective, bound float64) {
		report(min(objective, planner.Cost), max(planner.Floor, min(bound, ceiling)))
	}
	outcome, err := f.Solve(ctx, job, nil)
	bound := 0.0
	if outcome.Embedding != nil {
		planner.Offer(outcome.Embedding, heuristics.Cost(job.Request, p, outcome.Embedding))
	}
	switch {
	case outcome.Proven && outcome.Embedding == nil:
		bound = math.Inf(1)
	case outcome.Proven && outcome.Bound != nil:
		bound = max(*outcome.Bound, planner.Cutoff()) // the solver's own test of the gap has passed
	case outcome.Bound != nil:
		bound = *outcome.Bound
	}
	planner.Raise(min(bound, ceiling))
	return outcome.Notes, err
}
