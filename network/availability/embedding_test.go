package availability_test

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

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

// square returns the network of section 2.3, with a working path over links 0
// and 1 and a backup over links 2 and 3, all down with probability u.
func square(u float64) (*network.Substrate, *network.Embedding) {
	s := substrateOf(4, u, [2]int{0, 1}, [2]int{1, 2}, [2]int{0, 3}, [2]int{3, 2})
	e := network.NewEmbedding([]int{0, 2})
	e.Routes = []network.Route{{Path: network.Path{0, 1}}, {Path: network.Path{2, 3}, Role: network.Backup}}
	return s, e
}

func TestExampleOfTheDissertation(t *testing.T) {
	s, e := square(0.1)
	s.Links[2].Unavailability, s.Links[3].Unavailability = 0.2, 0.05
	m := availability.Independent(s)
	agree(t, "protected", must(m.Embedding(e)), 1-0.9544)
	e.Routes = e.Routes[:1]
	agree(t, "unprotected", must(m.Embedding(e)), 1-0.81)
}

func TestSevenNinesAreMetExactly(t *testing.T) {
	allowed := network.Complement(0.9999999)
	for _, c := range []struct {
		working, backup float64
		meets           bool
	}{
		{0.9999999, 0, true}, {0.999, 0.9999, true}, {0.9, 0.999999, true}, {0.9998, 0.9995, true},
		{0.999999899999999, 0, false}, {0.99899999999, 0.9999, false},
	} {
		s, e := square(0)
		s.Links[0].Unavailability, s.Links[3].Unavailability = network.Complement(c.working), network.Complement(c.backup)
		if down := must(availability.Independent(s).Embedding(e)); network.Meets(down, allowed) != c.meets {
			t.Errorf("%+v: unavailability is %v", c, down)
		}
		rivals := [][]network.Route{{{From: 1, Path: network.Path{1}}}} // which never fails
		if must(availability.SharedMeets(s, e, rivals, allowed)) != c.meets {
			t.Errorf("%+v: SharedMeets disagrees", c)
		}
	}
}

func TestHostsCountWithoutRoutes(t *testing.T) {
	s, _ := square(0.1)
	s.Nodes[0].Unavailability, s.Nodes[1].Unavailability, s.Nodes[2].Unavailability = 0.1, 0.2, 0.5
	m, e := availability.Independent(s), network.NewEmbedding([]int{0, -1, 1})
	agree(t, "two hosts", must(m.Embedding(e)), 1-0.9*0.8)
	e.Placements = append(e.Placements, network.Placement{Node: 0, Host: 2, Role: network.Backup})
	agree(t, "with a second host", must(m.Embedding(e)), 1-0.95*0.8)
}

func TestMonotonicity(t *testing.T) {
	for seed := range 50 {
		rng := seeded(seed)
		s := mesh(rng, 4, 6, 5, -4, -2)
		correlate(rng, s, 6, -4, -2)
		m, e := must(availability.Correlated(s)), randomEmbedding(rng, s, 5, 7, func() int { return 2 })
		whole := must(m.Embedding(e))
		without := func(drop func(network.Route) bool) float64 {
			part := e.Clone()
			part.Routes = slices.DeleteFunc(part.Routes, drop)
			return must(m.Embedding(part))
		}
		for name, pair := range map[string][2]float64{
			"a further virtual link": {without(func(r network.Route) bool { return r.Link == 0 }), whole},
			"a backup less":          {whole, without(func(r network.Route) bool { return r.Link == 0 && r.Role == network.Backup })},
			"correlation":            {must(availability.Independent(s).Embedding(e)), whole},
		} {
			if pair[1] < pair[0]*(1-1e-12) {
				t.Errorf("seed %d: %s lowers unavailability from %g to %g", seed, name, pair[0], pair[1])
			}
		}
	}
}

