package availability

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/network"
)

// MaxGroup is the most links that correlations may tie together, directly or
// through one another. The Markov chain of k links has 2^k states.
const MaxGroup = 10

// group is a connected set of correlated links. Its probabilities are indexed
// by sets of links, in which bit i stands for links[i].
type group struct {
	links   []int     // ascending
	floors  []float64 // by link: see Model.LinkWeightFloors
	states  []float64 // the probability that exactly these are down
	anyDown []float64 // that at least one of these is
	allDown []float64 // that all of these are
}

// correlatedGroups returns the solved groups of s, in order of their first links.
func correlatedGroups(s *network.Substrate) ([]*group, error) {
	var ties [][2]int
	struck := make([]bool, len(s.Links))
	for i, event := range s.Correlations {
		if err := checkEvent(s, event); err != nil {
			return nil, fmt.Errorf("correlations[%d]: %w", i, err)
		}
		if event.FailureRate == 0 {
			continue
		}
		for _, l := range event.Links {
			struck[l] = true
			if l != event.Links[0] {
				ties = append(ties, [2]int{event.Links[0], l})
			}
		}
	}
	labels, count := network.NewGraph(len(s.Links), ties).Components(nil)
	members := make([][]int, count)
	for l, label := range labels {
		if struck[l] {
			members[label] = append(members[label], l)
		}
	}
	var groups []*group
	for _, links := range members {
		if len(links) == 0 {
			continue
		}
		g, err := solveGroup(s, links)
		if err != nil {
			return nil, fmt.Errorf("correlated links %s: %w", linkIDs(s, links), err)
		}
		groups = append(groups, g)
	}
	return groups, nil
}

func checkEvent(s *network.Substrate, event network.Correlation) error {
	if !isRate(event.FailureRate) {
		return fmt.Errorf("failure_rate %v must be finite and not negative", event.FailureRate)
	}
	for _, l := range event.Links {
		if l < 0 || l >= len(s.Links) {
			return fmt.Errorf("there is no link %d", l)
		}
		if link := &s.Links[l]; !isRate(link.FailureRate) || !isRate(link.RepairRate) || link.RepairRate == 0 {
			return fmt.Errorf("link %q needs a failure_rate and a positive repair_rate: an availability alone does not say how long a joint failure lasts", link.ID)
		}
	}
	return nil
}

func isRate(r float64) bool { return r >= 0 && !math.IsInf(r, 1) }

func linkIDs(s *network.Substrate, links []int) string {
	var ids []string
	for _, l := range links[:min(len(links), MaxGroup+1)] {
		ids = append(ids, fmt.Sprintf("%q", s.Links[l].ID))
	}
	if len(links) > len(ids) {
		ids = append(ids, "…")
	}
	return strings.Join(ids, ", ")
}

func solveGroup(s *network.Substrate, links []int) (*group, error) {
	if len(links) > MaxGroup {
		return nil, fmt.Errorf("correlations tie %d links together; at most %d can be evaluated", len(links), MaxGroup)
	}
	states := stationary(transitionRates(s, links))
	if slices.ContainsFunc(states, math.IsNaN) {
		return nil, errors.New("the rates are too far apart to compute with")
	}
	g := &group{links: links, states: states, anyDown: make([]float64, len(states)), allDown: make([]float64, len(states))}
	for set := range states {
		var some, all float64
		for state, p := range states {
			if state&set != 0 {
				some += p
			}
			if state&set == set {
				all += p
			}
		}
		g.anyDown[set], g.allDown[set] = min(some, 1), min(all, 1)
	}
	g.allDown[0] = 1
	g.floors = weightFloors(s, g)
	return g, nil
}

// weightFloors gives each link the weight of its own failures, which is a floor
// because events only add failures, and then as large a share of the rest of
// its marginal weight as every set of links allows.
func weightFloors(s *network.Substrate, g *group) []float64 {
	floors, extra := make([]float64, len(g.links)), make([]float64, len(g.links))
	for i, l := range g.links {
		floors[i] = math.Log1p(s.Links[l].FailureRate / s.Links[l].RepairRate)
		if down := g.anyDown[1<<i]; down < 1 {
			extra[i] = max(Weight(down)-floors[i], 0)
		}
	}
	share := 1.0
	for set, down := range g.anyDown {
		room, wanted := Weight(down), 0.0
		for i := range g.links {
			if set>>i&1 != 0 {
				room, wanted = room-floors[i], wanted+extra[i]
			}
		}
		if wanted > 0 && room < share*wanted {
			share = max(room, 0) / wanted
		}
	}
	for i := range floors {
		floors[i] += share * extra[i]
	}
	return floors
}

// transitionRates returns the chain of section 4.2.3: each link fails and is
// repaired on its own, and an event strikes only while all its links are up.
func transitionRates(s *network.Substrate, links []int) [][]float64 {
	rates := make([][]float64, 1<<len(links))
	for state := range rates {
		rates[state] = make([]float64, len(rates))
		for i, l := range links {
			if state>>i&1 == 0 {
				rates[state][state^1<<i] = s.Links[l].FailureRate
			} else {
				rates[state][state^1<<i] = s.Links[l].RepairRate
			}
		}
	}
	for _, event := range s.Correlations {
		set := 0
		for _, l := range event.Links {
			if i, ok := slices.BinarySearch(links, l); ok {
				set |= 1 << i
			}
		}
		for state := range rates {
			if set != 0 && state&set == 0 {
				rates[state][state|set] += event.FailureRate
			}
		}
	}
	return rates
}

// stationary returns the stationary distribution of a continuous-time chain in
// which every state but 0 leads to a lower one. It overwrites rates and ignores
// their diagonal. The elimination of Grassmann, Taksar and Heyman subtracts
// nothing, so the rarest state is as precise as the most common.
func stationary(rates [][]float64) []float64 {
	for k := len(rates) - 1; k > 0; k-- {
		out, leaving := rates[k][:k], 0.0
		for _, rate := range out {
			leaving += rate
		}
		for _, row := range rates[:k] {
			if row[k] == 0 {
				continue
			}
			row[k] /= leaving
			share := row[k]
			for j, rate := range out {
				row[j] += share * rate
			}
		}
	}
	odds := make([]float64, len(rates))
	odds[0] = 1
	total := 1.0
	for k := 1; k < len(odds); k++ {
		for i := range k {
			odds[k] += odds[i] * rates[i][k]
		}
		total += odds[k]
	}
	for k := range odds {
		odds[k] /= total
	}
	return odds
}
