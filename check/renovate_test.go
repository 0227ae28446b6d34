package check_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/check"
	"github.com/holdfast/holdfast/internal/testkit"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

// renovateExample returns the example, where H fails, and a recovery that moves
// app to E and joins it to front. Nodes A to E and H are 0 to 5; links 0 to 4 are
// the rim from A, and 5 to 7 lead from H to A, C and D.
func renovateExample(t *testing.T) (network.Task, *network.Embedding) {
	_, task := testkit.Prepare(t, testkit.Load(t, "example:renovate"))
	return task, &network.Embedding{
		Placements: []network.Placement{{Node: 1, Host: 4}},
		Routes:     []network.Route{{Link: 0, From: 0, Path: network.Path{4}, Bandwidth: 10}},
	}
}

func TestRenovateReportsWhatStaysDown(t *testing.T) {
	task, e := renovateExample(t)
	for model, want := range map[string]float64{"fair": 3, "priority": 13} {
		report, err := check.Renovate(task, params.Renovate{Model: model}, e)
		if err != nil || report.Objective != want || *report.Secondary != 10 {
			t.Fatalf("%s: got %+v, %v", model, report, err)
		}
		down := []check.Outage{
			{Request: "web", Kind: "link", ID: "app-store"},
			{Request: "video", Kind: "link", ID: "origin-cache"},
			{Request: "backup", Kind: "link", ID: "main-copy"},
		}
		if !slices.Equal(report.Down, down) {
			t.Errorf("%s: down are %v", model, report.Down)
		}
		for name, value := range map[string]float64{
			"failed_links": 4, "recovered_links": 1, "recovery_efficiency": 25, "restored_bandwidth": 20,
			"recovery_cost": 10, "normalized_penalty": 13. / 3,
		} {
			if !slices.ContainsFunc(report.Metrics, func(m check.Metric) bool { return m.Name == name && m.Value == value }) {
				t.Errorf("%s: %s is not %v in %v", model, name, value, report.Metrics)
			}
		}
	}
	report, err := check.Renovate(task, params.Renovate{}, &network.Embedding{})
	if err != nil || report.Down[0] != (check.Outage{Request: "web", Kind: "node", ID: "app"}) {
		t.Errorf("with no change: got %v, %v", report.Down, err)
	}
}

func TestRenovateRefusesBrokenRecoveries(t *testing.T) {
	type embedding = *network.Embedding
	add := func(r network.Route) func(network.Task, embedding) {
		return func(_ network.Task, e embedding) { e.Routes = append(e.Routes, r) }
	}
	for want, damage := range map[string]func(network.Task, embedding){
		"request that does not exist":      func(_ network.Task, e embedding) { e.Placements[0].Request = 3 },
		"a change belongs to":              func(_ network.Task, e embedding) { e.Routes[0].Request = -1 },
		"names a node that does not exist": func(_ network.Task, e embedding) { e.Placements[0].Host = 6 },
		"did not lose its host":            func(_ network.Task, e embedding) { e.Placements[0].Node = 0 },
		"more than one new host":           func(_ network.Task, e embedding) { e.Placements = append(e.Placements, e.Placements[0]) },
		"which is down":                    func(_ network.Task, e embedding) { e.Placements[0].Host = 5 },
		"not one of its candidates":        func(_ network.Task, e embedding) { e.Placements[0].Host = 3 },
		"share the host":                   func(t network.Task, _ embedding) { t.Batch[0].Nodes[2].Host = 4 },
		"more cpu":                         func(t network.Task, _ embedding) { t.Batch[0].Nodes[1].CPU, t.Nodes[4].CPU = 2, 1 },
		"has no new host":                  func(_ network.Task, e embedding) { e.Placements = nil },
		"virtual link that does not exist": func(_ network.Task, e embedding) { e.Routes[0].Link = 2 },
		"uses a link that does not exist":  func(_ network.Task, e embedding) { e.Routes[0].Path = network.Path{8} },
		"runs from":                        func(_ network.Task, e embedding) { e.Routes[0].Path = network.Path{0} },
		"carries NaN":                      func(_ network.Task, e embedding) { e.Routes[0].Bandwidth = math.NaN() },
		"more than one new path":           func(_ network.Task, e embedding) { e.Routes = append(e.Routes, e.Routes[0]) },
		"runs through the failure":         add(network.Route{Request: 1, Path: network.Path{5, 7}, Bandwidth: 20}),
		"did not break":                    add(network.Route{Request: 2, Link: 1, Path: network.Path{0}, Bandwidth: 5}),
		"20 more bandwidth, but has 15":    add(network.Route{Request: 1, Path: network.Path{0, 1, 2}, Bandwidth: 20}),
		"30 more bandwidth, but has 20":    add(network.Route{Request: 1, Path: network.Path{4, 3}, Bandwidth: 20}),
	} {
		task, e := renovateExample(t)
		damage(task, e)
		_, err := check.Renovate(task, params.Renovate{}, e)
		if _, ok := errors.AsType[*check.Violation](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a violation with %q", err, want)
		}
		if _, err := check.RenovateUnlimited(task, params.Renovate{}, e); (err == nil) != strings.Contains(want, "more bandwidth") {
			t.Errorf("%s: with unlimited bandwidth, got %v", want, err)
		}
	}
}
