package check

import (
	"slices"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

// slaLevels is Table II of Jiang et al.: the penalty S(a) of each requirement,
// named by the digits of its availability.
var slaLevels = []struct {
	name             string
	allowed, penalty float64
}{{"99", 0.01, 1}, {"995", 0.005, 2}, {"999", 0.001, 5}, {"9995", 0.0005, 10}, {"9999", 0.0001, 20}}

// slaRate returns S(a) of the highest level that a requirement reaches. One
// below the table pays its least rate, and a component without one pays nothing.
func slaRate(allowed float64) float64 {
	if allowed >= 1 {
		return 0
	}
	rate := slaLevels[0].penalty
	for _, level := range slaLevels {
		if network.Meets(allowed, level.allowed) {
			rate = level.penalty
		}
	}
	return rate
}

func (c *replicated) metrics() []Metric {
	nodes, links := c.audit.requirements[:len(c.hosts)], c.audit.requirements[len(c.hosts):]
	var penalty, single float64
	// In (34) the expected share of downtime is the unavailability.
	for v, r := range nodes {
		penalty += slaRate(r.Allowed) * c.Request.Nodes[v].CPU * r.Unavailability
		if len(c.hosts[v]) == 1 {
			single++
		}
	}
	for e, r := range links {
		penalty += slaRate(r.Allowed) * c.Request.Links[e].Bandwidth * r.Unavailability
	}
	return slices.Concat(
		[]Metric{
			{Name: "slots_used", Value: float64(len(c.slots))},
			{Name: "single_host_nodes", Value: 100 * single / float64(len(nodes)), Unit: "%"},
			meanHops(c.embedding.Routes), beyondFirstRoutes(c.routes),
			{Name: "sla_penalty", Value: penalty},
		},
		c.audit.gap(),
		meansByLevel("node_gap_", "", nodes, func(r Requirement) float64 { return r.Allowed - r.Unavailability }),
		meansByLevel("links_met_", "%", links, func(r Requirement) float64 {
			if network.Meets(r.Unavailability, r.Allowed) {
				return 100
			}
			return 0
		}),
	)
}

// meansByLevel averages a figure over the components of each level that occurs.
func meansByLevel(prefix, unit string, components []Requirement, figure func(Requirement) float64) (metrics []Metric) {
	for _, level := range slaLevels {
		sum, count := 0.0, 0.0
		for _, r := range components {
			if network.Meets(r.Allowed, level.allowed) && network.Meets(level.allowed, r.Allowed) {
				sum, count = sum+figure(r), count+1
			}
		}
		if count > 0 {
			metrics = append(metrics, Metric{Name: prefix + level.name, Value: sum / count, Unit: unit})
		}
	}
	return metrics
}

// ASVNEService says what a checked embedding delivers during a failure. As in
// (2)–(4), a virtual node is up while one of its hosts is, and a virtual link
// while one of its paths has all its links and inner nodes. Traffic needs the
// link and both its ends.
func ASVNEService(t network.Task, _ params.ASVNE, e *network.Embedding, f network.Failure) Service {
	nodeUp, linkUp := make([]bool, len(t.Request.Nodes)), make([]bool, len(t.Request.Links))
	for _, p := range e.Placements {
		nodeUp[p.Node] = nodeUp[p.Node] || !f.NodeDown(p.Host)
	}
	for _, r := range e.Routes {
		if !linkUp[r.Link] && !slices.ContainsFunc(r.Path, f.LinkDown) {
			linkUp[r.Link] = !slices.ContainsFunc(t.Graph().Visits(r.From, r.Path)[1:len(r.Path)], f.NodeDown)
		}
	}
	s := Service{Up: !slices.Contains(nodeUp, false) && !slices.Contains(linkUp, false)}
	for i, link := range t.Request.Links {
		if linkUp[i] && nodeUp[link.From] && nodeUp[link.To] {
			s.Bandwidth += link.Bandwidth
		}
	}
	return s
}
