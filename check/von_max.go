package check

import (
	"fmt"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
	"github.com/holdfast/holdfast/params"
)

// VonMax checks that each virtual link has one path. The objective is the
// probability that all nodes and links in use are up, under the substrate's correlations.
func VonMax(t network.Task, _ params.VonMax, e *network.Embedding) (Report, error) {
	c := newLedger(t)
	pairs, err := c.workingAndBackup(e)
	if err != nil {
		return Report{}, err
	}
	for k, pair := range pairs {
		if pair[network.Backup] != nil {
			return Report{}, violation("virtual link %q has a backup, which von-max does not allow", t.Request.Links[k].ID)
		}
	}
	if err := c.carryInFull(e.Routes); err != nil {
		return Report{}, err
	}
	report := Report{Metrics: []Metric{{Name: "cost", Value: c.linkCost()}, meanHops(e.Routes)}}
	if report.Usage, err = c.usage(); err != nil {
		return Report{}, err
	}
	down, err := report.describeCorrelated(t, e)
	report.Objective = 1 - down
	return report, err
}

// VonMaxService counts a network as up while all that it uses is.
func VonMaxService(t network.Task, _ params.VonMax, e *network.Embedding, f network.Failure) Service {
	return VonService(t, params.Von{}, e, f)
}

// describeCorrelated is [Report.describeAvailability] under the substrate's
// correlations. It returns the unavailability.
func (r *Report) describeCorrelated(t network.Task, e *network.Embedding) (float64, error) {
	model, err := availability.Prepared(t.Substrate)
	if err != nil {
		return 0, err
	}
	down, err := model.Embedding(e)
	if err != nil {
		return 0, fmt.Errorf("request %q: %w", t.Request.ID, err)
	}
	r.describeAvailability(t, model, e, down)
	return down, nil
}
