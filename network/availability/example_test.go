package availability_test

import (
	"fmt"
	"log"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

// A virtual link from A to B has a backup through C.
func Example() {
	substrate := network.NewSubstrate(
		[]network.Node{{ID: "A"}, {ID: "B"}, {ID: "C"}},
		[]network.Link{
			{ID: "A-B", From: 0, To: 1, Unavailability: network.Complement(0.999)},
			{ID: "A-C", From: 0, To: 2, Unavailability: network.Complement(0.9999)},
			{ID: "C-B", From: 2, To: 1, Unavailability: network.Complement(0.99)},
		})
	embedding := network.NewEmbedding([]int{0, 1})
	embedding.Routes = []network.Route{
		{From: 0, Path: network.Path{0}},
		{From: 0, Path: network.Path{1, 2}, Role: network.Backup},
	}

	model := availability.Independent(substrate)
	down, err := model.Embedding(embedding)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f nines, %.1f minutes a year\n", availability.Nines(down), availability.DowntimeMinutes(down))
	fmt.Println("meets 0.99999:", network.Meets(down, network.Complement(0.99999)))

	ranked, err := model.Importance(embedding)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range ranked {
		fmt.Printf("a perfect %s saves %.0f %%\n", substrate.Links[c.Index].ID, 100*c.Gain/down)
	}
	// Output:
	// 4.996 nines, 5.3 minutes a year
	// meets 0.99999: false
	// a perfect A-B saves 100 %
	// a perfect C-B saves 99 %
	// a perfect A-C saves 1 %
}

// Two fibres lie in one duct, which is cut a twentieth as often as either fails alone.
func ExampleCorrelated() {
	fibre := network.Link{From: 0, To: 1, FailureRate: 2e-5, RepairRate: 0.1, Unavailability: 2e-5 / (2e-5 + 0.1)}
	substrate := network.NewSubstrate(make([]network.Node, 2), []network.Link{fibre, fibre})
	substrate.Correlations = []network.Correlation{{Links: []int{0, 1}, FailureRate: 1e-6}}

	model, err := availability.Correlated(substrate)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("both down: %.1e\n", model.AllDown(0, 1))
	fmt.Printf("unaware:   %.1e\n", availability.Independent(substrate).AllDown(0, 1))
	// Output:
	// both down: 5.0e-06
	// unaware:   4.0e-08
}

// A function has three replicas, two of them behind the same switch.
func ExampleSystem() {
	var s availability.System
	left, right := s.Add(0.01), s.Add(0.01)
	s.Require([]int{left, s.Add(0.1)}, []int{left, s.Add(0.1)}, []int{right, s.Add(0.1)})
	down, err := s.Unavailability()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.7f\n", down)
	// Output: 0.0021691
}