func TestEmbeddingRefusesWhatIsNotInTheSubstrate(t *testing.T) {
	for want, spoil := range map[string]func(*network.Embedding){
		"virtual node 1: the substrate has no node 4": func(e *network.Embedding) { e.Placements[1].Host = 4 },
		"link 0: the substrate has no node -1":        func(e *network.Embedding) { e.Routes[1].From = -1 },
		"link 0: the substrate has no link 4":         func(e *network.Embedding) { e.Routes[1].Path[1] = 4 },
		"link 1 does not continue from node 3":        func(e *network.Embedding) { e.Routes[1].Path[1] = 1 },
	} {
		s, e := square(0.1)
		spoil(e)
		_, err := availability.Independent(s).Embedding(e)
		wantError(t, err, want)
		_, err = availability.Independent(s).Importance(e)
		wantError(t, err, want)
		_, err = availability.Shared(s, e, nil)
		wantError(t, err, want)
	}
}

func TestImportanceRanksAndBreaksTies(t *testing.T) {
	s, e := square(0.1)
	s.Links[3].Unavailability, s.Nodes[1].Unavailability, s.Nodes[2].Unavailability = 0, 0.1, 0.2
	const working = 1 - 0.9*0.9*0.9
	want := []availability.Contribution{
		{IsNode: true, Index: 2, Gain: 0.2 * (1 - 0.1*working)},
		{Index: 2, Gain: 0.8 * 0.1 * working},
		{Index: 0, Gain: 0.8 * 0.1 * 0.1 * 0.81},
		{Index: 1, Gain: 0.8 * 0.1 * 0.1 * 0.81},
		{IsNode: true, Index: 1, Gain: 0.8 * 0.1 * 0.1 * 0.81},
	}
	if diff := cmp.Diff(want, must(availability.Independent(s).Importance(e)), cmpopts.EquateApprox(1e-10, 0)); diff != "" {
		t.Error(diff)
	}
	s.Links[2].Unavailability = 0 // a perfect backup: the working path no longer matters
	if got := must(availability.Independent(s).Importance(e)); len(got) != 1 || !got[0].IsNode || got[0].Index != 2 {
		t.Errorf("with a perfect backup: %+v", got)
	}
}

func TestImportanceRefusesManyHardEvaluations(t *testing.T) {
	s := mesh(seeded(1), 10, 10, 5, -5, -3)
	m, e := availability.Independent(s), randomEmbedding(seeded(1), s, 14, 34, func() int { return 2 })
	if _, err := m.Embedding(e); err != nil {
		t.Fatal(err)
	}
	if _, err := m.Importance(e); !errors.Is(err, availability.ErrTooComplex) {
		t.Errorf("error is %v, want ErrTooComplex", err)
	}
}

func TestImportanceUnderCorrelations(t *testing.T) {
	for seed := range 30 {
		rng := seeded(seed)
		s := randomSubstrate(rng, 4, 6, -2, -1)
		correlate(rng, s, 2, -2, -1)
		e, states := randomEmbedding(rng, s, 3, 2, func() int { return 2 }), linkStates(s)
		ranked := must(must(availability.Correlated(s)).Importance(e))
		if len(ranked) == 0 {
			t.Errorf("seed %d: no element matters", seed)
		}
		for _, c := range ranked {
			want := expectation(s, states, func(f network.Failure) float64 {
				spared := network.Failure{Nodes: slices.Clone(f.Nodes), Links: slices.Clone(f.Links)}
				if c.IsNode {
					spared.Nodes[c.Index] = false
				} else {
					spared.Links[c.Index] = false
				}
				return indicator(isDown(s, e, f) && !isDown(s, e, spared))
			})
			agree(t, fmt.Sprintf("seed %d: gain of %+v", seed, c), c.Gain, want)
		}
	}
}

func TestModelGivesTheSameBitsToEveryGoroutine(t *testing.T) {
	rng := seeded(1)
	s := mesh(rng, 4, 6, 5, -5, -3)
	correlate(rng, s, 6, -5, -3)
	m := must(availability.Correlated(s))
	var group sync.WaitGroup
	for _, e := range protected(s, 5, 10, 2) {
		want := must(m.Embedding(e))
		group.Go(func() {
			for range 10 {
				if got := must(m.Embedding(e)); got != want {
					t.Errorf("got %v, and %v before", got, want)
				}
			}
		})
	}
	group.Wait()
}
