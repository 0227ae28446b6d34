package availability

import "slices"

// GroupStates returns, for each set of the links of [Model.Groups]()[g], the
// probability that just these are down. Bit i of a set stands for link i of the group.
func (m *Model) GroupStates(g int) []float64 { return slices.Clone(m.groups[g].states) }
