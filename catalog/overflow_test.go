package catalog_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/internal/testkit"
)

// An infinite cost would pass for a proof that there is no embedding.
func TestPathProtAndASVNERefuseCostsThatOverflow(t *testing.T) {
	const text = `
version: 1
problem: %s
params: {%s}
substrate: {nodes: [{id: A}, {id: B}], links: [{from: A, to: B, slots: 4, cost: %s}]}
requests: [{id: r, nodes: [{id: a, cpu: 2}, {id: b}], links: [{from: a, to: b, bandwidth: 4}]}]
`
	for _, test := range [][3]string{{"pathprot", "", "1e%d"}, {"asvne", "alpha: 1e%d", "1"}, {"asvne", "beta: 1e%d", "1"}} {
		instance := fmt.Sprintf(text, test[0], test[1], test[2])
		c, task := testkit.Prepare(t, testkit.Parse(t, fmt.Sprintf(instance, 299)))
		if r := testkit.Run(t, c, task, "exact"); r.Status != catalog.Optimal {
			t.Errorf("%v at 1e299 is %s", test, r.Status)
		}
		c, err := catalog.Prepare(testkit.Parse(t, fmt.Sprintf(instance, 308)), catalog.Overrides{})
		if err == nil {
			_, err = c.Solve(t.Context(), "exact", catalog.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), "larger units") {
			t.Errorf("%v at 1e308 gives the error %v", test, err)
		}
	}
}
