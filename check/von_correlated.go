package check

import (
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
	"github.com/holdfast/holdfast/params"
)

// VonCorrelated checks that each virtual link has a working path and at most one
// link-disjoint backup, each on wavelengths of its own from end to end. The
// objective is the penalty for the availability under correlations, and then the cost.
func VonCorrelated(t network.Task, _ params.VonCorrelated, e *network.Embedding) (Report, error) {
	c := newLedger(t)
	if _, err := c.workingAndBackup(e); err != nil {
		return Report{}, err
	}
	if err := c.carryInFull(e.Routes); err != nil {
		return Report{}, err
	}
	usage, err := c.usage()
	if err != nil {
		return Report{}, err
	}
	if usage.Slots, err = c.wavelengths(e.Routes); err != nil {
		return Report{}, err
	}
	var cost [2]float64 // by role
	for i := range e.Routes {
		cost[e.Routes[i].Role] += e.Routes[i].Bandwidth * t.PathCost(e.Routes[i].Path)
	}
	report := Report{Secondary: new(c.linkCost()), Usage: usage, Metrics: backupMetrics(t.Request, e, cost)}
	down, err := report.describeCorrelated(t, e)
	report.Objective = float64(availability.Penalty(down, t.Request.Allowed))
	report.Metrics = append(report.Metrics, Metric{Name: "slots_used", Value: float64(len(usage.Slots))})
	if t.Request.Allowed < 1 {
		report.Metrics = append(report.Metrics, Metric{Name: "availability_gap", Value: t.Request.Allowed - down})
	}
	return report, err
}

// VonCorrelatedService is that of von.
func VonCorrelatedService(t network.Task, _ params.VonCorrelated, e *network.Embedding, f network.Failure) Service {
	return VonService(t, params.Von{}, e, f)
}
