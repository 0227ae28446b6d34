package availability_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

func TestPathScopes(t *testing.T) {
	s := substrateOf(3, 0.1, [2]int{1, 0}, [2]int{1, 2})
	for n, u := range []float64{0.2, 0.3, 0.4} {
		s.Nodes[n].Unavailability = u
	}
	m, p := availability.Independent(s), network.Path{0, 1}
	agree(t, "links", m.Path(0, p, availability.LinksOnly), 1-0.81)
	agree(t, "inner nodes", m.Path(2, p.Reversed(), availability.InnerNodes), 1-0.81*0.7)
	agree(t, "all nodes", m.Path(0, p, availability.AllNodes), 1-0.81*0.8*0.7*0.6)
	agree(t, "inner nodes of one hop", m.Path(0, p[:1], availability.InnerNodes), 0.1)
	agree(t, "all nodes of no hop", m.Path(1, nil, availability.AllNodes), 0.3)
	agree(t, "node weight", m.NodeWeights()[1], -math.Log(0.7))
	agree(t, "link weight", m.LinkWeights()[1], -math.Log(0.9))
}

func TestJointFiguresAgreeWithEnumeration(t *testing.T) {
	for seed := range 100 {
		rng := seeded(seed)
		high := -float64(seed % 8)
		s := randomSubstrate(rng, 3, 7, high-2, high)
		correlate(rng, s, rng.IntN(5), high-2, high)
		m, states := must(availability.Correlated(s)), linkStates(s)
		nodes := []int{rng.IntN(3), rng.IntN(3)}
		links := []int{rng.IntN(7), rng.IntN(7), rng.IntN(7), rng.IntN(7)}
		chance := func(event func(network.Failure) bool) float64 {
			return expectation(s, states, func(f network.Failure) float64 { return indicator(event(f)) })
		}
		name := fmt.Sprint("seed ", seed)
		agree(t, name+" Link", m.Link(0), chance(func(f network.Failure) bool { return f.LinkDown(0) }))
		agree(t, name+" AnyDown", m.AnyDown(nodes, links), chance(func(f network.Failure) bool {
			return slices.ContainsFunc(nodes, f.NodeDown) || slices.ContainsFunc(links, f.LinkDown)
		}))
		agree(t, name+" AllDown", m.AllDown(links...), chance(func(f network.Failure) bool {
			return !slices.ContainsFunc(links, func(l int) bool { return !f.LinkDown(l) })
		}))
	}
}

func TestWeightFloorsBoundEverySet(t *testing.T) {
	for seed := range 100 {
		rng := seeded(seed)
		high := -float64(seed % 8)
		s := randomSubstrate(rng, 3, 7, high-2, high)
		correlate(rng, s, rng.IntN(5), high-2, high)
		m := must(availability.Correlated(s))
		floors, raised := m.LinkWeightFloors(), false
		for l, own := range availability.Independent(s).LinkWeights() {
			raised = raised || floors[l] > own*1.0001
			if floors[l] < own*(1-1e-12) {
				t.Errorf("seed %d: floor %g is below the link's own weight %g", seed, floors[l], own)
			}
		}
		if raised != (len(s.Correlations) > 0) {
			t.Errorf("seed %d: %d events, but floors raised = %v", seed, len(s.Correlations), raised)
		}
		for set := range 1 << len(floors) {
			var links []int
			sum := 0.0
			for l, floor := range floors {
				if set>>l&1 != 0 {
					links, sum = append(links, l), sum+floor
				}
			}
			if weight := availability.Weight(m.AnyDown(nil, links)); sum > weight*(1+1e-12) {
				t.Errorf("seed %d: floors of %v sum to %g, above %g", seed, links, sum, weight)
			}
		}
	}
}

// parallelLinks returns two nodes joined by links that are repaired at rate 0.1.
func parallelLinks(n int, failureRate float64, events ...network.Correlation) *network.Substrate {
	s := substrateOf(2, failureRate/(failureRate+0.1), slices.Repeat([][2]int{{0, 1}}, n)...)
	for l := range s.Links {
		s.Links[l].FailureRate, s.Links[l].RepairRate = failureRate, 0.1
	}
	s.Correlations = events
	return s
}

func event(rate float64, links ...int) network.Correlation {
	return network.Correlation{Links: links, FailureRate: rate}
}

