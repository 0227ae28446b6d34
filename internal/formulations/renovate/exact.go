package renovate

import (
	"context"
	"math"

	heuristics "github.com/holdfast/holdfast/internal/heuristics/renovate"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
	"github.com/holdfast/holdfast/solver"
)

// Exact finds the optimum of both levels. It starts from a short local search, and
// goes on to ever dearer means only while the best plan is above the bound: paths
// as columns, a model over those paths, and a model of flows over the steps that
// the columns' prices do not rule out.
func Exact(ctx context.Context, job method.Job, p params.Renovate) (method.Outcome, error) {
	const patience = 2
	d := heuristics.Assess(job.Task, p)
	start, floor := d.Search(ctx, job.Rand(), p, patience)
	trimRoom(d)
	s, known := newProof(job, d, start), newColumns(d)
	s.floor = floor
	return s.byLevels(ctx, func(ctx context.Context, l *level) error {
		prices, err := l.generate(ctx, known)
		if err != nil || prices == nil || l.closed() {
			return err
		}
		if err := l.solvePaths(ctx, known); err != nil || l.closed() || ctx.Err() != nil {
			return err
		}
		return l.solveFlows(ctx, "exact", prices.narrow(l.value()-l.step, l.best), true)
	})
}

// Compact is the self-contained model that exact exports.
func Compact(ctx context.Context, job method.Job, p params.Renovate) (*method.Formulation, error) {
	d := heuristics.Assess(job.Task, p)
	trimRoom(d)
	s := wholeScope(d)
	s.usable = func(i int, step network.Arc) bool { return isForward(d, i, step) }
	return export(ctx, job, "exact", d, s)
}

// trimRoom drops the part of each link's room that no sum of demands can fill,
// which tightens the relaxation.
func trimRoom(d *heuristics.Damage) {
	step := bandwidthStep(d)
	if step == 0 {
		return
	}
	for l, room := range d.LinkRoom {
		d.LinkRoom[l] = min(room, step*math.Floor(room*(1+network.Tolerance)/step))
	}
}

// generate adds columns until none can lower the relaxation or the level is
// closed. It returns the prices with the best bound, or nil if ctx ends first.
func (l *level) generate(ctx context.Context, known *columns) (best *pricing, err error) {
	known.add(l.Damage, l.best)
	options := l.job.Options
	options.Relax = true
	for {
		p, err := l.newPathModel(known)
		if err != nil {
			return nil, err
		}
		solved, err := l.job.Solver.Solve(ctx, p.model, options)
		if err != nil {
			return nil, err
		}
		// Without duals all prices are 0, which still gives a bound.
		prices := p.price(ctx, solved)
		if prices == nil {
			return nil, nil
		}
		if solved.Status == solver.Optimal && isWhole(solved.Values) && !p.separate(solved.Values) {
			plan, _ := p.decode(solved.Values)
			l.offer(plan)
		}
		if best == nil || prices.bound >= best.bound {
			best = prices
			l.raise(min(best.bound, l.value()))
		}
		if l.closed() || best.bound >= solved.Objective*(1-1e-9) || !known.add(l.Damage, prices.choice) {
			return best, nil
		}
	}
}

// solvePaths looks for a better plan among the columns. It proves nothing.
func (l *level) solvePaths(ctx context.Context, known *columns) error {
	const nodeLimit = 200
	known.add(l.Damage, l.best)
	p, err := l.newPathModel(known)
	if err != nil {
		return err
	}
	job := l.job
	job.Options.NodeLimit = nodeLimit
	job.Progress = func(value, _ float64) { l.report(value, l.bound) }
	a, err := p.solve(ctx, job, p.decode, p.encode(l.best))
	l.take(a)
	return err
}
