package solver

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/solver/internal/highs"
)

// HiGHS cannot be made to err at will, so a script stands in for it.
func TestDoubtfulOutcomeIsRetriedWithoutPresolve(t *testing.T) {
	m := model.New("m")
	m.AddCost(1, m.Integer(1, 9, "x"))
	right := highs.Outcome{Status: highs.Optimal, Values: []float64{1}, Bound: 1}
	infeasible := highs.Outcome{Status: highs.Infeasible}
	for _, c := range []struct {
		first, second    highs.Outcome
		status           Status
		objective, bound float64
	}{
		{infeasible, right, Optimal, 1, 1},
		{highs.Outcome{Status: highs.Failed}, right, Optimal, 1, 1},
		{highs.Outcome{Status: highs.Optimal, Values: []float64{7}, Bound: 7}, right, Optimal, 1, 1},
		{infeasible, infeasible, Stopped, 5, math.Inf(-1)},
	} {
		run := func(_ context.Context, _ *highs.Library, job *highs.Job, events highs.Events) (highs.Outcome, error) {
			if slices.Contains(job.Options, highs.Option{Name: "presolve", Value: "off"}) {
				return c.second, nil
			}
			events.Bound(7)
			return c.first, nil
		}
		r, err := solve(t.Context(), m, Options{Start: model.Values{5}}, &lazyLibrary{lib: &highs.Library{}}, run)
		if err != nil || r.Status != c.status || r.Objective != c.objective || r.Bound != c.bound || len(r.Notes) == 0 {
			t.Errorf("%+v: got %+v, %v", c, r, err)
		}
	}
}
