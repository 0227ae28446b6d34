package generate

import (
	"math/rand/v2"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/params"
)

// ASVNESettings are the settings of [ASVNE].
type ASVNESettings struct {
	Size
	NodeCPU     float64 `json:"node_cpu" min:"0" help:"cpu of a substrate node that has none"`
	Wavelengths int     `json:"wavelengths" min:"0" max:"100000" help:"slots of a substrate link that has none"`
	Occupied    float64 `json:"occupied" min:"0" max:"1" help:"probability that each of those slots is already taken"`
	RandomRequests
	Mix string `json:"mix" enum:"l,m,h" help:"shares of the requirements 0.99, 0.995, 0.999, 0.9995 and 0.9999: l is 20:10:5:2:1, m is 5:4:3:2:1, h is even"`
}

// ASVNEDefaults are those of the U.S. backbone in Table I of Jiang et al.
var ASVNEDefaults = ASVNESettings{
	Size: Size{Nodes: 28, Requests: 1}, NodeCPU: 100, Wavelengths: 100, Mix: "l",
	RandomRequests: RandomRequests{MinVirtualNodes: 2, MaxVirtualNodes: 5, Connectivity: 0.5, Candidates: 6, MinCPU: 1, MaxCPU: 3, MinDemand: 1, MaxDemand: 3},
}

// ASVNE follows section VI-A of Jiang et al.
func ASVNE(rng *rand.Rand, topology *instances.Substrate, s ASVNESettings, _ *params.ASVNE) (*Source, error) {
	substrate, err := s.substrate(rng, topology, 49.0/28)
	if err != nil {
		return nil, err
	}
	if err := s.validate(&substrate); err != nil {
		return nil, err
	}
	grade := func() float64 { return [...]float64{0.995, 0.999, 0.9995, 0.9999}[rng.IntN(4)] }
	for n := range substrate.Nodes {
		node := &substrate.Nodes[n]
		if fill(&node.CPU, s.NodeCPU); node.MTBF == nil || node.MTTR == nil {
			fill(&node.Availability, grade())
		}
	}
	for l := range substrate.Links {
		fillUnlessRated(&substrate.Links[l], grade())
		s.fillWavelengths(rng, &substrate.Links[l])
	}
	locator := newLocator(&substrate)
	return &Source{Substrate: substrate, Count: s.Requests, Next: func() instances.Request {
		r := s.draw(rng, locator)
		for v := range r.Nodes {
			r.Nodes[v].Availability = new(s.requirement(rng))
		}
		for e := range r.Links {
			r.Links[e].Availability = new(s.requirement(rng))
		}
		return r
	}}, nil
}

func (s ASVNESettings) fillWavelengths(rng *rand.Rand, l *instances.Link) {
	if l.Slots != nil {
		return
	}
	l.Slots = new(s.Wavelengths)
	for slot := 0; slot < s.Wavelengths && s.Occupied > 0; slot++ {
		if rng.Float64() < s.Occupied {
			l.UsedSlots = append(l.UsedSlots, slot)
		}
	}
}

// requirement draws from a distribution of Table IV.
func (s ASVNESettings) requirement(rng *rand.Rand) float64 {
	levels := [...]float64{0.99, 0.995, 0.999, 0.9995, 0.9999}
	shares := map[string][len(levels)]int{"l": {20, 10, 5, 2, 1}, "m": {5, 4, 3, 2, 1}, "h": {1, 1, 1, 1, 1}}[s.Mix]
	total := 0
	for _, share := range shares {
		total += share
	}
	level := 0
	for left := rng.IntN(total); left >= shares[level]; level++ {
		left -= shares[level]
	}
	return levels[level]
}
