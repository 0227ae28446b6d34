package pathprot

import (
	"cmp"
	"math"
	"slices"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/paths"
)

// share routes the virtual links between placed nodes together, within the
// capacities. It returns the cheapest bundles that it finds below limit, or nil,
// and a floor under the cost of any.
//
// Each link starts on its own cheapest bundle. Where a substrate link is
// overfull, one of a set of its users must leave it: the search branches on which
// is the first to do so, and reserves the room of those before it.
func (pl *Planner) share(choice []int, limit float64, deadline int) ([]Bundle, float64) {
	s := &sharing{Planner: pl, choice: choice, limit: limit, deadline: deadline}
	root := split{routings: make([]routing, len(pl.open))}
	for e, link := range pl.job.Request.Links {
		if choice[link.From] >= 0 && choice[link.To] >= 0 {
			from, to := pl.ends(e, choice)
			root.routings[e] = pl.route(e, from, to, pl.open[e])
			root.floor += times(link.Bandwidth, root.routings[e].floor)
		}
	}
	floor := s.resolve(root)
	return s.bundles, floor
}

type sharing struct {
	*Planner
	choice   []int
	limit    float64
	deadline int // of the router's work
	bundles  []Bundle
}

// split is a node of the search: the decisions so far, and each virtual link's best routing under them.
type split struct {
	decisions []decision
	routings  []routing
	floor     float64
}

// decision says that a virtual link stays on a substrate link, or keeps off it.
type decision struct {
	user, link int
	stays      bool
}

// resolve returns a floor under the solutions that agree with n's decisions.
func (s *sharing) resolve(n split) float64 {
	unrouted := slices.ContainsFunc(n.routings, func(r routing) bool { return math.IsInf(r.cost, 1) })
	if n.floor >= s.limit || unrouted {
		return n.floor
	}
	overfull := s.overfull(n)
	if len(overfull) == 0 {
		s.accept(n)
		return n.floor
	}
	// Branch on the link whose best way out costs the most.
	var children []split
	for _, l := range overfull {
		if s.router.work > s.deadline || s.ctx.Err() != nil {
			return n.floor
		}
		if tried := s.divide(n, l); children == nil || s.harder(tried, children) {
			children = tried
		}
		if children[0].floor >= s.limit {
			break
		}
	}
	floor := math.Inf(1)
	for _, child := range children {
		floor = min(floor, s.resolve(child))
	}
	return max(floor, n.floor)
}

// harder reports whether branching into a promises a smaller search than into b.
func (s *sharing) harder(a, b []split) bool {
	alive := func(children []split) int {
		if dead := slices.IndexFunc(children, func(n split) bool { return n.floor >= s.limit }); dead >= 0 {
			return dead
		}
		return len(children)
	}
	return cmp.Or(cmp.Compare(min(alive(b), 2), min(alive(a), 2)), cmp.Compare(a[0].floor, b[0].floor)) > 0
}

func (s *sharing) accept(n split) {
	bundles := make([]Bundle, len(n.routings))
	for e := range bundles {
		bundles[e] = n.routings[e].bundle
	}
	if cost := s.costOf(bundles); cost < s.limit {
		s.bundles, s.limit = bundles, cost
	}
}

func (s *sharing) overfull(n split) (links []int) {
	load := make([]float64, len(s.free))
	for e, r := range n.routings {
		r.bundle.load(load, s.bandwidth(e))
	}
	for l := range load {
		if !network.Fits(load[l], s.free[l]) {
			links = append(links, l)
		}
	}
	return links
}

func (s *sharing) bandwidth(e int) float64 { return s.job.Request.Links[e].Bandwidth }

// divide returns the children of n for the overfull link l, cheapest first. The
// widest users are asked to leave first, until the room of those who stay drives
// out the next.
func (s *sharing) divide(n split, l int) (children []split) {
	decisions := slices.Clip(n.decisions)
	for _, e := range indices(len(n.routings), func(e, f int) int { return cmp.Compare(s.bandwidth(f), s.bandwidth(e)) }) {
		if !n.routings[e].bundle.uses(l) || slices.Contains(decisions, decision{e, l, true}) {
			continue
		}
		children = append(children, s.reroute(n, append(decisions, decision{e, l, false}), l))
		if !s.admits(decisions, e, l) {
			break
		}
		decisions = slices.Clip(append(decisions, decision{e, l, true}))
	}
	slices.SortStableFunc(children, func(a, b split) int { return cmp.Compare(a.floor, b.floor) })
	return children
}

// admits reports whether the decisions let virtual link e use link l.
func (s *sharing) admits(decisions []decision, e, l int) bool {
	load := s.bandwidth(e)
	for _, d := range decisions {
		if d.link == l && d.user == e {
			return d.stays
		} else if d.link == l && d.stays {
			load += s.bandwidth(d.user)
		}
	}
	return network.Fits(load, s.free[l])
}

// reroute returns the child of n in which the users that l no longer admits have left it.
func (s *sharing) reroute(n split, decisions []decision, l int) split {
	child := split{decisions: decisions, routings: slices.Clone(n.routings), floor: n.floor}
	for e, old := range n.routings {
		if child.floor >= s.limit || !old.bundle.uses(l) || s.admits(decisions, e, l) {
			continue
		}
		costs := slices.Clone(s.open[e])
		for _, d := range decisions {
			if !s.admits(decisions, e, d.link) {
				costs[d.link] = paths.Closed
			}
		}
		from, to := s.ends(e, s.choice)
		child.routings[e] = s.route(e, from, to, costs)
		child.floor += times(s.bandwidth(e), child.routings[e].floor-old.floor)
	}
	return child
}
