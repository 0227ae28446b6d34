package testkit

import (
	"math/rand/v2"

	"github.com/holdfast/holdfast/instances"
)

// Correlate gives the links of an instance from [Random] rates that leave them
// down for about unit of the time, and adds up to three events, which may overlap.
func Correlate(rng *rand.Rand, in *instances.Instance, unit float64) {
	s := &in.Substrate
	for l := range s.Links {
		repair := Pick(rng, 0.1, 0.1, 1)
		s.Links[l].FailureRate, s.Links[l].RepairRate = new(repair*unit*Pick(rng, 0, 0.1, 0.5, 1, 1, 2, 3)), &repair
	}
	for range rng.IntN(4) {
		event := instances.Correlation{FailureRate: unit * Pick(rng, 0.001, 0.01, 0.1, 0.5)}
		for _, l := range rng.Perm(len(s.Links))[:2+rng.IntN(2)] {
			event.Links = append(event.Links, s.Links[l].ID)
		}
		s.Correlations = append(s.Correlations, event)
	}
	for range rng.IntN(3) {
		s.Nodes[rng.IntN(len(s.Nodes))].Availability = new(1 - unit*Pick(rng, unit, 0.1, 1))
	}
}
