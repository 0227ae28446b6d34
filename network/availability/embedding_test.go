package availability_test

import (
	"fmt"
	"testing"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

func TestEmbeddingAgreesWithEnumeration(t *testing.T) {
	for seed := range 200 {
		rng := seeded(seed)
		high := -float64(seed % 8)
		s := randomSubstrate(rng, 5, 8, high-2, high)
		e := randomEmbedding(rng, s, 3, 1+rng.IntN(3), func() int { return 1 + rng.IntN(3) })
		if seed%2 == 0 {
			clear(s.Nodes) // or the hosts hide the digits of the protected paths
		}
		down := func(f network.Failure) float64 { return indicator(isDown(s, e, f)) }
		want := expectation(s, linkStates(s), down)

		correlate(rng, s, 1+rng.IntN(4), high-2, high)
		agree(t, fmt.Sprint("seed ", seed, " independent"), must(availability.Independent(s).Embedding(e)), want)
		m := must(availability.Correlated(s))
		agree(t, fmt.Sprint("seed ", seed, " correlated"), must(m.Embedding(e)), expectation(s, linkStates(s), down))
	}
}
