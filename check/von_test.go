package check_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/check"
	"github.com/holdfast/holdfast/internal/testkit"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

// vonLadder returns the first task of the example of von-shared, and for each
// of its two requests an embedding with a backup over the middle rung.
func vonLadder(t *testing.T) (task network.Task, south *network.Request, embeddings [2]*network.Embedding) {
	c, task := testkit.Prepare(t, testkit.Load(t, "example:von-shared"))
	embeddings = [2]*network.Embedding{network.NewEmbedding([]int{0, 1}), network.NewEmbedding([]int{4, 5})}
	embeddings[0].Routes = []network.Route{
		{From: 0, Path: network.Path{0}, Bandwidth: 3, Slots: []int{0, 1, 2}},
		{From: 0, Path: network.Path{3, 1, 4}, Bandwidth: 3, Slots: []int{1, 2, 3}, Role: network.Backup},
	}
	embeddings[1].Routes = []network.Route{
		{From: 4, Path: network.Path{2}, Bandwidth: 2, Slots: []int{0, 1}},
		{From: 4, Path: network.Path{5, 1, 6}, Bandwidth: 2, Slots: []int{3, 4}, Role: network.Backup},
	}
	return task, c.Requests[1], embeddings
}

func wantVonViolation(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*check.Violation](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a violation with %q", err, want)
	}
}

func TestVonReport(t *testing.T) {
	task, _, e := vonLadder(t)
	r, err := check.Von(task, params.Von{}, e[0])
	if err != nil {
		t.Fatal(err)
	}
	want := 0.001 * (1 - 0.9999*0.999*0.9999)
	if r.Objective != 12 || len(r.Usage.Bandwidth) != 4 || math.Abs(r.Requirements[0].Unavailability/want-1) > 1e-9 || r.Weaknesses[0].ID != "A-B" {
		t.Errorf("got %+v", r)
	}
	if r.Metrics[0].Value != 100 || r.Metrics[1].Value != 300 {
		t.Errorf("got the metrics %+v", r.Metrics)
	}
}

func TestVonRefusesBrokenEmbeddings(t *testing.T) {
	for want, spoil := range map[string]func(network.Task, *network.Embedding){
		"but allows":          func(_ network.Task, e *network.Embedding) { e.Routes = e.Routes[:1] },
		"no working path":     func(_ network.Task, e *network.Embedding) { e.Routes = e.Routes[1:] },
		"has no path":         func(_ network.Task, e *network.Embedding) { e.Routes = nil },
		"may have at most 2":  func(_ network.Task, e *network.Embedding) { e.Routes = append(e.Routes, e.Routes[1]) },
		"one working path":    func(_ network.Task, e *network.Embedding) { e.Routes[1].Role = network.Working },
		"at most one backup":  func(_ network.Task, e *network.Embedding) { e.Routes[1].Role = 7 },
		"share a link":        func(_ network.Task, e *network.Embedding) { e.Routes[1].Path = e.Routes[0].Path },
		"does not exist":      func(_ network.Task, e *network.Embedding) { e.Routes[1].Path = network.Path{99} },
		"carries NaN":         func(_ network.Task, e *network.Embedding) { e.Routes[1].Bandwidth = math.NaN() },
		"no working host":     func(_ network.Task, e *network.Embedding) { e.Placements[0].Role = network.Backup },
		"of its candidates":   func(_ network.Task, e *network.Embedding) { e.Placements[0].Host = 2 },
		"asked for 3":         func(task network.Task, _ *network.Embedding) { task.Links[1].Bandwidth = 2 },
		"an unavailability o": func(task network.Task, _ *network.Embedding) { task.Nodes[0].Unavailability = 1e-5 },
	} {
		task, _, e := vonLadder(t)
		spoil(task, e[0])
		_, err := check.Von(task, params.Von{}, e[0])
		wantVonViolation(t, err, want)
	}
}

// vonSharedSecond admits north, and returns the task and the embeddings for south.
func vonSharedSecond(t *testing.T) (network.Task, [2]*network.Embedding) {
	task, south, e := vonLadder(t)
	r, err := check.VonShared(task, params.VonShared{SharingLimit: 2}, e[0])
	if err != nil || r.Objective != 3300 {
		t.Fatalf("north costs %v, with error %v", r.Objective, err)
	}
	task.Admit(&network.Tenant{Request: task.Request, Embedding: e[0], Usage: r.Usage})
	task.Request = south
	return task, e
}

func TestVonSharedChargesNewSlotsAndHoldsAll(t *testing.T) {
	task, e := vonSharedSecond(t)
	r, err := check.VonShared(task, params.VonShared{SharingLimit: 2}, e[1])
	if err != nil || r.Objective != 2*400+2*200+500 || len(r.Usage.Slots) != 8 {
		t.Fatalf("got %+v and error %v", r, err)
	}
	task.Admit(&network.Tenant{Request: task.Request, Embedding: e[1], Usage: r.Usage})
	task.Release(task.Tenants()[0])
	if free := task.FreeSlots(1); !free.Has(2) || free.Has(3) {
		t.Error("when north leaves, its own slots must come free and the shared one must not")
	}
}

