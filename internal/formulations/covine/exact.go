package covine

import (
	"context"
	"math"

	heuristics "github.com/holdfast/holdfast/internal/heuristics/covine"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/internal/placement"
	"github.com/holdfast/holdfast/params"
)

// Exact finds the optimum of the problem itself, starting from local search.
func Exact(ctx context.Context, job method.Job, p params.Covine) (method.Outcome, error) {
	hosts, obstacle := heuristics.ViableHosts(job.Task, p.Failures)
	if obstacle != "" {
		return method.Infeasible("%s", obstacle), nil
	}
	start := heuristics.Search(ctx, job, p.Failures, placement.ByDistance(job.Task, hosts))
	if start != nil {
		job.Progress(start.Cost(job.Task), math.Inf(-1))
	}
	outcome, err := solveByFlows(ctx, job, p.Failures, hosts, start)
	if outcome.Embedding == nil && start != nil {
		outcome.Embedding = start.Embedding(job.Request)
	}
	return outcome, err
}
