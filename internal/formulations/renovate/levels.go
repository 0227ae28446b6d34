package renovate

import (
	"context"
	"math"

	"github.com/holdfast/holdfast/internal/heuristics/improve"
	heuristics "github.com/holdfast/holdfast/internal/heuristics/renovate"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/network"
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
		if s.score.Primary <= s.floor.Primary*(1+1e-12) {
			second.raise(second.of(s.floor))
		}
		err = attempt(second)
		proven = second.near(second.bound, optimalGap)
	}
	bound := min(first.bound/first.perWeight, s.score.Primary)
	return method.Outcome{Embedding: s.Embedding(s.Housed(s.best)), Proven: proven, Bound: &bound, Notes: s.notes}, err
}

func (l *level) value() float64 { return l.of(l.score) }

// near reports whether the best plan is within a relative gap of a bound.
func (l *level) near(bound, gap float64) bool { return l.value()-bound <= max(gap, 1e-9)*l.value() }

// closed reports whether the best plan is as near the bound as the job asks.
func (l *level) closed() bool { return l.near(l.bound, l.job.Options.Gap) }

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
	formulation := method.Formulation{Model: f.model, Separate: f.separate, Decode: func(x model.Values) (*network.Embedding, error) {
		plan, err := f.decode(x)
		if err == nil {
			l.offer(plan)
		}
		return l.Embedding(plan), err
	}}
	outcome, err := formulation.Solve(ctx, job, start)
	l.notes = append(l.notes, outcome.Notes...)
	if outcome.Bound != nil {
		l.raise(min(*outcome.Bound, l.value()))
	}
	if outcome.Proven && outcome.Embedding != nil && err == nil {
		// The solver's own sums differ from ours by its tolerance.
		l.raise(l.value() * (1 - job.Options.Gap + 1e-12))
	}
	return err
}
