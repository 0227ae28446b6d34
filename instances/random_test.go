package instances

import (
	"math/rand/v2"
	"testing"

	"github.com/holdfast/holdfast/network"
)

// shape builds a substrate, which must have no parallel links.
func shape(t *testing.T, s *Substrate) *network.Graph {
	t.Helper()
	built, pairs := must(NewBuilder(s))(t).substrate, pairSet{}
	for _, l := range built.Links {
		pairs.add(l.From, l.To)
	}
	if len(pairs) != len(built.Links) {
		t.Error("there are parallel links")
	}
	return built.Graph()
}

func connectedWithout(g *network.Graph, cut int) bool {
	_, count := g.Components(func(l int) bool { return l != cut })
	return count == 1
}

func TestRandomTopology(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for nodes := 1; nodes <= 9; nodes++ {
		for links := nodes - 1; links <= nodes*(nodes-1)/2; links++ {
			g := shape(t, must(RandomTopology(rng, nodes, links))(t))
			if g.NumNodes() != nodes || g.NumLinks() != links || !connectedWithout(g, -1) {
				t.Fatalf("%d nodes and %d links: got %d and %d, or no connection", nodes, links, g.NumNodes(), g.NumLinks())
			}
			for cut := range links {
				if links >= nodes && !connectedWithout(g, cut) {
					t.Fatalf("%d nodes and %d links: link %d is a bridge", nodes, links, cut)
				}
			}
		}
	}
}

func TestPlaneTopologiesAreConnected(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for nodes := 1; nodes <= 60; nodes++ {
		gabriel := shape(t, must(GabrielTopology(rng, nodes))(t))
		sparse := shape(t, must(waxmanTopology(rng, nodes, 0.1, 0.3))(t))
		bare := shape(t, must(waxmanTopology(rng, nodes, 1, 1e-12))(t))
		if !connectedWithout(gabriel, -1) || !connectedWithout(sparse, -1) || !connectedWithout(bare, -1) {
			t.Fatalf("%d nodes: not connected", nodes)
		}
		if nodes >= 3 && gabriel.NumLinks() > 3*nodes-6 || bare.NumLinks() != nodes-1 {
			t.Fatalf("%d nodes: a planar graph has %d links and a tree %d", nodes, gabriel.NumLinks(), bare.NumLinks())
		}
	}
	if links := len(must(waxmanTopology(rng, 100, 1e9, 0.5))(t).Links); links < 2300 || links > 2650 {
		t.Errorf("half of 4950 pairs is not %d", links)
	}
}

func TestRandomTopologiesByName(t *testing.T) {
	for _, model := range []string{"random", "waxman", "gabriel"} {
		load := func(settings string) Substrate { return *must(LoadTopology(model+settings, Options{}))(t) }
		if first := load(":nodes=20,seed=3"); len(first.Nodes) != 20 || !first.Equal(load(":seed=3, nodes=20")) || first.Equal(load(":nodes=20,seed=4")) {
			t.Errorf("%s does not follow its seed", model)
		}
	}
	for name, want := range map[string]string{
		"random:nodes=5,links=11": "random:nodes=5,links=11: a connected topology of 5 nodes has 4 to 10 links, not 11",
		"waxman:node=5":           `unknown setting "node"; did you mean "nodes"?`,
		"waxman:beta=2":           "0 < beta ≤ 1",
		"gabriel:nodes=0":         "nodes: must be at least 1",
		"gabriel:nodes=99999":     "1 to 5000 nodes",
	} {
		_, err := LoadTopology(name, Options{})
		checkError(t, err, want)
	}
}
