// Command user is a program of someone else's that solves an instance with the library.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
)

func main() {
	in, err := instances.Load("example:covine", instances.Options{})
	if err != nil {
		log.Fatal(err)
	}
	c, err := catalog.Prepare(in, catalog.Overrides{})
	if err != nil {
		log.Fatal(err)
	}
	results, err := c.Solve(context.Background(), "exact", catalog.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(results.Results[0].Status, *results.Results[0].Objective)
}
