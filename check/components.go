package check

import (
	"cmp"
	"slices"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

// componentAudit evaluates virtual nodes and links that each have a requirement
// of their own. It numbers the substrate's links first, and then its nodes.
type componentAudit struct {
	*network.Substrate
	requirements []Requirement
	gains        []float64 // by element, summed over the requirements
}

func newComponentAudit(s *network.Substrate) *componentAudit {
	return &componentAudit{Substrate: s, gains: make([]float64, len(s.Links)+len(s.Nodes))}
}

func (a *componentAudit) nodeElement(n int) int { return len(a.Links) + n }

func (a *componentAudit) down(element int) float64 {
	if element < len(a.Links) {
		return a.Links[element].Unavailability
	}
	return a.Nodes[element-len(a.Links)].Unavailability
}

// anyDown returns the probability that one of the elements, but for spared, is down.
func (a *componentAudit) anyDown(elements []int, spared int) float64 {
	u := 0.0
	for _, element := range elements {
		if element != spared {
			u = availability.Series(u, a.down(element))
		}
	}
	return u
}

// add records a component that is up while all elements of one alternative are.
func (a *componentAudit) add(r Requirement, alternatives [][]int) error {
	all := slices.Concat(alternatives...)
	slices.Sort(all)
	if distinct := slices.Compact(all); len(distinct) < len(all) {
		return a.addOverlapping(r, alternatives, distinct)
	}
	downs := make([]float64, len(alternatives))
	for i, elements := range alternatives {
		downs[i] = a.anyDown(elements, -1)
	}
	r.Unavailability = availability.Parallel(downs...)
	a.requirements = append(a.requirements, r)
	for i, elements := range alternatives {
		others := availability.Parallel(downs[:i]...) * availability.Parallel(downs[i+1:]...)
		for _, element := range elements {
			a.gains[element] += others * a.down(element) * (1 - a.anyDown(elements, element))
		}
	}
	return nil
}

// addOverlapping serves alternatives that share elements, as a baseline's may.
func (a *componentAudit) addOverlapping(r Requirement, alternatives [][]int, distinct []int) (err error) {
	var system availability.System
	for _, element := range distinct {
		system.Add(a.down(element))
	}
	renumbered := make([][]int, len(alternatives))
	for i, elements := range alternatives {
		for _, element := range elements {
			renumbered[i] = append(renumbered[i], slices.Index(distinct, element))
		}
	}
	system.Require(renumbered...)
	if r.Unavailability, err = system.Unavailability(); err != nil {
		return err
	}
	a.requirements = append(a.requirements, r)
	gains, err := system.Gains()
	for i, gain := range gains {
		a.gains[distinct[i]] += gain
	}
	return err
}

// shortfall reports the first requirement that is missed.
func (a *componentAudit) shortfall() error {
	for _, r := range a.requirements {
		if !network.Meets(r.Unavailability, r.Allowed) {
			return violation("virtual %s %q is down with probability %.10g, but accepts at most %.10g", r.Kind, r.ID, r.Unavailability, r.Allowed)
		}
	}
	return nil
}

func (a *componentAudit) weaknesses() []Weakness {
	var list []Weakness
	for element, gain := range a.gains {
		switch {
		case gain <= 0:
		case element < len(a.Links):
			list = append(list, Weakness{Kind: "link", ID: a.Links[element].ID, Unavailability: gain})
		default:
			list = append(list, Weakness{Kind: "node", ID: a.Nodes[element-len(a.Links)].ID, Unavailability: gain})
		}
	}
	slices.SortStableFunc(list, func(v, w Weakness) int { return cmp.Compare(w.Unavailability, v.Unavailability) })
	return list
}

// gap is the mean of provided − required availability, over the components that
// state a requirement. It is absent if none does.
func (a *componentAudit) gap() []Metric {
	sum, count := 0.0, 0.0
	for _, r := range a.requirements {
		if r.Allowed < 1 {
			sum, count = sum+r.Allowed-r.Unavailability, count+1
		}
	}
	if count == 0 {
		return nil
	}
	return []Metric{{Name: "availability_gap", Value: sum / count}}
}

// linkDisjointRoutes checks that no two routes of a virtual link share a substrate link.
func linkDisjointRoutes(s *network.Substrate, owner string, routes []*network.Route) error {
	for i, r := range routes {
		for _, earlier := range routes[:i] {
			if at := slices.IndexFunc(r.Path, func(l int) bool { return slices.Contains(earlier.Path, l) }); at >= 0 {
				return violation("two paths of %q share the link %q", owner, s.Links[r.Path[at]].ID)
			}
		}
	}
	return nil
}

// beyondFirstRoutes is the metric of what the routes after each virtual link's
// first one take, against what the first ones take.
func beyondFirstRoutes(byLink [][]*network.Route) Metric {
	var working, protection float64
	for _, routes := range byLink {
		working += routes[0].Bandwidth * float64(len(routes[0].Path))
		for _, r := range routes[1:] {
			protection += r.Bandwidth * float64(len(r.Path))
		}
	}
	return Metric{Name: "protection_overhead", Value: 100 * protection / cmp.Or(working, 1), Unit: "%"}
}
