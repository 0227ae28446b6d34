package eon

import (
	"context"

	plans "github.com/holdfast/holdfast/internal/heuristics/eon"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/params"
)

// ExactWithin is [Exact] with so many steps for its search, which leaves the rest to the models.
func ExactWithin(ctx context.Context, job method.Job, p params.EON, alone int, polish bool) (method.Outcome, error) {
	problem, err := plans.NewProblem(ctx, job.Task, p)
	if err != nil {
		return method.Outcome{}, err
	}
	s := &proof{Problem: problem, job: job, rng: job.Rand()}
	s.Knowledge = s.Share(ctx, alone, 0, s.rng)
	if polish {
		return s.run(ctx, s.polish, s.solveCounts, s.solveStarts)
	}
	return s.run(ctx, s.solveCounts, s.solveStarts)
}
