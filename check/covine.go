package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

// Covine checks that each virtual link has 1 to k+1 copies at full bandwidth,
// and that no k substrate link failures disconnect the virtual network.
func Covine(t network.Task, p params.Covine, e *network.Embedding) (Report, error) {
	report, err := copiedLinks(t, e, p.Failures+1)
	if err != nil {
		return report, err
	}
	a := newAdversary(t, e)
	if !a.disconnects(p.Failures) {
		report.Metrics = append(report.Metrics, restorationMetrics(t, p, e)...)
		return report, nil
	}
	apart := fmt.Sprintf("virtual node %q is cut off from %q", t.Request.Nodes[a.stranded].ID, t.Request.Nodes[0].ID)
	if len(a.failed) == 0 {
		return Report{}, violation("%s even with no failure", apart)
	}
	ids := make([]string, len(a.failed))
	for i, l := range a.failed {
		ids[i] = strconv.Quote(t.Links[l].ID)
	}
	return Report{}, violation("%s by the failure of %s", apart, strings.Join(ids, " and "))
}

// CovineUnprotected checks the promise of vine-ilp: one path for each virtual link.
func CovineUnprotected(t network.Task, p params.Covine, e *network.Embedding) (Report, error) {
	report, err := copiedLinks(t, e, 1)
	if err == nil {
		report.Metrics = append(report.Metrics, restorationMetrics(t, p, e)...)
	}
	return report, err
}

func copiedLinks(t network.Task, e *network.Embedding, most int) (Report, error) {
	c := newLedger(t)
	hosts, err := c.host(e.Placements)
	if err != nil {
		return Report{}, err
	}
	if _, err := c.routesByLink(e.Routes, hosts, most); err != nil {
		return Report{}, err
	}
	if err := c.carryInFull(e.Routes); err != nil {
		return Report{}, err
	}
	usage, err := c.usage()
	return Report{Objective: c.linkCost(), Usage: usage, Metrics: []Metric{
		{Name: "added_links", Value: float64(len(e.Routes) - len(t.Request.Links))},
		meanHops(e.Routes),
	}}, err
}

// adversary looks for link failures that disconnect a virtual network.
type adversary struct {
	routes   []network.Route
	copies   *network.Graph // the virtual nodes, joined by a link for each route
	users    [][]int        // by substrate link: the routes on it
	hits     []int          // by route: how many of its links have failed
	spared   []bool         // substrate links that an earlier branch has covered
	failed   []int
	stranded int
}

func newAdversary(t network.Task, e *network.Embedding) *adversary {
	a := &adversary{routes: e.Routes, users: routesOnLinks(t, e), hits: make([]int, len(e.Routes)), spared: make([]bool, len(t.Links))}
	ends := make([][2]int, len(e.Routes))
	for i, r := range e.Routes {
		ends[i] = [2]int{t.Request.Links[r.Link].From, t.Request.Links[r.Link].To}
		// Of two links with the same users, one is enough to try.
		for j, l := range r.Path {
			a.spared[l] = a.spared[l] || slices.ContainsFunc(r.Path[:j], func(other int) bool {
				return !a.spared[other] && slices.Equal(a.users[other], a.users[l])
			})
		}
	}
	a.copies = network.NewGraph(len(t.Request.Nodes), ends)
	return a
}

// routesOnLinks lists, for each substrate link, the routes that use it.
func routesOnLinks(t network.Task, e *network.Embedding) [][]int {
	users := make([][]int, len(t.Links))
	for i, r := range e.Routes {
		for _, l := range r.Path {
			users[l] = append(users[l], i)
		}
	}
	return users
}

// disconnects reports whether at most budget further failures disconnect the
// network. Any that do must hit every spanning tree, so it branches on the
// substrate links under one tree.
func (a *adversary) disconnects(budget int) bool {
	tree := a.spanningTree()
	if a.stranded >= 0 || budget == 0 {
		return a.stranded >= 0
	}
	var tried []int
	for _, route := range tree {
		for _, l := range a.routes[route].Path {
			if a.spared[l] {
				continue
			}
			a.spared[l], a.failed, tried = true, append(a.failed, l), append(tried, l)
			a.hit(l, +1)
			if a.disconnects(budget - 1) {
				return true
			}
			a.hit(l, -1)
			a.failed = a.failed[:len(a.failed)-1]
		}
	}
	for _, l := range tried {
		a.spared[l] = false
	}
	return false
}

func (a *adversary) hit(l, count int) {
	for _, route := range a.users[l] {
		a.hits[route] += count
	}
}

// spanningTree returns surviving routes that reach out from node 0, and sets
// stranded to a node that they miss, or to -1.
func (a *adversary) spanningTree() (tree []int) {
	reached := make([]bool, a.copies.NumNodes())
	reached[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, arc := range a.copies.Arcs(queue[0]) {
			if !reached[arc.To] && a.hits[arc.Link] == 0 {
				reached[arc.To], queue, tree = true, append(queue, arc.To), append(tree, arc.Link)
			}
		}
	}
	a.stranded = slices.Index(reached, false)
	return tree
}
