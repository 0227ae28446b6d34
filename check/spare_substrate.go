package check

import (
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

// SpareInSubstrate checks the promise of sn-ilp: each virtual link has a working
// path and a link-disjoint backup path in the substrate. A substrate link
// reserves the most that the backups on it carry after any one failure.
func SpareInSubstrate(t network.Task, _ params.Spare, e *network.Embedding) (Report, error) {
	c := newLedger(t)
	hosts, err := c.host(e.Placements)
	if err != nil {
		return Report{}, err
	}
	byLink, err := c.routesByLink(e.Routes, hosts, 2)
	if err != nil {
		return Report{}, err
	}
	// Backups state the full bandwidth too, but do not reserve it.
	if err := newLedger(t).carryInFull(e.Routes); err != nil {
		return Report{}, err
	}
	var working, backups []*network.Route
	var workingHops, backupHops int
	for link, pair := range byLink {
		own := &t.Request.Links[link]
		w, b := pair[0], pair[len(pair)-1]
		if w.Role != network.Working {
			w, b = b, w
		}
		switch {
		case w.Role != network.Working || b.Role != network.Backup:
			return Report{}, violation("virtual link %q needs one working path and one backup path", own.ID)
		case w.Path.SharesLink(b.Path):
			return Report{}, violation("the two paths of %q share a link", own.ID)
		case w.Spare != 0 || b.Spare != 0 || len(w.Detours)+len(b.Detours) > 0:
			return Report{}, violation("virtual link %q is protected in the substrate, and takes neither spare nor detours", own.ID)
		}
		c.reserve(w.Path, own.Bandwidth)
		working, backups = append(working, w), append(backups, b)
		workingHops, backupHops = workingHops+len(w.Path), backupHops+len(b.Path)
	}
	workingCost, count := c.linkCost(), float64(max(1, len(byLink)))
	for l, spare := range sharedSubstrateSpare(t, working, backups) {
		c.bandwidth[l] += spare
	}
	usage, err := c.usage()
	return Report{Objective: c.linkCost(), Usage: usage, Metrics: []Metric{
		{Name: "mean_path_length", Value: float64(workingHops) / count, Unit: "hops"},
		{Name: "mean_backup_path_length", Value: float64(backupHops) / count, Unit: "hops"},
		spareOverhead(workingCost, c.linkCost()),
	}}, err
}

// sharedSubstrateSpare returns the most that each substrate link takes on after one failure.
func sharedSubstrateSpare(t network.Task, working, backups []*network.Route) []float64 {
	users := make([][]int, len(t.Links))
	for e, r := range working {
		for _, l := range r.Path {
			users[l] = append(users[l], e)
		}
	}
	spare, taken := make([]float64, len(t.Links)), make([]float64, len(t.Links))
	for _, hit := range users {
		for _, e := range hit {
			for _, l := range backups[e].Path {
				taken[l] += t.Request.Links[e].Bandwidth
			}
		}
		for _, e := range hit {
			for _, l := range backups[e].Path {
				spare[l], taken[l] = max(spare[l], taken[l]), 0
			}
		}
	}
	return spare
}
