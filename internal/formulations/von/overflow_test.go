package von_test

import (
	"strings"
	"testing"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/internal/testkit"
)

func TestCostsThatOverflowAreRefused(t *testing.T) {
	for _, problem := range []string{"von", "von-shared", "von-max", "von-correlated"} {
		in := testkit.Parse(t, `{version: 1, problem: `+problem+`,
substrate: {nodes: [{id: S}, {id: T}], links: [{id: far, from: S, to: T, cost: 1e308, km: 1e308, slots: 4}]},
requests: [{id: r, nodes: [{id: s}, {id: t}], links: [{from: s, to: t, bandwidth: 4}]}]}`)
		if _, err := catalog.Prepare(in, catalog.Overrides{}); err == nil || !strings.Contains(err.Error(), `"far" times the bandwidth`) {
			t.Errorf("%s: got %v", problem, err)
		}
	}
}
