package instances_test

import (
	"fmt"

	"github.com/holdfast/holdfast/instances"
)

func ExampleParse() {
	in, err := instances.Parse("links.csv", []byte("From;To;Capacity\nBonn;Kiel;2,5\nKiel;Ulm;10\n"), instances.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	substrate, _, err := in.Build()
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, link := range substrate.Links {
		fmt.Println(link.ID, link.Bandwidth)
	}
	// Output:
	// Bonn-Kiel 2.5
	// Kiel-Ulm 10
}
