package instances

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/internal/document"
	"github.com/holdfast/holdfast/internal/suggest"
	"github.com/holdfast/holdfast/network"
)

// Build validates the instance and returns it with indices for ids and every
// default filled in. Virtual nodes that may go anywhere share one list of
// candidates, which must not be changed.
func (in *Instance) Build() (*network.Substrate, []*network.Request, error) {
	if in.Version != 0 && in.Version != Version {
		return nil, nil, &Error{File: in.name, Place: "version", Cause: unknownVersion(fmt.Sprint(in.Version))}
	}
	b, err := newBuilder(&in.Substrate, in.name)
	if err != nil {
		return nil, nil, err
	}
	source := in.requests
	if len(source.Elements()) != len(in.Requests) {
		source = nil // changed since it was read
	}
	if _, fault := newIndex("request", "", in.Requests, func(r *Request) string { return r.ID }); fault != nil {
		return nil, nil, locate(fault, "requests", source, in.name)
	}
	requests := make([]*network.Request, len(in.Requests))
	for i := range in.Requests {
		var fault *document.Fault
		if requests[i], fault = b.request(&in.Requests[i]); fault != nil {
			return nil, nil, locate(fault.Under(document.Path("").Index(i)), "requests", source, in.name)
		}
	}
	return b.substrate, requests, nil
}

func unknownVersion(version string) string {
	return fmt.Sprintf("this Holdfast reads version %d of the instance format, not version %s", Version, version)
}

// Builder builds requests one at a time against a substrate that it built once.
// It is safe for concurrent use.
type Builder struct {
	substrate    *network.Substrate
	nodes, links index
	everyNode    []int
	plane        []*point // by node; nil where a node has no x and y
}

// NewBuilder validates and builds a substrate.
func NewBuilder(s *Substrate) (*Builder, error) { return newBuilder(s, "") }

func newBuilder(s *Substrate, file string) (*Builder, error) {
	b := &Builder{}
	if fault := b.build(s); fault != nil {
		source := s.source
		if len(source.Get("nodes").Elements()) != len(s.Nodes) || len(source.Get("links").Elements()) != len(s.Links) {
			source = nil // changed since it was read
		}
		return nil, locate(fault, "substrate", source, file)
	}
	return b, nil
}

// Request validates and builds a request, as [Instance.Build] does.
func (b *Builder) Request(r Request) (*network.Request, error) {
	built, fault := b.request(&r)
	if fault != nil {
		return nil, &Error{Place: "request " + document.Quote(r.ID), Cause: fault.At(document.Place{}).Error()}
	}
	return built, nil
}

// locate turns a fault in one part of an instance into an error at its place in source, which may be nil.
func locate(fault *document.Fault, part document.Path, source *document.Node, file string) error {
	err := fault.Under(part).At(source.Locate(fault.Path))
	err.File = cmp.Or(err.File, file)
	return err
}

// index finds the rows of a table by their ids.
type index struct {
	noun string
	ids  []string
	rows map[string]int
}

// newIndex refuses an id that is used twice. Rows without an id are left out.
func newIndex[T any](noun string, table document.Path, rows []T, id func(*T) string) (index, *document.Fault) {
	x := index{noun, make([]string, len(rows)), make(map[string]int, len(rows))}
	for i := range rows {
		if x.ids[i] = id(&rows[i]); x.ids[i] == "" {
			continue
		}
		if _, taken := x.rows[x.ids[i]]; taken {
			return x, document.Faultf(table.Index(i).Key("id"), "duplicate id: an earlier %s is also called %s", noun, document.Quote(x.ids[i]))
		}
		x.rows[x.ids[i]] = i
	}
	return x, nil
}

// nameLinks gives each link without an id one made of its ends.
func (x index) nameLinks(ends func(row int) (from, to string)) {
	copies := map[string]int{}
	for row := range x.ids {
		if x.ids[row] != "" {
			continue
		}
		from, to := ends(row)
		base := from + "-" + to
		id := base
		for _, taken := x.rows[id]; taken; _, taken = x.rows[id] {
			copies[base]++
			id = fmt.Sprintf("%s#%d", base, copies[base]+1)
		}
		x.ids[row], x.rows[id] = id, row
	}
}

func (x index) find(field document.Path, id string) (int, *document.Fault) {
	if row, ok := x.rows[id]; ok {
		return row, nil
	}
	return -1, document.Faultf(field, "unknown %s %s%s", x.noun, document.Quote(id), suggest.Hint(id, x.ids))
}

// findAll returns the rows in the order of the ids, none of which may repeat.
func (x index) findAll(field document.Path, ids []string) ([]int, *document.Fault) {
	var rows []int
	for i, id := range ids {
		row, fault := x.find("", id)
		if fault != nil {
			return nil, fault.Under(field.Index(i))
		}
		rows = append(rows, row)
	}
	if row, ok := repeated(rows); ok {
		return nil, document.Faultf(field, "the %s %s is listed twice", x.noun, document.Quote(x.ids[row]))
	}
	return rows, nil
}

// findEnds returns the two different nodes that a link joins.
func (x index) findEnds(fromID, toID string) (from, to int, fault *document.Fault) {
	if from, fault = x.find("from", fromID); fault != nil {
		return 0, 0, fault
	}
	if to, fault = x.find("to", toID); fault == nil && from == to {
		fault = document.Faultf("to", "the link joins %s to itself", document.Quote(toID))
	}
	return from, to, fault
}

func repeated(values []int) (value int, ok bool) {
	if !slices.IsSorted(values) {
		values = slices.Sorted(slices.Values(values))
	}
	for i := 1; i < len(values); i++ {
		if values[i] == values[i-1] {
			return values[i], true
		}
	}
	return 0, false
}

// ascending sorts values in place and drops repeats.
func ascending(values []int) []int {
	slices.Sort(values)
	return slices.Compact(values)
}

func valueOr(p *float64, otherwise float64) float64 {
	if p == nil {
		return otherwise
	}
	return *p
}

func complementOr(availability *float64, otherwise float64) float64 {
	if availability == nil {
		return otherwise
	}
	return network.Complement(*availability)
}

// dependencyOrder lists the items so that each comes after all that it needs,
// moving an item forward only when an earlier one needs it. If there is a
// cycle, it returns nil and an item on the cycle.
func dependencyOrder(needs [][]int) (order []int, onCycle int) {
	const unseen, open, done = 0, 1, 2
	state := make([]uint8, len(needs))
	var visit func(item int) bool
	visit = func(item int) bool {
		if state[item] != unseen {
			onCycle = item
			return state[item] == done
		}
		state[item] = open
		for _, needed := range needs[item] {
			if !visit(needed) {
				return false
			}
		}
		state[item], order = done, append(order, item)
		return true
	}
	for item := range needs {
		if !visit(item) {
			return nil, onCycle
		}
	}
	return order, -1
}

// ranks returns each item's position in order.
func ranks(order []int) []int {
	rank := make([]int, len(order))
	for position, item := range order {
		rank[item] = position
	}
	return rank
}
