package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"
)

// Problem is a linear minimisation problem, stored by rows.
type Problem struct {
	Offset             float64
	Cost, ColLo, ColHi []float64
	Integrality        []int32 // 1 for a whole-numbered column; nil for a linear program
	RowLo, RowHi       []float64
	RowStart, Index    []int32
	Value              []float64
}

// Job is a problem and how to solve it.
type Job struct {
	Problem Problem
	Start   []float64
	// Tuning is applied first, and an option of it that this HiGHS lacks is skipped. Options follow.
	Tuning, Options []Option
}

// Status is how a run ended.
type Status int

// The ways in which a run ends.
const (
	Stopped Status = iota
	Optimal
	Infeasible
	Unbounded
	UnboundedOrInfeasible
	// Failed means that HiGHS gave up, as it does on numerical trouble.
	Failed
)

// Outcome is what a run found.
type Outcome struct {
	Status Status
	Values []float64 // nil if no feasible point is known
	Bound  float64   // a MIP's lower bound, or −∞
	Duals  []float64 // of the rows of an optimal linear program
}

// Constants of the C API.
const (
	formatByRows     = 2
	senseMinimise    = 1
	solutionFeasible = 2
)

// newInstance returns a silent Highs object, and the function that frees it.
//
// HiGHS keeps its task scheduler in thread-local storage and shuts it down when an object is destroyed,
// so the goroutine stays on one thread for the object's whole life.
func (l *Library) newInstance() (handle, func()) {
	runtime.LockOSThread()
	h := l.create()
	l.setBool(h, "output_flag", 0)
	return h, func() {
		l.destroy(h)
		l.resetScheduler(1)
		runtime.UnlockOSThread()
	}
}

// Run solves a job. When ctx ends, HiGHS stops at its next check, which can be much later.
func (l *Library) Run(ctx context.Context, job *Job, events Events) (Outcome, error) {
	h, release := l.newInstance()
	defer release()
	p := &job.Problem
	watcher, stop := l.watch(ctx, h, p, events)
	defer stop()
	if err := l.configure(ctx, h, job); err != nil {
		return Outcome{}, err
	}
	if l.passMip(h, int32(len(p.Cost)), int32(len(p.RowLo)), int32(len(p.Index)), formatByRows, senseMinimise, p.Offset,
		p.Cost, p.ColLo, p.ColHi, p.RowLo, p.RowHi, p.RowStart, p.Index, p.Value, p.Integrality) == callFailed {
		return Outcome{}, errors.New("HiGHS refused the model: a number in it is out of range")
	}
	if job.Start != nil {
		l.setSolution(h, job.Start, nil, nil, nil)
	}
	l.run(h)
	watcher.repeatPanic()
	return l.outcome(h, p), nil
}

func (l *Library) configure(ctx context.Context, h handle, job *Job) error {
	if deadline, ok := ctx.Deadline(); ok {
		l.setDouble(h, "time_limit", max(0, time.Until(deadline).Seconds()))
	}
	for _, option := range job.Tuning {
		_ = l.setOption(h, option) // tuning never changes the answer
	}
	for _, option := range job.Options {
		if err := l.setOption(h, option); err != nil {
			return fmt.Errorf("solver option %s=%s: %w", option.Name, option.Value, err)
		}
	}
	return nil
}

func (l *Library) outcome(h handle, p *Problem) Outcome {
	out := Outcome{Status: statusOf(l.modelStatus(h)), Bound: math.Inf(-1)}
	if out.Status != Optimal && out.Status != Stopped {
		return out
	}
	var solution int32
	l.intInfo(h, "primal_solution_status", &solution)
	if solution == solutionFeasible || out.Status == Optimal {
		out.Values = make([]float64, len(p.Cost))
		if p.Integrality == nil && out.Status == Optimal {
			out.Duals = make([]float64, len(p.RowLo))
		}
		l.getSolution(h, out.Values, nil, nil, out.Duals)
	}
	// Only the bound of a finished run is read. One that stops early can leave the default of 0 there,
	// and its real bound has come through the callback.
	if p.Integrality != nil && out.Status == Optimal {
		l.doubleInfo(h, "mip_dual_bound", &out.Bound)
	}
	return out
}

// statusOf translates a kHighsModelStatus.
func statusOf(code int32) Status {
	switch code {
	case 7:
		return Optimal
	case 8:
		return Infeasible
	case 9:
		return UnboundedOrInfeasible
	case 10:
		return Unbounded
	case 11, 12, 13, 14, 16, 17: // objective bound and target; time, iteration and solution limits; interrupt
		return Stopped
	default:
		return Failed
	}
}
