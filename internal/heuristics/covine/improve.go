package covine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/holdfast/holdfast/internal/heuristics/improve"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/internal/placement"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

// Improve is local search from CoViNE-fast and from the placements that are
// best by distance.
func Improve(ctx context.Context, job method.Job, p params.Covine) (method.Outcome, error) {
	hosts, obstacle := ViableHosts(job.Task, p.Failures)
	if obstacle != "" {
		return method.Outcome{Reason: obstacle}, nil
	}
	layout := Search(ctx, job, p.Failures, placement.ByDistance(job.Task, hosts))
	if layout == nil {
		return method.Outcome{Reason: "no placement that was tried leaves paths for all links"}, nil
	}
	return method.Outcome{Embedding: layout.Embedding(job.Request)}, nil
}

type solution = improve.Solution[[]Copy]

// Search returns the best layout that local search finds, or nil. distances is
// [placement.ByDistance] over the [ViableHosts].
func Search(ctx context.Context, job method.Job, k int, distances *placement.Problem) *Layout {
	const placements, attempts, patience = 4, 20, 12
	t, rng := job.Task, job.Rand()
	r := newRouter(ctx, t, k)
	var starts []solution
	if layout, _ := fast(ctx, t, k); layout != nil {
		starts = append(starts, solutionOf(t, layout))
	}
	for attempt := 0; attempt == 0 || len(starts) == 0 && attempt < attempts; attempt++ {
		good := distances.Good(ctx, rng, placements)
		if hosts := shuffledMatch(distances.Hosts, rng); attempt > 0 {
			good = append(good, hosts)
		}
		for _, hosts := range good {
			move := improve.Move{Hosts: hosts, Links: rng.Perm(len(t.Request.Links))}
			if start, ok := r.rebuild(solution{}, move, math.Inf(1), rng); ok {
				starts = append(starts, start)
			}
		}
	}
	if len(starts) == 0 {
		return nil
	}
	space := improve.Space[[]Copy]{
		Graph: t.Request.Graph(), Hosts: distances.Hosts, Rebuild: r.rebuild, Bound: distances.Cost, Patience: patience,
	}
	best := space.Search(ctx, rng, starts...)
	return &Layout{Hosts: best.Hosts, Copies: best.State}
}

func solutionOf(t network.Task, l *Layout) solution {
	return solution{State: l.Copies, Hosts: l.Hosts, Score: improve.Score{Primary: l.Cost(t)}}
}

// shuffledMatch returns a random placement.
func shuffledMatch(hosts [][]int, rng *rand.Rand) []int {
	shuffled := make([][]int, len(hosts))
	for v := range hosts {
		for _, i := range rng.Perm(len(hosts[v])) {
			shuffled[v] = append(shuffled[v], hosts[v][i])
		}
	}
	match, _ := placement.Match(shuffled)
	return match
}

// Route returns a layout on the given hosts that costs at most limit, or nil if
// a short local search finds none.
func Route(ctx context.Context, job method.Job, k int, hosts []int, limit float64) *Layout {
	if len(slices.Compact(slices.Sorted(slices.Values(hosts)))) < len(hosts) {
		return nil
	}
	r, rng := newRouter(ctx, job.Task, k), job.Rand()
	start, ok := r.rebuild(solution{}, improve.Move{Hosts: hosts, Links: rng.Perm(len(job.Request.Links))}, 1.1*limit, rng)
	if !ok {
		return nil
	}
	space := improve.Space[[]Copy]{Graph: job.Request.Graph(), Rebuild: r.rebuild, Patience: 3}
	if best := space.Search(ctx, rng, start); best.Score.Primary <= limit {
		return &Layout{Hosts: hosts, Copies: best.State}
	}
	return nil
}
