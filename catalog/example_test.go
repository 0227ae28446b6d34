package catalog_test

import (
	"context"
	"fmt"
	"log"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
)

// Load an instance, solve it and read the checked result. The method "exact"
// would prove the optimum, and needs HiGHS.
func Example() {
	in, err := instances.Load("example:covine", instances.Options{})
	if err != nil {
		log.Fatal(err)
	}
	c, err := catalog.Prepare(in, catalog.Overrides{})
	if err != nil {
		log.Fatal(err)
	}
	results, err := c.Solve(context.Background(), "improve", catalog.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r := results.Results[0]
	fmt.Println(r.Request, r.Status, *r.Objective, r.Embedding.Links[0].Path)
	// Output: vn1 feasible 110 [A-B B-C]
}
