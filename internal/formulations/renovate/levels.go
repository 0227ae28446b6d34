package renovate

import (
	"context"
	"math"

	"github.com/holdfast/holdfast/internal/heuristics/improve"
	heuristics "github.com/holdfast/holdfast/internal/heuristics/renovate"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/model"
)

// optimalGap is the widest gap at which a level still counts as proven.
const optimalGap = 1e-6

// proof is the search for the optimum of both levels.
type proof struct {
	*heuristics.Damage
	job   method.Job
	best  heuristics.Plan
	score improve.Score // of best
	floor improve.Score // no plan beats it
	notes []string
}

func newProof(job method.Job, d *heuristics.Damage, start heuristics.Plan) *proof {
	return &proof{Damage: d, job: job, best: start, score: d.Score(start)}
}

// level is the search for the optimum of one level.
type level struct {
	*proof
	objective
	bound float64
}

// byLevels has each level that is open closed by a step, which returns early only
// with an error or at the end of ctx.
func (s *proof) byLevels(ctx context.Context, step func(context.Context, *level) error) (method.Outcome, error) {
	attempt := func(l *level) error {
		if l.closed() || ctx.Err() != nil {
			return nil
		}
		return step(ctx, l)
	}
	first := &level{proof: s, objective: firstLevel(s.Damage, s.score)}
	first.raise(first.of(s.floor))
	err := attempt(first)
	proven := false
	if err == nil && first.closed() {
		second := &level{proof: s, objective: secondLevel(s.Damage, s.score)}
		if second.allows(s.floor.Primary) && !(improve.Score{Primary: s.floor.Primary}).Less(improve.Score{Primary: s.score.Primary}) {
			second.raise(second.of(s.floor))
		}
		err = attempt(second)
		proven = second.within(optimalGap)
	}
	bound := min(first.bound/first.perWeight, s.score.Primary)
	return method.Outcome{Embedding: s.Embedding(s.Housed(s.best)), Proven: proven, Bound: &bound, Notes: s.notes}, err
}

func (l *level) value() float64 { return l.of(l.score) }

func (l *level) within(gap float64) bool { return l.value()-l.bound <= max(gap, 1e-9)*l.value() }

// closed reports whether the best plan is as near the bound as the job asks.
func (l *level) closed() bool { return l.within(l.job.Options.Gap) }

func (l *level) raise(bound float64) {
	l.bound = max(l.bound, l.roundUp(bound))
	l.report(math.Inf(1), l.bound)
}

// report passes on progress in the first level, which alone has the reported units.
func (l *level) report(value, bound float64) {
	if l.perWeight > 0 {
		value = min(value, l.value())
		l.job.Progress(value/l.perWeight, min(value, max(bound, l.bound))/l.perWeight)
	}
}

// offer keeps a plan that fits if it is the best so far.
func (l *level) offer(plan heuristics.Plan) {
	score := l.Score(plan)
	if l.allows(score.Primary) && (l.of(score) < l.value() || score.Less(l.score)) {
		l.best, l.score = plan, score
		l.report(l.value(), l.bound)
	}
}

// take keeps the plan and the notes of a solve.
func (l *level) take(a answer) {
	if l.notes = append(l.notes, a.notes...); a.plan != nil {
		l.offer(*a.plan)
	}
}

// solveFlows closes the level with a model of flows whose scope holds the best
// plan and every better one.
func (l *level) solveFlows(ctx context.Context, name string, s scope, warm bool) error {
	f, err := newFlowModel(ctx, l.job, name, l.Damage, l.objective, s)
	if err != nil {
		return err
	}
	var start model.Values
	if warm {
		start = f.encode(l.best)
	}
	job := l.job
	job.Progress = l.report
	a, err := f.solve(ctx, job, f.decode, start)
	l.take(a)
	if a.proven {
		// The solver's own sums differ from ours by its tolerance.
		a.bound = max(a.bound, l.value()*(1-job.Options.Gap)+1e-12*l.value())
	}
	l.raise(min(a.bound, l.value()))
	return err
}
