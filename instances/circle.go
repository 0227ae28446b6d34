package instances

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/holdfast/holdfast/internal/document"
	"github.com/holdfast/holdfast/network"
)

// point is a place in the plane.
type point struct{ x, y float64 }

func (p point) distance(q point) float64 { return math.Hypot(p.x-q.x, p.y-q.y) }

// toSegment returns the distance to the nearest point between a and b.
func (p point) toSegment(a, b point) float64 {
	dx, dy := b.x-a.x, b.y-a.y
	if along := ((p.x-a.x)*dx + (p.y-a.y)*dy) / (dx*dx + dy*dy); along > 0 && along < 1 {
		return p.distance(point{a.x + along*dx, a.y + along*dy})
	}
	return min(p.distance(a), p.distance(b))
}

// kmToArc returns the distance from p to the nearest point of the shorter great-circle arc from a to b.
func kmToArc(p, a, b network.Position) float64 {
	vp, va, vb := unitVector(p), unitVector(a), unitVector(b)
	normal := r3.Cross(va, vb)
	if r3.Dot(r3.Cross(va, vp), normal) > 0 && r3.Dot(r3.Cross(vp, vb), normal) > 0 {
		degrees := math.Asin(min(1, math.Abs(r3.Dot(vp, r3.Unit(normal))))) * 180 / math.Pi
		return min(p.KM(a), p.KM(b), network.Position{}.KM(network.Position{Lon: degrees}))
	}
	return min(p.KM(a), p.KM(b))
}

func unitVector(p network.Position) r3.Vec {
	sinLon, cosLon := math.Sincos(p.Lon * math.Pi / 180)
	sinLat, cosLat := math.Sincos(p.Lat * math.Pi / 180)
	return r3.Vec{X: cosLat * cosLon, Y: cosLat * sinLon, Z: sinLat}
}

// positions returns the places on the globe and in the plane that are given.
func positions(lon, lat, x, y *float64) (globe *network.Position, plane *point, fault *document.Fault) {
	if (lon == nil) != (lat == nil) {
		return nil, nil, document.Faultf("", `"lon" and "lat" go together`)
	}
	if (x == nil) != (y == nil) {
		return nil, nil, document.Faultf("", `"x" and "y" go together`)
	}
	if lon != nil {
		globe = &network.Position{Lon: *lon, Lat: *lat}
	}
	if x != nil {
		plane = &point{*x, *y}
	}
	return globe, plane, nil
}

// circle is a disc on the globe or in the plane, over a substrate whose nodes all have such a place.
type circle struct {
	*Builder
	onGlobe *network.Position
	inPlane *point
	radius  float64
}

// circle returns nil if none of the fields is given.
func (b *Builder) circle(lon, lat, x, y, radius *float64) (*circle, *document.Fault) {
	globe, plane, fault := positions(lon, lat, x, y)
	switch {
	case fault != nil, globe == nil && plane == nil && radius == nil:
		return nil, fault
	case radius == nil:
		return nil, document.Faultf("", `a position needs a "radius"`)
	case (globe == nil) == (plane == nil):
		return nil, document.Faultf("radius", `a radius needs one centre: "lon" and "lat", or "x" and "y"`)
	}
	for n := range b.substrate.Nodes {
		if node := &b.substrate.Nodes[n]; globe != nil && node.Position == nil {
			return nil, document.Faultf("radius", `the substrate node %q has no "lon" and "lat" to measure from`, node.ID)
		} else if plane != nil && b.plane[n] == nil {
			return nil, document.Faultf("radius", `the substrate node %q has no "x" and "y" to measure from`, node.ID)
		}
	}
	return &circle{b, globe, plane, *radius}, nil
}

// nodes lists the nodes inside the circle or on its edge.
func (c *circle) nodes() []int {
	inside := []int{}
	for n := range c.substrate.Nodes {
		if c.onGlobe != nil && c.onGlobe.KM(*c.substrate.Nodes[n].Position) <= c.radius ||
			c.inPlane != nil && c.inPlane.distance(*c.plane[n]) <= c.radius {
			inside = append(inside, n)
		}
	}
	return inside
}

// links lists the links that touch the circle.
func (c *circle) links() []int {
	var touching []int
	for l, link := range c.substrate.Links {
		from, to := c.substrate.Nodes[link.From].Position, c.substrate.Nodes[link.To].Position
		if c.onGlobe != nil && kmToArc(*c.onGlobe, *from, *to) <= c.radius ||
			c.inPlane != nil && c.inPlane.toSegment(*c.plane[link.From], *c.plane[link.To]) <= c.radius {
			touching = append(touching, l)
		}
	}
	return touching
}
