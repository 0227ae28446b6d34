package availability_test

import (
	"fmt"
	"testing"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

// protected returns 16 fully protected embeddings.
func protected(s *network.Substrate, nodes, links, paths int) []*network.Embedding {
	rng := seeded(links)
	all := make([]*network.Embedding, 16)
	for i := range all {
		all[i] = randomEmbedding(rng, s, nodes, links, func() int { return paths })
	}
	return all
}

func benchmarkEmbedding(b *testing.B, m *availability.Model, all []*network.Embedding) {
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := m.Embedding(all[i%len(all)]); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkEmbedding(b *testing.B) {
	for _, c := range []struct{ rows, columns, nodes, links, paths int }{
		{4, 6, 5, 10, 1}, {4, 6, 3, 3, 2}, {4, 6, 5, 10, 2}, {4, 6, 8, 20, 2}, {4, 6, 10, 30, 2}, {4, 6, 5, 10, 3},
		{7, 7, 10, 20, 2}, {10, 10, 5, 10, 2}, {10, 10, 12, 30, 2},
	} {
		s := mesh(seeded(1), c.rows, c.columns, 5, -5, -3)
		b.Run(fmt.Sprintf("substrate=%d/links=%d/paths=%d", len(s.Nodes), c.links, c.paths), func(b *testing.B) {
			benchmarkEmbedding(b, availability.Independent(s), protected(s, c.nodes, c.links, c.paths))
		})
	}
}

func BenchmarkCorrelatedEmbedding(b *testing.B) {
	rng := seeded(1)
	s := mesh(rng, 4, 6, 5, -5, -3)
	for links := rng.Perm(len(s.Links)); len(links) > 13; links = links[3:] {
		s.Correlations = append(s.Correlations, network.Correlation{Links: links[:3], FailureRate: 1e-4})
	}
	for paths := 1; paths <= 2; paths++ {
		b.Run(fmt.Sprint("links=10/paths=", paths), func(b *testing.B) {
			benchmarkEmbedding(b, must(availability.Correlated(s)), protected(s, 5, 10, paths))
		})
	}
}

func BenchmarkLargestGroup(b *testing.B) {
	s := mesh(seeded(1), 4, 6, 5, -5, -3)
	for l := 1; l < availability.MaxGroup; l++ {
		s.Correlations = append(s.Correlations, network.Correlation{Links: []int{l - 1, l}, FailureRate: 1e-4})
	}
	for b.Loop() {
		must(availability.Correlated(s))
	}
}

func BenchmarkShared(b *testing.B) {
	for _, c := range []struct {
		nodes, links, rivals int
		low, high            float64
	}{{3, 3, 4, -5, -3}, {5, 10, 4, -5, -3}, {3, 3, 20, -5, -3}, {5, 10, 20, -5, -3}, {5, 6, 10, -3, -3}} {
		s := mesh(seeded(1), 4, 6, 5, c.low, c.high)
		all := protected(s, c.nodes, c.links, 2)
		var rivals [][][]network.Route
		for i, e := range all {
			rivals = append(rivals, randomRivals(seeded(i), s, e, c.rivals))
		}
		name := fmt.Sprintf("links=%d/rivals=%d/u=1e%v..1e%v", c.links, c.rivals, c.low, c.high)
		b.Run(name+"/value", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				if _, err := availability.Shared(s, all[i%len(all)], rivals[i%len(all)]); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(name+"/meets", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				must(availability.SharedMeets(s, all[i%len(all)], rivals[i%len(all)], 1e-4))
			}
		})
	}
}

// BenchmarkAgainstEnumeration evaluates one system of 20 elements both ways.
func BenchmarkAgainstEnumeration(b *testing.B) {
	p := randomSystem(seeded(3), 20, 10, -3)
	b.Run("factoring", func(b *testing.B) {
		var s availability.System
		p.addTo(&s)
		for b.Loop() {
			must(s.Unavailability())
		}
	})
	b.Run("enumeration", func(b *testing.B) {
		for b.Loop() {
			p.enumerate()
		}
	})
}
