// Package renovate has the models that recover running virtual networks from the
// failure of a substrate node, and the exact method. They hold only what broke.
package renovate

import (
	"context"
	"math"

	heuristics "github.com/holdfast/holdfast/internal/heuristics/renovate"
	"github.com/holdfast/holdfast/internal/method"
	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/network"
)

const none = heuristics.None

// core is what the models of flows and of paths share: place[g,n] puts guest g on
// node n, and down[i] leaves demand i down.
type core struct {
	*heuristics.Damage
	objective
	model          *model.Model
	hosts          [][]int // by guest: where it has a variable
	place          map[[2]int]model.Var
	down           []model.Var
	cpu, bandwidth pools
	budgetRow      model.RowID
}

func newCore(m *model.Model, d *heuristics.Damage, o objective, hosts [][]int) *core {
	c := &core{
		Damage: d, objective: o, model: m, hosts: hosts, place: map[[2]int]model.Var{},
		cpu:       newPools(m, "cpu", d.NodeRoom, func(n int) string { return d.Nodes[n].ID }),
		bandwidth: newPools(m, "bandwidth", d.LinkRoom, func(l int) string { return d.Links[l].ID }),
	}
	c.placeGuests()
	c.chargeOutages()
	return c
}

// placeGuests gives each guest at most one new host, (4.8)–(4.10):
//
//	Σ_n place[g,n] ≤ 1
func (c *core) placeGuests() {
	for g, guest := range c.Guests {
		request := c.Batch[guest.Request]
		id := request.Nodes[guest.Node].ID
		row := c.model.Row("host", request.ID, id)
		for _, n := range c.hosts[g] {
			x := c.model.Binary("place", request.ID, id, c.Nodes[n].ID)
			c.place[[2]int{g, n}], row = x, row.Add(1, x)
			c.cpu.add(n, guest.CPU, x)
		}
		row.AtMost(1)
	}
}

// chargeOutages prices what stays down and, at the second level, limits it:
//
//	Σ_i weight[i] × down[i] ≤ budget
func (c *core) chargeOutages() {
	scale := 1.0
	if !math.IsInf(c.budget, 1) {
		scale = scaleFor(c.budget)
	}
	row := c.model.Row("budget")
	for i, demand := range c.Demands {
		x := c.model.Binary("down", c.name(i)...)
		c.down = append(c.down, x)
		c.model.AddCost(c.perWeight*demand.Weight, x)
		if c.allows(demand.Weight) {
			row = row.Add(scale*demand.Weight, x)
		} else {
			c.model.SetBounds(x, 0, 0)
		}
	}
	c.budgetRow = row.AtMost(scale * c.budget)
}

// name returns the parts that name demand i, followed by more.
func (c *core) name(i int, more ...string) []string {
	return append([]string{c.Batch[c.Demands[i].Request].ID, c.LinkOf(i).ID}, more...)
}

// at returns place[g,n], or [model.None].
func (c *core) at(g, n int) model.Var {
	if x, ok := c.place[[2]int{g, n}]; ok {
		return x
	}
	return model.None
}

// limitResources keeps the loads within the room, as in (4.5).
func (c *core) limitResources() {
	c.cpu.limit()
	c.bandwidth.limit()
}

// separate cuts off a solution that only the solver's tolerance lets through.
func (c *core) separate(x model.Values) bool {
	var outages []model.Term
	for i, down := range c.down {
		outages = append(outages, model.Term{Coef: c.Demands[i].Weight, Var: down})
	}
	overBudget := forbidExcess(c.model, x, outages, c.budget)
	overCPU, overBandwidth := c.cpu.separate(x), c.bandwidth.separate(x)
	return overBudget || overCPU || overBandwidth
}

// decodeHosts returns the plan with the hosts of x and no paths yet.
func (c *core) decodeHosts(x model.Values) heuristics.Plan {
	plan := c.NewPlan()
	for g, hosts := range c.hosts {
		for _, n := range hosts {
			if x.IsSet(c.at(g, n)) {
				plan.Hosts[g] = n
			}
		}
	}
	return plan
}

// encodeHosts returns the values of a plan, but for its paths.
func (c *core) encodeHosts(plan heuristics.Plan) model.Values {
	x := c.model.NewValues()
	for g, n := range plan.Hosts {
		x.Set(c.at(g, n), 1)
	}
	for i, path := range plan.Paths {
		if path == nil {
			x.Set(c.down[i], 1)
		}
	}
	return x
}

// decoder turns a solution of a model into a plan.
type decoder func(model.Values) (heuristics.Plan, error)

// answer is the end of a solve, in the units of the model's objective.
type answer struct {
	plan   *heuristics.Plan // nil if none was found
	bound  float64
	proven bool
	notes  []string
}

// solve runs the solver on the model. start may be nil.
func (c *core) solve(ctx context.Context, job method.Job, decode decoder, start model.Values) (answer, error) {
	var a answer
	f := method.Formulation{Model: c.model, Separate: c.separate, Decode: func(x model.Values) (*network.Embedding, error) {
		plan, err := decode(x)
		if err != nil {
			return nil, err
		}
		a.plan = &plan
		return c.Embedding(plan), nil
	}}
	outcome, err := f.Solve(ctx, job, start)
	if outcome.Bound != nil {
		a.bound = max(0, *outcome.Bound)
	}
	a.proven, a.notes = outcome.Proven && a.plan != nil && err == nil, outcome.Notes
	return a, err
}
