package availability_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/network"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// agree fails unless got and want have nine digits in common.
func agree(t *testing.T, what string, got, want float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= 2e-10) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// logUniform returns a number between 10^low and 10^high.
func logUniform(rng *rand.Rand, low, high float64) float64 {
	return math.Pow(10, low+(high-low)*rng.Float64())
}

// substrateOf returns perfect nodes, joined by links that are down with probability u.
func substrateOf(nodes int, u float64, ends ...[2]int) *network.Substrate {
	links := make([]network.Link, len(ends))
	for l, e := range ends {
		links[l] = network.Link{ID: fmt.Sprint("L", l), From: e[0], To: e[1], Unavailability: u}
	}
	return network.NewSubstrate(make([]network.Node, nodes), links)
}

// randomSubstrate returns a ring with chords, some parallel. Its links are down
// with probabilities between 10^low and 10^high, and most nodes a tenth as often.
func randomSubstrate(rng *rand.Rand, nodes, links int, low, high float64) *network.Substrate {
	ends := make([][2]int, links)
	for l := range ends {
		ends[l] = [2]int{l % nodes, (l + 1) % nodes}
		if l >= nodes {
			from := rng.IntN(nodes)
			ends[l] = [2]int{from, (from + 1 + rng.IntN(nodes-1)) % nodes}
		}
	}
	return withRates(rng, substrateOf(nodes, 0, ends...), low, high)
}

func withRates(rng *rand.Rand, s *network.Substrate, low, high float64) *network.Substrate {
	for l := range s.Links {
		link := &s.Links[l]
		link.RepairRate = 0.5 + rng.Float64()
		link.FailureRate = link.RepairRate * logUniform(rng, low, high)
		link.Unavailability = link.FailureRate / (link.FailureRate + link.RepairRate)
	}
	for n := range s.Nodes {
		if rng.IntN(4) > 0 {
			s.Nodes[n].Unavailability = logUniform(rng, low, high) / 10
		}
	}
	return s
}

// mesh returns a grid. With 4 rows, 6 columns and 5 diagonals it has the 24
// nodes and 43 links of the US mesh.
func mesh(rng *rand.Rand, rows, columns, diagonals int, low, high float64) *network.Substrate {
	var ends [][2]int
	for n := range rows * columns {
		if n%columns+1 < columns {
			ends = append(ends, [2]int{n, n + 1})
		}
		if n+columns < rows*columns {
			ends = append(ends, [2]int{n, n + columns})
		}
	}
	for _, cell := range rng.Perm((rows - 1) * (columns - 1))[:diagonals] {
		n := cell + cell/(columns-1)
		ends = append(ends, [2]int{n, n + columns + 1})
	}
	return withRates(rng, substrateOf(rows*columns, 0, ends...), low, high)
}

// correlate adds events of one to three links, which may overlap.
func correlate(rng *rand.Rand, s *network.Substrate, events int, low, high float64) {
	for range events {
		links := rng.Perm(len(s.Links))[:1+rng.IntN(3)]
		s.Correlations = append(s.Correlations, network.Correlation{Links: links, FailureRate: logUniform(rng, low, high)})
	}
}

// shortPath returns a random path of fewest hops that avoids some links, or nil.
func shortPath(rng *rand.Rand, g *network.Graph, from, to int, avoid network.Path) network.Path {
	paths := map[int]network.Path{from: {}}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		arcs := g.Arcs(queue[0])
		for _, i := range rng.Perm(len(arcs)) {
			if arc := arcs[i]; paths[arc.To] == nil && !slices.Contains(avoid, arc.Link) {
				paths[arc.To] = append(slices.Clone(paths[queue[0]]), arc.Link)
				queue = append(queue, arc.To)
			}
		}
	}
	return paths[to]
}

// randomEmbedding gives each virtual link up to paths() routes, each link-disjoint
// from the one before. The routes come in random order.
func randomEmbedding(rng *rand.Rand, s *network.Substrate, nodes, links int, paths func() int) *network.Embedding {
	hosts := rng.Perm(len(s.Nodes))[:nodes]
	var pairs [][2]int
	for a := range hosts {
		for b := range a {
			pairs = append(pairs, [2]int{hosts[a], hosts[b]})
		}
	}
	e := network.NewEmbedding(hosts)
	for k, i := range rng.Perm(len(pairs))[:links] {
		var last network.Path
		role := network.Working
		for range paths() {
			if last = shortPath(rng, s.Graph(), pairs[i][0], pairs[i][1], last); last == nil {
				break
			}
			e.Routes = append(e.Routes, network.Route{Link: k, From: pairs[i][0], Path: last, Role: role})
			role = network.Backup
		}
	}
	rng.Shuffle(len(e.Routes), func(i, j int) { e.Routes[i], e.Routes[j] = e.Routes[j], e.Routes[i] })
	return e
}

