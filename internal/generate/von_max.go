package generate

import (
	"math/rand/v2"
	"slices"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/params"
)

// VonCorrelations has the settings of correlated link failures.
type VonCorrelations struct {
	Correlation     string  `json:"correlation" enum:"none,case1,case2" help:"the rates of Tables 4.2 and 4.3: in case1 links mostly fail alone, in case2 mostly together"`
	CorrelatedShare float64 `json:"correlated_share" min:"0" max:"1" help:"share of the links without an availability that are put into groups of two or three"`
	Nodal           bool    `json:"nodal" help:"group only links that meet at a node"`
}

// VonMaxSettings are the settings of [VonMax].
type VonMaxSettings struct {
	VonNetworks
	VonCorrelations
}

// VonMaxDefaults are the settings of Table 3.2 in Kong's dissertation.
var VonMaxDefaults = VonMaxSettings{
	VonNetworks{
		Size: Size{Nodes: 24, Requests: 1}, MinLinkAvailability: 0.999, MaxLinkAvailability: 0.999999, NodeAvailability: 0.99999,
		MinVirtualNodes: 3, MaxVirtualNodes: 5, LinkProbability: 0.5, Candidates: 3, MinDemand: 2, MaxDemand: 5,
	},
	VonCorrelations{Correlation: "none", CorrelatedShare: 0.5},
}

// VonMax follows sections 3.6 and 4.7 of Kong's dissertation.
func VonMax(rng *rand.Rand, topology *instances.Substrate, s VonMaxSettings, _ *params.VonMax) (*Source, error) {
	substrate, _, err := s.opticalSubstrate(rng, topology)
	if err == nil {
		err = s.correlate(rng, &substrate, topology)
	}
	if err != nil {
		return nil, err
	}
	locator := newLocator(&substrate)
	return &Source{Substrate: substrate, Count: s.Requests, Next: func() instances.Request { return s.opticalRequest(rng, locator) }}, nil
}

// groupRates are failures per million hours: of one link, of each two, and of all three.
type groupRates struct{ one, two, three float64 }

// kongRates are Tables 4.2 and 4.3, by case and size of group.
var kongRates = map[string]map[int]groupRates{
	"case1": {2: {20, 1, 0}, 3: {30, 1, 1}},
	"case2": {2: {1, 20, 0}, 3: {1, 1, 30}},
}

// correlate puts some of the links whose failures the topology leaves open into
// groups, unless it has correlations already. The same links are drawn in both cases.
func (s VonCorrelations) correlate(rng *rand.Rand, substrate, topology *instances.Substrate) error {
	const repairsPerHour, million = 0.1, 1e6
	if s.Correlation == "none" || len(substrate.Correlations) > 0 {
		return nil
	}
	built, _, err := (&instances.Instance{Version: instances.Version, Substrate: *substrate}).Build()
	if err != nil {
		return err
	}
	open := slices.DeleteFunc(rng.Perm(len(substrate.Links)), func(l int) bool { return topology != nil && statesFailures(&topology.Links[l]) })
	for _, l := range open {
		if link := &substrate.Links[l]; *link.Availability > 0 {
			link.RepairRate = new(repairsPerHour)
		}
	}
	for _, group := range s.groups(rng, substrate, open) {
		rates, ids := kongRates[s.Correlation][len(group)], make([]string, len(group))
		for i, l := range group {
			link := &substrate.Links[l]
			link.Availability, link.FailureRate, link.RepairRate = nil, new(rates.one/million), new(repairsPerHour)
			ids[i] = built.Links[l].ID
			for _, earlier := range ids[:i] {
				substrate.Correlations = append(substrate.Correlations, instances.Correlation{Links: []string{earlier, ids[i]}, FailureRate: rates.two / million})
			}
		}
		if rates.three > 0 {
			substrate.Correlations = append(substrate.Correlations, instances.Correlation{Links: ids, FailureRate: rates.three / million})
		}
	}
	return nil
}

func statesFailures(l *instances.Link) bool {
	return l.Availability != nil || l.FailureRate != nil || l.RepairRate != nil || l.MTBF != nil || l.MTTR != nil
}

// groups takes pairs and triples, with equal chance, from links in random order.
func (s VonCorrelations) groups(rng *rand.Rand, substrate *instances.Substrate, open []int) (groups [][]int) {
	for wanted := int(s.CorrelatedShare * float64(len(open))); wanted >= 2 && len(open) >= 2; {
		first, size := &substrate.Links[open[0]], min(between(rng, 2, 3), wanted)
		hub, group := []string{first.From, first.To}[rng.IntN(2)], []int(nil)
		open = slices.DeleteFunc(open, func(l int) bool {
			joins := len(group) < size && (!s.Nodal || substrate.Links[l].From == hub || substrate.Links[l].To == hub)
			if joins {
				group = append(group, l)
			}
			return joins
		})
		if len(group) > 1 {
			groups, wanted = append(groups, group), wanted-len(group)
		}
	}
	return groups
}
