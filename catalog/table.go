package catalog

import "slices"

// order is the order in which problems are listed.
var order = []string{
	"covine", "spare", "renovate", "eon", "region", "pathprot", "asvne",
	"von", "von-max", "von-shared", "von-correlated", "sfc", "sfc-dc",
}

var problems []*Problem

// register adds a problem to the catalog.
func register(p *Problem) {
	problems = append(problems, p)
	slices.SortFunc(problems, func(a, b *Problem) int { return slices.Index(order, a.Name) - slices.Index(order, b.Name) })
}