// The appendix of the dissertation: the balance equations (3) and their solution (4).
func TestTwoLinkBalanceEquations(t *testing.T) {
	for _, scale := range []float64{1, 1e-3} {
		l0, l1, l01, m0, m1 := 0.02*scale, 0.05*scale, 0.03*scale, 0.1, 0.4
		s := parallelLinks(2, l0, event(l01, 0, 1))
		s.Links[1].FailureRate, s.Links[1].RepairRate = l1, m1
		m := must(availability.Correlated(s))
		p0, p3 := 1-m.AnyDown(nil, []int{0, 1}), m.AllDown(0, 1)
		p1, p2 := m.Link(0)-p3, m.Link(1)-p3

		agree(t, "total", p0+p1+p2+p3, 1)
		agree(t, "flow out of state 0", (l0+l1+l01)*p0, m0*p1+m1*p2)
		agree(t, "flow out of state 1", (m0+l1)*p1, l0*p0+m1*p3)
		agree(t, "flow out of state 2", (m1+l0)*p2, l1*p0+m0*p3)
		d := m0 + m1 + l0 + l1
		agree(t, "π1", p1, (l0*d+l0*l01+m1*l01)/(d*m0)*p0)
		agree(t, "π2", p2, (l1*d+l1*l01+m0*l01)/(d*m1)*p0)
		agree(t, "π3", p3, (l0*l1*d+(m0+l1)*(l0*l01+m1*l01))/(d*m0*m1)*p0)
	}
}

// Events too rare to matter leave a product form, whose rarest state is 1e-70.
func TestLargestGroupKeepsItsRarestState(t *testing.T) {
	s := parallelLinks(availability.MaxGroup, 1e-8)
	all := []int{0}
	for l := 1; l < len(s.Links); l++ {
		s.Correlations, all = append(s.Correlations, event(1e-40, l-1, l)), append(all, l)
	}
	agree(t, "all down", must(availability.Correlated(s)).AllDown(all...), math.Pow(s.Links[0].Unavailability, availability.MaxGroup))
}

// Two events that share a link block each other, so marginal weights are no
// upper bound on a set's weight, just as they are no lower bound.
func TestLinksOfAGroupCanBeNegativelyCorrelated(t *testing.T) {
	s := parallelLinks(3, 0, event(0.1, 0, 1), event(0.1, 0, 2))
	s.Links[0].RepairRate = 0.01
	if m := must(availability.Correlated(s)); m.AllDown(1, 2) >= m.Link(1)*m.Link(2) {
		t.Errorf("both down: %g, not below %g", m.AllDown(1, 2), m.Link(1)*m.Link(2))
	}
}

func TestGroupsFollowOverlappingEvents(t *testing.T) {
	s := parallelLinks(8, 1e-5, event(1e-6, 6, 2), event(1e-6, 5, 1), event(1e-6, 4, 6, 6), event(0, 0, 1), event(1e-6, 7), event(1e-6))
	if diff := cmp.Diff([][]int{{1, 5}, {2, 4, 6}, {7}}, must(availability.Correlated(s)).Groups()); diff != "" {
		t.Error(diff)
	}
	if groups := availability.Independent(s).Groups(); len(groups) != 0 {
		t.Errorf("the unaware model has groups %v", groups)
	}
}

func TestCorrelatedRefusesWhatItCannotSolve(t *testing.T) {
	unrated := parallelLinks(2, 1e-5, event(1e-6, 0, 1))
	unrated.Links[1].FailureRate, unrated.Links[1].RepairRate = 0, 0
	large := parallelLinks(12, 1e-5, event(1e-6, 0, 1, 2, 3, 4, 5), event(1e-6, 5, 6, 7, 8, 9, 10, 11))
	for want, s := range map[string]*network.Substrate{
		`correlations[0]: link "L1" needs a failure_rate and a positive repair_rate`: unrated,
		`"L10", …: correlations tie 12 links together; at most 10`:                   large,
		"correlations[0]: there is no link 2":                                        parallelLinks(2, 1e-5, event(1e-6, 0, 2)),
		"failure_rate -1 must be":                                                    parallelLinks(2, 1e-5, event(-1, 0, 1)),
		"failure_rate NaN must be":                                                   parallelLinks(2, 1e-5, event(math.NaN(), 0, 1)),
		"too far apart":                                                              parallelLinks(2, 1e200, event(1e-6, 0, 1)),
	} {
		_, err := availability.Correlated(s)
		wantError(t, err, want)
	}
}
