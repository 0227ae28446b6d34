package check_test

import (
	"math"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/check"
	"github.com/holdfast/holdfast/internal/testkit"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

var asvneParams = params.ASVNE{KPaths: 10, Alpha: 2, Beta: 1}

// backedUpNode has a on A, and b on B and C, with the paths A–B and A–M–C.
func backedUpNode(t *testing.T) (network.Task, *network.Embedding) {
	_, task := testkit.Prepare(t, testkit.Parse(t, `
version: 1
problem: asvne
substrate:
  nodes: [{id: A, availability: 0.999}, {id: B, availability: 0.99}, {id: C, availability: 0.99}, {id: M, cpu: 0, availability: 0.9}]
  links:
    - {from: A, to: B, slots: 4, availability: 0.99}
    - {from: A, to: M, slots: 4, used_slots: [3]}
    - {from: M, to: C, slots: 4}
    - {from: B, to: C, slots: 4}
    - {from: A, to: B, slots: 4}
    - {from: A, to: M, slots: 4}
    - {from: M, to: B, slots: 4}
requests:
  - id: r
    nodes: [{id: a, cpu: 1, availability: 0.99}, {id: b, cpu: 3, availability: 0.9999}]
    links: [{from: a, to: b, bandwidth: 2, availability: 0.999}]
`))
	return task, &network.Embedding{
		Placements: []network.Placement{{Node: 0, Host: 0}, {Node: 1, Host: 1}, {Node: 1, Host: 2, Role: network.Backup}},
		Routes: []network.Route{
			{Path: network.Path{0}, Bandwidth: 2, Slots: []int{0, 3}},
			{Path: network.Path{1, 2}, Bandwidth: 2, Slots: []int{0, 1}, Role: network.Backup},
		},
	}
}

func TestASVNEReport(t *testing.T) {
	task, e := backedUpNode(t)
	r, err := check.ASVNE(task, asvneParams, e)
	if err != nil {
		t.Fatal(err)
	}
	wantFigures(t, r, 2*7+6, map[string]float64{
		"sla_penalty": 1*1*0.001 + 20*3*0.0001 + 5*2*0.001, "availability_gap": 0.009 / 3,
		"node_gap_99": 0.009, "node_gap_9999": 0, "links_met_999": 100, "single_host_nodes": 50, "slots_used": 6,
	})
	if len(r.Usage.Slots) != 6 || len(r.Usage.CPU) != 3 {
		t.Errorf("the usage is %v", r.Usage)
	}
}

func TestASVNERefusesBrokenEmbeddings(t *testing.T) {
	viaM := network.Route{Path: network.Path{5, 6}, Bandwidth: 2, Slots: []int{0, 1}}
	for want, damage := range map[string]func(e *network.Embedding){
		`virtual node "b" is down`:     func(e *network.Embedding) { e.Placements, e.Routes = e.Placements[:2], e.Routes[:1] },
		`no path from "A" to "C"`:      func(e *network.Embedding) { e.Routes[1] = viaM },
		`passes through "M"`:           func(e *network.Embedding) { e.Routes = append(e.Routes, viaM) },
		`passes through "B"`:           func(e *network.Embedding) { e.Routes[1].Path = network.Path{4, 3} },
		`share the link "A-B"`:         func(e *network.Embedding) { e.Routes[1].Path, e.Routes[1].Slots = network.Path{0}, []int{1, 2} },
		"wavelength 3, which is not":   func(e *network.Embedding) { e.Routes[1].Slots[1] = 3 },
		"wavelength -1, which is not":  func(e *network.Embedding) { e.Routes[1].Slots[0] = -1 },
		"wavelength 0 is taken twice":  func(e *network.Embedding) { e.Routes[1].Slots[1] = 0 },
		"on 1 wavelengths":             func(e *network.Embedding) { e.Routes[1].Slots = []int{0} },
		"carries NaN":                  func(e *network.Embedding) { e.Routes[1].Bandwidth = math.NaN() },
		`runs from "A" to "A"`:         func(e *network.Embedding) { e.Routes[1].Path = nil },
		"virtual link that does not":   func(e *network.Embedding) { e.Routes[1].Link = 1 },
		"names a node that does not":   func(e *network.Embedding) { e.Placements[2].Host = 4 },
		`is on "B" twice`:              func(e *network.Embedding) { e.Placements[2].Host = 1 },
		"share the host":               func(e *network.Embedding) { e.Placements[2].Host = 0 },
		`virtual node "a" has no host`: func(e *network.Embedding) { e.Placements = e.Placements[1:] },
		`link "a-b" has no path`:       func(e *network.Embedding) { e.Routes = nil },
	} {
		task, e := backedUpNode(t)
		damage(e)
		_, err := check.ASVNE(task, asvneParams, e)
		wantBrokenRule(t, err, want)
	}
	task, e := backedUpNode(t)
	_, err := check.ASVNE(task, params.ASVNE{KPaths: 1}, e)
	wantBrokenRule(t, err, "not among the 1 shortest")
	task.Request.Links[0].Allowed = 0.000999
	_, err = check.ASVNE(task, asvneParams, e)
	wantBrokenRule(t, err, `virtual link "a-b" is down`)
	task, e = backedUpNode(t)
	task.Nodes[2].CPU = 2
	_, err = check.ASVNE(task, asvneParams, e)
	wantBrokenRule(t, err, `node "C" is asked for 3 cpu`)
}

func TestASVNEBaselinesKeepTheirOwnPromises(t *testing.T) {
	task, e := backedUpNode(t)
	e.Placements, e.Routes = e.Placements[:2], e.Routes[:1]
	_, err := check.ASVNEReliableNodes(task, asvneParams, e)
	wantBrokenRule(t, err, `virtual link "a-b" is down`)
	e.Routes[0].Path = network.Path{5, 6}
	r, err := check.ASVNEReliableNodes(task, asvneParams, e)
	if err != nil {
		t.Fatal(err)
	}
	wantFigures(t, r, 2*4+4, map[string]float64{"node_gap_9999": 0.0001 - 0.01, "links_met_999": 0})

	// Two paths through M are no better than M.
	e.Routes = append(e.Routes, network.Route{Path: network.Path{1, 2, 3}, Bandwidth: 2, Slots: []int{0, 1}})
	_, err = check.ASVNEReliableNodes(task, asvneParams, e)
	wantBrokenRule(t, err, `passes through "M"`)
	if r, err = check.ASVNEPathProtection(task, asvneParams, e); err != nil || math.Abs(r.Requirements[2].Unavailability-0.1) > 1e-15 {
		t.Errorf("got %v and %v", r.Requirements, err)
	}
}

func TestASVNEDedicatedWantsTwoSeparateCopies(t *testing.T) {
	task, e := backedUpNode(t)
	_, err := check.ASVNEDedicated(task, asvneParams, e)
	wantBrokenRule(t, err, "one working and one backup host")
	task.Request.Nodes[0].CPU = 0
	e.Placements = append(e.Placements, network.Placement{Node: 0, Host: 3, Role: network.Backup})
	e.Routes[1].From, e.Routes[1].Path = 3, network.Path{2}
	if _, err := check.ASVNEDedicated(task, asvneParams, e); err != nil {
		t.Error(err)
	}
	e.Routes[0].Path = network.Path{5, 6}
	_, err = check.ASVNEDedicated(task, asvneParams, e)
	wantBrokenRule(t, err, `both use "M"`)
	e.Routes = slices.Delete(e.Routes, 0, 1)
	_, err = check.ASVNEDedicated(task, asvneParams, e)
	wantBrokenRule(t, err, "one working and one backup path")
}

// The states of the nodes, and of the one link that can fail, weigh up to the reported availabilities.
func TestASVNEServiceAgreesWithTheReport(t *testing.T) {
	task, e := backedUpNode(t)
	up := 0.0
	for state := range 1 << 5 {
		f, p := network.Failure{Nodes: make([]bool, 4), Links: make([]bool, 7)}, 1.0
		for i, down := range []*bool{&f.Nodes[0], &f.Nodes[1], &f.Nodes[2], &f.Nodes[3], &f.Links[0]} {
			u := []float64{0.001, 0.01, 0.01, 0.1, 0.01}[i]
			if *down = state>>i&1 == 1; !*down {
				u = 1 - u
			}
			p *= u
		}
		if s := check.ASVNEService(task, asvneParams, e, f); s.Up && s.Bandwidth == 2 {
			up += p
		}
	}
	r, _ := check.ASVNE(task, asvneParams, e)
	want := 1.0
	for _, component := range r.Requirements {
		want *= 1 - component.Unavailability
	}
	if math.Abs(up-want) > 1e-14 {
		t.Errorf("up with probability %v, want %v", up, want)
	}
}
