package drawing

import (
	"math"
	"math/rand/v2"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/paths"
)

// Point is a place in the plane, with Y growing upwards.
type Point struct{ X, Y float64 }

// onMap projects the nodes' positions, or returns nil if a node has none.
func onMap(s *network.Substrate) []Point {
	middle := 0.0
	for n := range s.Nodes {
		if s.Nodes[n].Position == nil {
			return nil
		}
		middle += s.Nodes[n].Position.Lat / float64(len(s.Nodes))
	}
	points := make([]Point, len(s.Nodes))
	for n := range points {
		points[n] = Point{s.Nodes[n].Position.Lon * math.Cos(middle*math.Pi/180), s.Nodes[n].Position.Lat}
	}
	return points
}

// spreadOut places nodes so that distances in the plane resemble distances in
// hops, by stochastic gradient descent on the stress towards neighbours and a
// sample of far nodes.
func spreadOut(g *network.Graph) []Point {
	const pivots, rounds = 60, 60
	type spring struct {
		a, b   int
		length float64
	}
	rng, finder := rand.New(rand.NewPCG(1, 1)), paths.NewFinder(g)
	var springs []spring
	for l := range g.NumLinks() {
		a, b := g.Ends(l)
		springs = append(springs, spring{a, b, 1})
	}
	apart := 1 + math.Sqrt(float64(g.NumNodes())) // for nodes that no path joins
	for _, pivot := range rng.Perm(g.NumNodes())[:min(pivots, g.NumNodes())] {
		for n, hops := range finder.TreeTo(paths.Hops, pivot).Distance {
			if hops == paths.Closed {
				hops = apart
			}
			if hops > 1 {
				springs = append(springs, spring{pivot, n, hops})
			}
		}
	}
	points := make([]Point, g.NumNodes())
	for n := range points {
		points[n] = Point{rng.Float64(), rng.Float64()}
	}
	for round := range rounds {
		rate := apart * apart * math.Pow(0.02/(apart*apart), float64(round)/(rounds-1))
		rng.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			a, b := &points[s.a], &points[s.b]
			dx, dy := a.X-b.X, a.Y-b.Y
			now := max(math.Hypot(dx, dy), 1e-9)
			pull := min(1, rate/(s.length*s.length)) * (now - s.length) / (2 * now)
			a.X, a.Y, b.X, b.Y = a.X-pull*dx, a.Y-pull*dy, b.X+pull*dx, b.Y+pull*dy
		}
	}
	return points
}

// fit scales points into a square of the given side with Y growing downwards,
// and returns the width and height that they take.
func fit(points []Point, side float64) (fitted []Point, size Point) {
	low, high := Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	scale := side / max(high.X-low.X, high.Y-low.Y, 1e-12)
	for _, p := range points {
		fitted = append(fitted, Point{(p.X - low.X) * scale, (high.Y - p.Y) * scale})
		size = Point{max(size.X, (p.X-low.X)*scale), max(size.Y, (high.Y-p.Y)*scale)}
	}
	return fitted, size
}

// bow returns the control point of a curve from a to b that passes offset beside their middle.
func bow(a, b Point, offset float64) Point {
	length := max(math.Hypot(b.X-a.X, b.Y-a.Y), 1e-9)
	return Point{(a.X+b.X)/2 - 2*offset*(b.Y-a.Y)/length, (a.Y+b.Y)/2 + 2*offset*(b.X-a.X)/length}
}
