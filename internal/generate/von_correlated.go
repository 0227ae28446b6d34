package generate

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/params"
)

// VonCorrelatedSettings are the settings of [VonCorrelated].
type VonCorrelatedSettings struct {
	VonNetworks
	VonCorrelations
	Wavelengths  int     `json:"wavelengths" min:"1" max:"100000" help:"wavelengths of a substrate link that has no slots"`
	Availability float64 `json:"availability" min:"0" max:"1" help:"one requirement for all requests; 0 to draw from 0.999, 0.9999 and 0.99999"`
}

// VonCorrelatedDefaults are the settings of Figs. 4.7 and 4.9 in Kong's dissertation.
var VonCorrelatedDefaults = VonCorrelatedSettings{
	VonNetworks: VonNetworks{
		Size: Size{Nodes: 24, Requests: 1}, MinLinkAvailability: 0.999, MaxLinkAvailability: 0.99999, NodeAvailability: 1,
		MinVirtualNodes: 3, MaxVirtualNodes: 5, LinkProbability: 0.5, Candidates: 3, MinDemand: 2, MaxDemand: 5,
	},
	VonCorrelations: VonCorrelations{Correlation: "case1", CorrelatedShare: 0.5},
	Wavelengths:     320,
}

// VonCorrelated follows section 4.7 of Kong's dissertation. A link costs its length.
func VonCorrelated(rng *rand.Rand, topology *instances.Substrate, s VonCorrelatedSettings, _ *params.VonCorrelated) (*Source, error) {
	if s.Availability == 1 {
		return nil, errors.New("availability must be below 1, which has no level")
	}
	substrate, lengths, err := s.opticalSubstrate(rng, topology)
	if err == nil {
		err = s.correlate(rng, &substrate, topology)
	}
	if err != nil {
		return nil, err
	}
	for l := range substrate.Links {
		fill(&substrate.Links[l].Cost, math.Ceil(lengths[l]))
		fill(&substrate.Links[l].Slots, s.Wavelengths)
	}
	locator := newLocator(&substrate)
	return &Source{Substrate: substrate, Count: s.Requests, Next: func() instances.Request {
		r := s.opticalRequest(rng, locator)
		r.Availability = new(cmp.Or(s.Availability, []float64{0.999, 0.9999, 0.99999}[rng.IntN(3)]))
		return r
	}}, nil
}
