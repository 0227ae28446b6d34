package instances

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/holdfast/holdfast/network"
)

// Limits on generated topologies. The plane models look at every pair of nodes.
const (
	maxRandomLinks = 2_000_000
	maxPlaneNodes  = 5_000
	planeSide      = 100
)

// RandomTopology returns a network with nodes S0, S1, … and no parallel links.
// With at least as many links as nodes, no single link's failure splits it;
// with one fewer it is a tree.
func RandomTopology(rng *rand.Rand, nodes, links int) (*Substrate, error) {
	if nodes < 1 || links > maxRandomLinks {
		return nil, &Error{Cause: fmt.Sprintf("a random topology has at least 1 node and at most %d links, not %d and %d", maxRandomLinks, nodes, links)}
	}
	if pairs := nodes * (nodes - 1) / 2; links < nodes-1 || links > pairs {
		return nil, &Error{Cause: fmt.Sprintf("a connected topology of %d nodes has %d to %d links, not %d", nodes, nodes-1, pairs, links)}
	}
	chosen, order := pairSet{}, rng.Perm(nodes)
	for i := 1; i < nodes; i++ {
		if links < nodes {
			chosen.add(order[i], order[rng.IntN(i)])
		} else {
			chosen.add(order[i], order[i-1])
		}
	}
	if links >= nodes {
		chosen.add(order[0], order[nodes-1])
	}
	for len(chosen) < links {
		if a, b := rng.IntN(nodes), rng.IntN(nodes); a != b {
			chosen.add(a, b)
		}
	}
	return chosen.substrate(nodes, nil), nil
}

// waxmanTopology scatters nodes S0, S1, … over a square of side 100 and joins
// two at distance d with probability beta·exp(−d ÷ (alpha·L)), where L is the
// square's diagonal. The shortest links that join its parts make it connected.
func waxmanTopology(rng *rand.Rand, nodes int, alpha, beta float64) (*Substrate, error) {
	if valid := alpha > 0 && beta > 0 && beta <= 1; !valid {
		return nil, &Error{Cause: fmt.Sprintf("a Waxman topology needs alpha > 0 and 0 < beta ≤ 1, not %v and %v", alpha, beta)}
	}
	points, err := scatter(rng, nodes)
	if err != nil {
		return nil, err
	}
	chosen := pairSet{}
	for a := range points {
		for b := range a {
			if rng.Float64() < beta*math.Exp(-points[a].distance(points[b])/(alpha*planeSide*math.Sqrt2)) {
				chosen.add(a, b)
			}
		}
		if len(chosen) > maxRandomLinks {
			return nil, &Error{Cause: fmt.Sprintf("this Waxman topology would have more than %d links; lower alpha or beta", maxRandomLinks)}
		}
	}
	chosen.connect(points)
	return chosen.substrate(nodes, points), nil
}

// GabrielTopology scatters nodes S0, S1, … over a square of side 100 and joins
// two when no other lies inside the circle that has them as its diameter. The
// result is connected and planar, much like a long-haul network.
func GabrielTopology(rng *rand.Rand, nodes int) (*Substrate, error) {
	points, err := scatter(rng, nodes)
	if err != nil {
		return nil, err
	}
	chosen := pairSet{}
	for a, p := range points {
		for b, q := range points[:a] {
			inside := func(r point) bool { return (p.x-r.x)*(q.x-r.x)+(p.y-r.y)*(q.y-r.y) < 0 }
			if !slices.ContainsFunc(points, inside) {
				chosen.add(a, b)
			}
		}
	}
	return chosen.substrate(nodes, points), nil
}

func scatter(rng *rand.Rand, nodes int) ([]point, error) {
	if nodes < 1 || nodes > maxPlaneNodes {
		return nil, &Error{Cause: fmt.Sprintf("a topology in the plane has 1 to %d nodes, not %d", maxPlaneNodes, nodes)}
	}
	coordinate := func() float64 { return float64(rng.IntN(planeSide*1000)) / 1000 }
	points := make([]point, nodes)
	for n := range points {
		points[n] = point{coordinate(), coordinate()}
	}
	return points, nil
}

// pairSet holds pairs of nodes, the lower first.
type pairSet map[[2]int]bool

func (s pairSet) add(a, b int) { s[[2]int{min(a, b), max(a, b)}] = true }

func (s pairSet) sorted() [][2]int {
	pairs := make([][2]int, 0, len(s))
	for pair := range s {
		pairs = append(pairs, pair)
	}
	slices.SortFunc(pairs, func(p, q [2]int) int { return cmp.Or(p[0]-q[0], p[1]-q[1]) })
	return pairs
}

// connect joins the components by Prim's algorithm, in which distances within one are 0.
func (s pairSet) connect(points []point) {
	component, _ := network.NewGraph(len(points), s.sorted()).Components(func(int) bool { return true })
	gap, nearest := slices.Repeat([]float64{math.Inf(1)}, len(points)), make([]int, len(points))
	joined := make([]bool, len(points))
	for last := 0; last >= 0; {
		joined[last] = true
		if component[last] != component[nearest[last]] {
			s.add(last, nearest[last])
		}
		next := -1
		for n := range points {
			if joined[n] {
				continue
			}
			d := -1.0
			if component[n] != component[last] {
				d = points[n].distance(points[last])
			}
			if d < gap[n] {
				gap[n], nearest[n] = d, last
			}
			if next < 0 || gap[n] < gap[next] {
				next = n
			}
		}
		last = next
	}
}

func (s pairSet) substrate(nodes int, points []point) *Substrate {
	substrate := &Substrate{Nodes: make([]Node, nodes)}
	for n := range substrate.Nodes {
		substrate.Nodes[n].ID = "S" + strconv.Itoa(n)
		if points != nil {
			substrate.Nodes[n].X, substrate.Nodes[n].Y = new(points[n].x), new(points[n].y)
		}
	}
	for _, pair := range s.sorted() {
		from, to := substrate.Nodes[pair[0]].ID, substrate.Nodes[pair[1]].ID
		substrate.Links = append(substrate.Links, Link{ID: from + "-" + to, From: from, To: to})
	}
	return substrate
}
