package renovate

import (
	"math"
	"slices"
	"strconv"

	heuristics "github.com/holdfast/holdfast/internal/heuristics/renovate"
	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/network"
)

// column is a path for a demand, and the node where it ends.
type column struct {
	end  int
	path network.Path
}

// columns holds the hosts and paths met so far.
type columns struct {
	hosts [][]int    // by guest
	paths [][]column // by demand
}

func newColumns(d *heuristics.Damage) *columns {
	return &columns{hosts: make([][]int, len(d.Guests)), paths: make([][]column, len(d.Demands))}
}

// add takes in the hosts and paths of a plan, which need not fit, and reports whether any was new.
func (c *columns) add(d *heuristics.Damage, plan heuristics.Plan) (grown bool) {
	for g, n := range plan.Hosts {
		if n != none && !slices.Contains(c.hosts[g], n) {
			c.hosts[g], grown = append(c.hosts[g], n), true
		}
	}
	for i, path := range plan.Paths {
		if path != nil && c.index(i, path) < 0 {
			c.paths[i], grown = append(c.paths[i], column{end: d.End(plan, i), path: path}), true
		}
	}
	return grown
}

func (c *columns) index(i int, path network.Path) int {
	return slices.IndexFunc(c.paths[i], func(known column) bool { return slices.Equal(known.path, path) })
}

// pathModel chooses among columns: take[i,k] gives demand i its path k.
type pathModel struct {
	*core
	columns *columns
	take    [][]model.Var
}

func (l *level) newPathModel(known *columns) (*pathModel, error) {
	m, err := l.job.NewModel("paths", 0) // it grows little from one round to the next, and the model has its limit
	if err != nil {
		return nil, err
	}
	p := &pathModel{core: newCore(m, l.Damage, l.objective, known.hosts), columns: known, take: make([][]model.Var, len(l.Demands))}
	for i := range l.Demands {
		p.choosePath(i)
		p.followGuest(i)
	}
	p.limitResources()
	return p, m.Err()
}

// choosePath gives a demand one path, or leaves it down:
//
//	Σ_k take[i,k] + down[i] = 1
func (p *pathModel) choosePath(i int) {
	bandwidth := p.Demands[i].Bandwidth
	for k, c := range p.columns.paths[i] {
		x := p.model.Binary("take", p.name(i, strconv.Itoa(k))...)
		p.take[i] = append(p.take[i], x)
		p.model.AddCost(p.perCost*bandwidth*p.PathCost(c.path), x)
		for _, l := range c.path {
			p.bandwidth.add(l, bandwidth, x)
		}
	}
	p.model.Row("choose", p.name(i)...).AddAll(1, p.take[i]...).Add(1, p.down[i]).Equal(1)
}

// followGuest lets a path end only where the guest is:
//
//	Σ_{k that end at n} take[i,k] ≤ place[g,n]
func (p *pathModel) followGuest(i int) {
	g := p.Demands[i].Guest
	if g == none {
		return
	}
	for _, n := range p.hosts[g] {
		row := p.model.Row("follow", p.name(i, p.Nodes[n].ID)...)
		for k, c := range p.columns.paths[i] {
			if c.end == n {
				row = row.Add(1, p.take[i][k])
			}
		}
		row.Add(-1, p.at(g, n)).AtMost(0)
	}
}

func (p *pathModel) decode(x model.Values) (heuristics.Plan, error) {
	plan := p.decodeHosts(x)
	for i, take := range p.take {
		if k := slices.IndexFunc(take, x.IsSet); k >= 0 {
			plan.Paths[i] = p.columns.paths[i][k].path
		}
	}
	return plan, nil
}

func (p *pathModel) encode(plan heuristics.Plan) model.Values {
	x := p.encodeHosts(plan)
	for i, path := range plan.Paths {
		if path != nil {
			x.Set(p.take[i][p.columns.index(i, path)], 1)
		}
	}
	return x
}

// isWhole reports whether a solution of the relaxation has no fraction.
func isWhole(x model.Values) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return math.Abs(v-math.Round(v)) > 1e-6 })
}
