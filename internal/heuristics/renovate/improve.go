package renovate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/holdfast/holdfast/internal/heuristics/improve"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/paths"
	"github.com/holdfast/holdfast/params"
)

// Improve is local search from [Fast] and from a greedy plan.
func Improve(ctx context.Context, job method.Job, p params.Renovate) (method.Outcome, error) {
	const patience = 12
	d := Assess(job.Task, p)
	plan, _ := d.Search(ctx, job.Rand(), p, patience)
	return method.Outcome{Embedding: d.Embedding(d.Housed(plan))}, nil
}

// Search returns the best plan that local search finds, and a score that no plan
// beats. For patience see [improve.Space].
func (d *Damage) Search(ctx context.Context, rng *rand.Rand, p params.Renovate, patience float64) (Plan, improve.Score) {
	published, costs := d.fast(ctx, p), d.LinkCosts()
	ideal := alone{Damage: d, trees: d.Trees(ctx, costs)}
	if len(ideal.trees) == 0 {
		return published, improve.Score{}
	}
	for i := range d.Demands {
		if d.Demands[i].Weight == 0 {
			published.Paths[i] = nil // it would only cost
		}
	}
	s := &search{
		router:  router{board: d.newBoard(), trees: ideal.trees, costs: costs, finder: paths.NewFinder(d.Graph())},
		ranking: ideal.rankHosts(),
		byWorth: ranked(len(d.Demands), func(i int) float64 { return -d.Demands[i].Weight / (1e-9 + d.Demands[i].Bandwidth) }),
	}
	for _, cost := range costs {
		s.meanCost += cost / float64(len(costs))
	}
	s.describe(published)
	s.space.Rebuild, s.space.Floor, s.space.Patience = s.rebuild, ideal.floor(s.ranking), patience
	s.load(published)
	first := s.complete()
	s.load(d.NewPlan())
	return s.space.Search(ctx, rng, first, s.complete()).State, s.space.Floor
}

// search carries out the moves of the shared local search.
type search struct {
	router
	space    improve.Space[Plan]
	ranking  [][]int // by guest: its hosts, the most promising first
	byWorth  []int   // the demands, by falling weight per bandwidth
	meanCost float64
}

// describe sets the space's graph: a link for each demand, a node for each guest,
// and after those a fixed node for each substrate node where demands end.
func (s *search) describe(start Plan) {
	const shortlist = 12
	for g, hosts := range s.ranking {
		hosts = slices.Clone(hosts[:min(len(hosts), shortlist)])
		if len(hosts) == 0 || start.Hosts[g] != None {
			hosts = append(hosts, start.Hosts[g])
		}
		slices.Sort(hosts)
		s.space.Hosts = append(s.space.Hosts, slices.Compact(hosts))
	}
	index := map[int]int{}
	fixed := func(n int) int {
		if _, ok := index[n]; !ok {
			index[n], s.space.Hosts = len(s.space.Hosts), append(s.space.Hosts, []int{n})
		}
		return index[n]
	}
	ends := make([][2]int, len(s.Demands))
	for i, demand := range s.Demands {
		if ends[i] = [2]int{fixed(demand.Anchor), demand.Guest}; demand.Guest == None {
			ends[i][1] = fixed(demand.Target)
		}
	}
	s.space.Graph = network.NewGraph(len(s.space.Hosts), ends)
	s.space.MayShare = func(int, int) bool { return true }
}

// rebuild moves the guests and lays the links anew. The first links may push
// others aside, which then look for another way.
func (s *search) rebuild(from improve.Solution[Plan], m improve.Move, _ float64, rng *rand.Rand) (improve.Solution[Plan], bool) {
	s.load(from.State)
	for g := range s.Guests {
		if m.Hosts[g] == from.Hosts[g] || m.Hosts[g] == None {
			continue
		}
		for _, other := range s.settle(g, m.Hosts[g], rng) {
			s.place(other, s.firstWithRoom(other, s.ranking[other]))
		}
	}
	for _, i := range m.Links {
		s.lay(i, nil)
	}
	queue, pushes := slices.Clone(m.Links), rng.IntN(4)
	if down := rng.IntN(len(s.Demands)); s.wanted(down) {
		queue = slices.Insert(queue, 0, down)
	}
	for head := 0; head < len(queue); head++ {
		i := queue[head]
		if pushes == 0 || !s.wanted(i) {
			s.route(i)
			continue
		}
		evicted := s.push(i, 1.5*rng.ExpFloat64()*s.meanCost, rng)
		if queue = append(queue, evicted...); len(evicted) > 0 {
			pushes--
		}
	}
	return s.complete(), true
}

// complete recovers whatever still fits on the board, and returns it as a solution.
func (s *search) complete() improve.Solution[Plan] {
	for g := range s.Guests {
		if s.Hosts[g] == None {
			s.place(g, s.firstWithRoom(g, s.ranking[g]))
		}
	}
	for _, i := range s.byWorth {
		s.route(i)
	}
	hosts := slices.Clone(s.Hosts)
	for _, fixed := range s.space.Hosts[len(hosts):] {
		hosts = append(hosts, fixed[0])
	}
	return improve.Solution[Plan]{State: s.Plan, Hosts: hosts, Score: s.Score(s.Plan)}
}
