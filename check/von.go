package check

import (
	"fmt"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
	"github.com/holdfast/holdfast/params"
)

// Von checks that each virtual link has a working path and at most one
// link-disjoint backup, and that the whole network is as available as it asks.
func Von(t network.Task, _ params.Von, e *network.Embedding) (Report, error) {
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
	model := availability.Independent(t.Substrate)
	down, err := model.Embedding(e)
	if err != nil {
		return Report{}, fmt.Errorf("request %q: %w", t.Request.ID, err)
	}
	if err := meetsRequest(t.Request, down); err != nil {
		return Report{}, err
	}
	var cost [2]float64 // by role
	for i := range e.Routes {
		cost[e.Routes[i].Role] += e.Routes[i].Bandwidth * t.PathCost(e.Routes[i].Path)
	}
	report := Report{Objective: c.linkCost(), Usage: usage, Metrics: backupMetrics(t.Request, e, cost)}
	report.describeAvailability(t, model, e, down)
	return report, nil
}

// VonService counts a network as up while all its hosts are, and a path of every virtual link.
func VonService(t network.Task, _ params.Von, e *network.Embedding, f network.Failure) Service {
	return serviceOver(t, e, f, func(*network.Route) bool { return true })
}

// serviceOver is the service of the routes that are intact and may be used.
func serviceOver(t network.Task, e *network.Embedding, f network.Failure, mayUse func(*network.Route) bool) Service {
	carried := make([]bool, len(t.Request.Links))
	for i := range e.Routes {
		r := &e.Routes[i]
		carried[r.Link] = carried[r.Link] || !f.Cuts(t.Graph(), r) && mayUse(r)
	}
	s := Service{Up: true}
	for _, p := range e.Placements {
		s.Up = s.Up && !f.NodeDown(p.Host)
	}
	for k, up := range carried {
		if s.Up = s.Up && up; up {
			s.Bandwidth += t.Request.Links[k].Bandwidth
		}
	}
	return s
}

// routePair is a virtual link's routes by role. The backup may be nil.
type routePair [2]*network.Route

// workingAndBackup checks the hosts and takes their CPU, and checks that each
// virtual link has one working path and at most one link-disjoint backup.
func (c *ledger) workingAndBackup(e *network.Embedding) ([]routePair, error) {
	hosts, err := c.host(e.Placements)
	if err != nil {
		return nil, err
	}
	for _, p := range e.Placements {
		if p.Role != network.Working || p.Request != 0 {
			return nil, violation("virtual node %q has no working host", c.Request.Nodes[p.Node].ID)
		}
	}
	byLink, err := c.routesByLink(e.Routes, hosts, 2)
	if err != nil {
		return nil, err
	}
	pairs := make([]routePair, len(byLink))
	for k, routes := range byLink {
		id, pair := c.Request.Links[k].ID, &pairs[k]
		for _, r := range routes {
			if r.Role > network.Backup || r.Request != 0 || pair[r.Role] != nil {
				return nil, violation("virtual link %q needs one working path and at most one backup", id)
			}
			pair[r.Role] = r
		}
		working, backup := pair[network.Working], pair[network.Backup]
		if working == nil {
			return nil, violation("virtual link %q has a backup but no working path", id)
		}
		if backup != nil && working.Path.SharesLink(backup.Path) {
			return nil, violation("the working path and the backup of %q share a link", id)
		}
	}
	return pairs, nil
}

// meetsRequest checks an unavailability against what the whole request allows.
func meetsRequest(r *network.Request, down float64) error {
	if !network.Meets(down, r.Allowed) {
		return violation("request %q has an unavailability of %.10g, but allows %.10g", r.ID, down, r.Allowed)
	}
	return nil
}

// backupMetrics describes the protection of a checked embedding whose working
// and backup paths cost so much.
func backupMetrics(r *network.Request, e *network.Embedding, cost [2]float64) []Metric {
	overhead := 0.0
	if cost[network.Working] > 0 {
		overhead = 100 * cost[network.Backup] / cost[network.Working]
	}
	return []Metric{
		{Name: "protected_links", Value: 100 * float64(len(e.Routes)-len(r.Links)) / float64(max(1, len(r.Links))), Unit: "%"},
		{Name: "protection_overhead", Value: overhead, Unit: "%"},
		meanHops(e.Routes),
	}
}

// describeAvailability sets the request's requirement beside its unavailability,
// and ranks the elements that it uses, unless that is too complex.
func (r *Report) describeAvailability(t network.Task, model *availability.Model, e *network.Embedding, down float64) {
	r.Requirements = []Requirement{{Kind: "request", ID: t.Request.ID, Allowed: t.Request.Allowed, Unavailability: down}}
	r.Metrics = append(r.Metrics, Metric{Name: "unavailability", Value: down})
	ranked, _ := model.Importance(e)
	for _, c := range ranked {
		if c.IsNode {
			r.Weaknesses = append(r.Weaknesses, Weakness{Kind: "node", ID: t.Nodes[c.Index].ID, Unavailability: c.Gain})
		} else {
			r.Weaknesses = append(r.Weaknesses, Weakness{Kind: "link", ID: t.Links[c.Index].ID, Unavailability: c.Gain})
		}
	}
}
