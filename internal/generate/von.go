package generate

import (
	"errors"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/params"
)

// VonNetworks has the settings that the generators of virtual optical networks share.
type VonNetworks struct {
	Size
	MinLinkAvailability float64 `json:"min_link_availability" min:"0" max:"1" help:"least availability of a substrate link that has none"`
	MaxLinkAvailability float64 `json:"max_link_availability" min:"0" max:"1" help:"greatest availability of such a link; the draw is uniform"`
	LinkAvailability    float64 `json:"link_availability" min:"0" max:"1" help:"one availability for all such links; 0 to draw them"`
	NodeAvailability    float64 `json:"node_availability" min:"0" max:"1" help:"availability of a substrate node that has none"`
	MinVirtualNodes     int     `json:"min_virtual_nodes" min:"1" max:"1000" help:"fewest nodes of a request"`
	MaxVirtualNodes     int     `json:"max_virtual_nodes" min:"1" max:"1000" help:"most nodes of a request"`
	LinkProbability     float64 `json:"link_probability" min:"0" max:"1" help:"chance of a virtual link between two nodes that the request's random tree does not join"`
	Candidates          int     `json:"candidates" min:"0" help:"random candidates of a virtual node; 0 for every node"`
	MinDemand           int     `json:"min_demand" min:"0" max:"100000" help:"least bandwidth of a virtual link"`
	MaxDemand           int     `json:"max_demand" min:"0" max:"100000" help:"greatest bandwidth of a virtual link"`
}

// VonSettings are the settings of [Von].
type VonSettings struct {
	VonNetworks
	LinkCost        string  `json:"link_cost" enum:"km,hops" help:"what a substrate link without a cost is charged by"`
	MinAvailability float64 `json:"min_availability" min:"0" max:"1" help:"lowest requirement of a request"`
	MaxAvailability float64 `json:"max_availability" min:"0" max:"1" help:"highest requirement of a request; the draw is uniform in nines"`
	Availability    float64 `json:"availability" min:"0" max:"1" help:"one requirement for all requests; 0 to draw them"`
}

// VonDefaults are the settings of Fig. 2.3 in Kong's dissertation.
var VonDefaults = VonSettings{
	VonNetworks: VonNetworks{
		Size: Size{Nodes: 24, Requests: 1}, MinLinkAvailability: 0.9999, MaxLinkAvailability: 0.999999, NodeAvailability: 1,
		MinVirtualNodes: 3, MaxVirtualNodes: 5, LinkProbability: 0.5, MinDemand: 2, MaxDemand: 5,
	},
	LinkCost: "km", MinAvailability: 0.999, MaxAvailability: 0.999999,
}

// Von follows section 2.5 of Kong's dissertation.
func Von(rng *rand.Rand, topology *instances.Substrate, s VonSettings, _ *params.Von) (*Source, error) {
	if err := ordered("availability", s.MinAvailability, s.MaxAvailability); err != nil {
		return nil, err
	}
	if s.Availability == 0 && s.MaxAvailability == 1 {
		return nil, errors.New("max_availability must be below 1, since requirements are drawn by their nines")
	}
	substrate, lengths, err := s.opticalSubstrate(rng, topology)
	if err != nil {
		return nil, err
	}
	if s.LinkCost == "km" {
		for l := range substrate.Links {
			fill(&substrate.Links[l].Cost, math.Ceil(lengths[l]))
		}
	}
	locator := newLocator(&substrate)
	return &Source{Substrate: substrate, Count: s.Requests, Next: func() instances.Request {
		r := s.opticalRequest(rng, locator)
		r.Availability = new(availabilityOf(logUniform(rng, 1-s.MaxAvailability, 1-s.MinAvailability)))
		if s.Availability > 0 {
			r.Availability = new(s.Availability)
		}
		return r
	}}, nil
}

// opticalSubstrate returns a substrate in which everything has an availability
// and every link a length, and those lengths. A random one is as dense as the
// 24-node U.S. mesh, with its 43 links.
func (s VonNetworks) opticalSubstrate(rng *rand.Rand, topology *instances.Substrate) (instances.Substrate, []float64, error) {
	const linksPerNode, shortestKM, longestKM = 43.0 / 24, 250, 1500
	substrate, err := s.substrate(rng, topology, linksPerNode)
	err = errors.Join(err, ordered("link_availability", s.MinLinkAvailability, s.MaxLinkAvailability),
		ordered("virtual_nodes", s.MinVirtualNodes, s.MaxVirtualNodes), ordered("demand", s.MinDemand, s.MaxDemand))
	if err != nil {
		return substrate, nil, err
	}
	if err := fitsOn(&substrate, s.MaxVirtualNodes, s.MaxVirtualNodes-1); err != nil {
		return substrate, nil, err
	}
	for n := range substrate.Nodes {
		if node := &substrate.Nodes[n]; node.MTBF == nil && s.NodeAvailability < 1 {
			fill(&node.Availability, s.NodeAvailability)
		}
	}
	built, _, err := (&instances.Instance{Version: instances.Version, Substrate: substrate}).Build()
	if err != nil {
		return substrate, nil, err
	}
	lengths := built.LinkLengths()
	for l := range substrate.Links {
		link := &substrate.Links[l]
		drawn := availabilityOf(1 - s.MaxLinkAvailability + rng.Float64()*(s.MaxLinkAvailability-s.MinLinkAvailability))
		if s.LinkAvailability > 0 {
			drawn = s.LinkAvailability
		}
		if link.MTBF == nil && link.FailureRate == nil {
			fill(&link.Availability, drawn)
		}
		if !built.Links[l].HasKM {
			lengths[l] = float64(between(rng, shortestKM, longestKM))
			link.KM = new(lengths[l])
		}
	}
	return substrate, lengths, nil
}

// opticalRequest draws a connected virtual network with no requirement yet.
func (s VonNetworks) opticalRequest(rng *rand.Rand, locator *locator) instances.Request {
	nodes := between(rng, s.MinVirtualNodes, s.MaxVirtualNodes)
	links := nodes - 1
	for range (nodes - 1) * (nodes - 2) / 2 {
		if rng.Float64() < s.LinkProbability {
			links++
		}
	}
	r := virtualNetwork(nodes, connectedPairs(rng, nodes, links), func() float64 { return float64(between(rng, s.MinDemand, s.MaxDemand)) })
	if s.Candidates > 0 {
		locator.scattered(rng, &r, s.Candidates)
	}
	return r
}

// logUniform draws a number between two positive ones, uniformly in its logarithm.
func logUniform(rng *rand.Rand, lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Float64()) }

// availabilityOf returns 1 − down as a short decimal, with four digits of down.
func availabilityOf(down float64) float64 {
	if down <= 0 {
		return 1
	}
	decimals := 3 - int(math.Floor(math.Log10(down)))
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(max(0, 1-down), 'f', max(0, decimals), 64), 64)
	return rounded
}
