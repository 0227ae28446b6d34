package params_test

import (
	"fmt"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/params"
)

// Typed parameters become an instance's `params` table.
func Example() {
	in := instances.Instance{Version: instances.Version, Problem: "covine", Params: instances.ParamsOf(params.Covine{Failures: 2})}
	fmt.Println(in.Params)
	// Output: {failures: 2}
}