func TestVonSharedRefusesBrokenEmbeddings(t *testing.T) {
	type spoiler func(task network.Task, p *params.VonShared, routes []network.Route)
	for want, spoil := range map[string]spoiler{
		"holds 1 slots":  func(_ network.Task, _ *params.VonShared, r []network.Route) { r[0].Slots = []int{0} },
		"not adjacent":   func(_ network.Task, _ *params.VonShared, r []network.Route) { r[0].Slots = []int{0, 2} },
		"slot 8, which":  func(_ network.Task, _ *params.VonShared, r []network.Route) { r[0].Slots = []int{7, 8} },
		"slot -1, which": func(_ network.Task, _ *params.VonShared, r []network.Route) { r[0].Slots = []int{-1, 0} },
		"slot 0 of link": func(_ network.Task, _ *params.VonShared, r []network.Route) { r[1].Slots = []int{0, 1} },
		"slot 3 of link": func(_ network.Task, _ *params.VonShared, r []network.Route) {
			r[0].Role, r[1].Role = r[1].Role, r[0].Role
		},
		"the limit is 1": func(_ network.Task, p *params.VonShared, _ []network.Route) { p.SharingLimit = 1 },
		`"south" has an`: func(task network.Task, _ *params.VonShared, _ []network.Route) { task.Request.Allowed = 1.5e-6 },
		`earlier request "`: func(task network.Task, _ *params.VonShared, _ []network.Route) {
			task.Tenants()[0].Request.Allowed = 1.5e-6
		},
		"working paths share": func(task network.Task, _ *params.VonShared, _ []network.Route) {
			task.Tenants()[0].Embedding.Routes[0].Path = network.Path{3, 5, 2, 6, 4}
		},
	} {
		task, e := vonSharedSecond(t)
		p := params.VonShared{SharingLimit: 2}
		spoil(task, &p, e[1].Routes)
		_, err := check.VonShared(task, p, e[1])
		wantVonViolation(t, err, want)
	}
}

func TestVonSharedKeepsARequestsOwnPathsApart(t *testing.T) {
	task, _, e := vonLadder(t)
	task.Request.Links = append(task.Request.Links, task.Request.Links[0])
	for _, r := range e[0].Routes {
		if r.Link = 1; r.Role == network.Working {
			r.Slots = []int{3, 4, 5}
		}
		e[0].Routes = append(e[0].Routes, r)
	}
	_, err := check.VonShared(task, params.VonShared{SharingLimit: 3}, e[0])
	wantVonViolation(t, err, `both hold slot 1 of link "A-C"`)
}

func TestVonServices(t *testing.T) {
	task, e := vonSharedSecond(t)
	for _, test := range []struct {
		links, nodes      []int
		dedicated, shared bool
	}{
		{nil, nil, true, true}, {[]int{2}, nil, true, true}, {[]int{2, 1}, nil, false, false}, {nil, []int{4}, false, false},
		{[]int{2, 0}, nil, true, false}, {[]int{2, 0, 3}, nil, true, true},
	} {
		f := network.Failure{Nodes: make([]bool, 6), Links: make([]bool, 7)}
		for _, l := range test.links {
			f.Links[l] = true
		}
		for _, n := range test.nodes {
			f.Nodes[n] = true
		}
		dedicated, shared := check.VonService(task, params.Von{}, e[1], f), check.VonSharedService(task, params.VonShared{}, e[1], f)
		if dedicated.Up != test.dedicated || shared.Up != test.shared || (shared.Bandwidth == 2) != test.shared {
			t.Errorf("%+v: got %+v and %+v", test, dedicated, shared)
		}
	}
}

// Three backups lie side by side on one link, and each overlaps the next.
func TestVonSharedServiceIgnoresARivalThatLostItsBackup(t *testing.T) {
	_, task := testkit.Prepare(t, testkit.Parse(t, `{version: 1, problem: von-shared,
substrate: {nodes: [{id: S}, {id: T}], links: [{from: S, to: T, km: 1, slots: 4}, {from: S, to: T, km: 1, slots: 4},
  {from: S, to: T, km: 1, slots: 4}, {from: S, to: T, km: 1, slots: 4}]},
requests: [{id: r, nodes: [{id: s}, {id: t}], links: [{from: s, to: t, bandwidth: 2}]}]}`))
	p, f := params.VonShared{SharingLimit: 2}, network.Failure{Nodes: make([]bool, 2), Links: []bool{true, true, true, false}}
	for i := range 3 {
		e := network.NewEmbedding([]int{0, 1})
		e.Routes = []network.Route{
			{Path: network.Path{i}, Bandwidth: 2, Slots: []int{0, 1}}, {Path: network.Path{3}, Bandwidth: 2, Slots: []int{i, i + 1}, Role: network.Backup},
		}
		r, err := check.VonShared(task, p, e)
		if err != nil {
			t.Fatal(err)
		}
		task.Admit(&network.Tenant{Request: task.Request, Embedding: e, Usage: r.Usage})
	}
	for i, want := range []bool{true, false, true} {
		if got := check.VonSharedService(task, p, task.Tenants()[i].Embedding, f); got.Up != want {
			t.Errorf("tenant %d has %+v", i, got)
		}
	}
}
