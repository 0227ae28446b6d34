package availability_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

// column returns the elements of a route as a column of a mapping matrix:
// a bit for each link, then for each node.
func column(s *network.Substrate, r network.Route) int {
	return maskOf(r.Path) | maskOf(s.Graph().Visits(r.From, r.Path))<<len(s.Links)
}

// byEquations returns 1 − A of (3.1)–(3.6), term by term. The matrices C, D, E
// and Q are those of section 3.3, with the hosts as one more unprotected column.
func byEquations(s *network.Substrate, e *network.Embedding, rivals [][]network.Route) float64 {
	c, d := make([]int, len(rivals)+1), make([]int, len(rivals)+1)
	c[len(rivals)] = maskOf(e.Hosts(len(e.Placements))) << len(s.Links)
	for _, r := range e.Routes {
		if r.Role == network.Working {
			c[r.Link] = column(s, r)
		} else {
			d[r.Link] = column(s, r)
		}
	}
	q := make([][]int, len(c))
	own, omega := 0, 0
	for k := range c {
		if d[k] == 0 {
			d[k] = c[k]
		}
		q[k], own = []int{c[k]}, own|c[k]
	}
	for k := range rivals {
		for _, r := range rivals[k] {
			q[k], omega = append(q[k], column(s, r)), omega|column(s, r)
		}
	}
	omega |= own
	var u []float64
	for _, link := range s.Links {
		u = append(u, link.Unavailability)
	}
	for _, node := range s.Nodes {
		u = append(u, node.Unavailability)
	}

	down := 0.0
	for delta := omega; delta != 0; delta = (delta - 1) & omega {
		f, share := omega, 1.0
		for k := range c {
			if c[k]&delta != 0 {
				f |= d[k]
				share *= indicator(d[k]&delta == 0) // K
			}
			count := 0.0
			for _, contender := range q[k] {
				count += indicator(contender&delta != 0 && own&delta != 0)
			}
			share /= max(count, 1) // O
		}
		p, backups := 1.0, 0.0 // P is p · (1 − backups)
		for i := range u {
			switch {
			case delta>>i&1 != 0:
				p *= u[i]
			case omega>>i&1 != 0:
				p *= 1 - u[i]
			case f>>i&1 != 0:
				backups += u[i] * (1 - backups)
			}
		}
		down += p * (1 - share + share*backups)
	}
	return down
}

func TestSharedAgreesWithTheEquations(t *testing.T) {
	contested := 0
	for seed := range 200 {
		rng := seeded(seed)
		high := -float64(seed % 7)
		s := randomSubstrate(rng, 5, 9, high-2, high)
		if seed%2 == 0 {
			clear(s.Nodes)
		}
		e := randomEmbedding(rng, s, 3, 1+rng.IntN(3), func() int { return min(2, 1+rng.IntN(8)) })
		most := 4
		if seed%20 == 0 {
			most = 80 // several words of paths
		}
		rivals := randomRivals(rng, s, e, most)
		got, want := must(availability.Shared(s, e, rivals)), byEquations(s, e, rivals)
		agree(t, fmt.Sprint("seed ", seed), got, want)

		dedicated := must(availability.Independent(s).Embedding(e))
		if got < dedicated*(1-1e-12) {
			t.Errorf("seed %d: sharing lowers unavailability from %g to %g", seed, dedicated, got)
		}
		if got > dedicated*1.001 {
			contested++
		}
		for _, factor := range []float64{0.1, 0.999, 1 - 1e-8, 1, 1.001, 10} {
			if meets := must(availability.SharedMeets(s, e, rivals, want*factor)); meets != (factor >= 1) {
				t.Errorf("seed %d: SharedMeets(%v × unavailability) = %v", seed, factor, meets)
			}
		}
	}
	if contested < 50 {
		t.Errorf("rivals mattered in only %d cases", contested)
	}
}

func TestOneRivalTakesTheBackupHalfOfTheTime(t *testing.T) {
	s := parallelLinks(3, 0)
	s.Links[0].Unavailability, s.Links[1].Unavailability, s.Links[2].Unavailability = 0.1, 0.2, 0.3
	e := network.NewEmbedding([]int{0, 1})
	e.Routes = []network.Route{{Path: network.Path{0}}, {Path: network.Path{1}, Role: network.Backup}}
	rivals := [][]network.Route{{{Path: network.Path{2}}}}
	agree(t, "shared", must(availability.Shared(s, e, rivals)), 0.1*(0.2+0.8*0.3/2))
	agree(t, "dedicated", must(availability.Shared(s, e, nil)), 0.1*0.2)
}

// Rivals that never fail send a full-sized request through the sweep, with its
// cutoffs, and must give what factoring gives.
func TestSharedAgreesWithFactoringOnLargeRequests(t *testing.T) {
	s := mesh(seeded(1), 4, 6, 5, -5, -3)
	s.Nodes[0].Unavailability = 0
	for i, e := range protected(s, 5, 10, 2) {
		got := must(availability.Shared(s, e, [][]network.Route{{{From: 0}}}))
		want := must(availability.Independent(s).Embedding(e))
		agree(t, fmt.Sprint("request ", i), got, want)
		if got < want*(1-1e-13) {
			t.Errorf("request %d: %v is below the exact %v", i, got, want)
		}
	}
}

func TestSharedRefusesOtherShapes(t *testing.T) {
	const shape = "needs one working route and at most one backup"
	for _, c := range []struct {
		roles []network.Role
		want  string
	}{
		{[]network.Role{network.Backup}, shape},
		{[]network.Role{network.Working, network.Working}, shape},
		{[]network.Role{network.Working, network.Backup, network.Backup}, shape},
		{[]network.Role{network.Working}, "virtual link 0 has rivals but no backup"},
		{nil, "virtual link 0 has rivals but no backup"},
	} {
		e := network.NewEmbedding([]int{0, 1})
		for l, role := range c.roles {
			e.Routes = append(e.Routes, network.Route{Path: network.Path{l}, Role: role})
		}
		meets, err := availability.SharedMeets(parallelLinks(4, 0.01), e, [][]network.Route{{{Path: network.Path{3}}}}, 1)
		wantError(t, err, c.want)
		if meets {
			t.Errorf("%v: meets its requirement despite an error", c.roles)
		}
	}
}

func TestMonstrousSharingGivesABoundAndAnError(t *testing.T) {
	availability.LimitSweep(t, 1<<20)
	rng := seeded(1)
	s := mesh(rng, 10, 10, 5, -2, -2)
	e := randomEmbedding(rng, s, 4, 4, func() int { return 2 })
	rivals := randomRivals(rng, s, e, 100)
	bound, err := availability.Shared(s, e, rivals)
	if !errors.Is(err, availability.ErrTooComplex) {
		t.Fatalf("error is %v, want ErrTooComplex", err)
	}
	if !must(availability.SharedMeets(s, e, rivals, bound*1.1)) || must(availability.SharedMeets(s, e, rivals, bound/2)) {
		t.Errorf("%g is not a close upper bound", bound)
	}
}