// randomRivals gives each backup of e up to most rivals, which avoid its working path.
func randomRivals(rng *rand.Rand, s *network.Substrate, e *network.Embedding, most int) [][]network.Route {
	rivals := make([][]network.Route, len(e.Routes))
	for _, r := range e.Routes {
		if r.Role != network.Backup {
			continue
		}
		working := e.Routes[slices.IndexFunc(e.Routes, func(w network.Route) bool { return w.Link == r.Link && w.Role == network.Working })]
		for range rng.IntN(most + 1) {
			ends := rng.Perm(len(s.Nodes))
			if p := shortPath(rng, s.Graph(), ends[0], ends[1], working.Path); p != nil {
				rivals[r.Link] = append(rivals[r.Link], network.Route{From: ends[0], Path: p})
			}
		}
	}
	return rivals
}

// isDown decides one state of the substrate from the definition.
func isDown(s *network.Substrate, e *network.Embedding, f network.Failure) bool {
	for _, p := range e.Placements {
		if f.NodeDown(p.Host) {
			return true
		}
	}
	var routed, up uint64
	for i := range e.Routes {
		routed |= 1 << e.Routes[i].Link
		if !f.Cuts(s.Graph(), &e.Routes[i]) {
			up |= 1 << e.Routes[i].Link
		}
	}
	return up != routed
}

// odds returns the probability that exactly the elements in state are down.
func odds(down []float64, state int) float64 {
	p := 1.0
	for i, u := range down {
		if state>>i&1 == 0 {
			u = 1 - u
		}
		p *= u
	}
	return p
}

// linkStates returns the distribution of all links together, from the balance
// equations of one chain for the whole substrate, by Gauss–Seidel iteration.
func linkStates(s *network.Substrate) []float64 {
	events := slices.Clone(s.Correlations)
	for l, link := range s.Links {
		events = append(events, network.Correlation{Links: []int{l}, FailureRate: link.FailureRate})
	}
	pi := make([]float64, 1<<len(s.Links))
	pi[0] = 1
	for moving := true; moving; {
		moving = false
		for state := range pi {
			in, out := 0.0, 0.0
			for l := range s.Links {
				if state>>l&1 == 0 {
					in += pi[state|1<<l] * s.Links[l].RepairRate
				} else {
					out += s.Links[l].RepairRate
				}
			}
			for _, event := range events {
				switch set := maskOf(event.Links); state & set {
				case 0:
					out += event.FailureRate
				case set:
					in += pi[state&^set] * event.FailureRate
				}
			}
			if state == 0 && in == 0 {
				moving = true
				continue
			}
			moving = moving || math.Abs(in/out-pi[state]) > 1e-13*pi[state]
			pi[state] = in / out
		}
	}
	total := 0.0
	for _, p := range pi {
		total += p
	}
	for state := range pi {
		pi[state] /= total
	}
	return pi
}

func maskOf(links []int) (set int) {
	for _, l := range links {
		set |= 1 << l
	}
	return set
}

// expectation sums value over every state of the nodes and links.
func expectation(s *network.Substrate, links []float64, value func(network.Failure) float64) float64 {
	f := network.Failure{Nodes: make([]bool, len(s.Nodes)), Links: make([]bool, len(s.Links))}
	nodes := make([]float64, len(s.Nodes))
	for n := range nodes {
		nodes[n] = s.Nodes[n].Unavailability
	}
	sum := 0.0
	for nodeState := range 1 << len(nodes) {
		p := odds(nodes, nodeState)
		if p == 0 {
			continue
		}
		setBits(f.Nodes, nodeState)
		for linkState, q := range links {
			setBits(f.Links, linkState)
			sum += p * q * value(f)
		}
	}
	return sum
}

func setBits(down []bool, state int) {
	for i := range down {
		down[i] = state>>i&1 != 0
	}
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
