package catalog_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/testkit"
	"github.com/holdfast/holdfast/network"
)

func TestRenovateFailsEveryNodeInTurn(t *testing.T) {
	in := testkit.Load(t, "example:renovate")
	in.Params = in.Params.Without("failed_node")
	c, _ := testkit.Prepare(t, in)
	results, err := c.Solve(t.Context(), "improve", catalog.Options{})
	if err != nil || len(results.Results) != len(c.Substrate.Nodes) {
		t.Fatalf("got %+v, %v", results, err)
	}
	for n, got := range results.Results {
		id := c.Substrate.Nodes[n].ID
		one, task := testkit.Prepare(t, in, "failed_node="+id)
		if want := testkit.Run(t, one, task, "improve"); got.Request != "fail-"+id || !reflect.DeepEqual(got.Embedding, want.Embedding) {
			t.Errorf("%s has %+v in turn, but %+v alone", got.Request, got.Embedding, want.Embedding)
		}
		if again, err := one.Recheck(task, "improve", got); err != nil || !slices.Equal(again.Down, got.Down) {
			t.Errorf("%s: checked again, down are %v, not %v (%v)", id, again.Down, got.Down, err)
		}
	}
}

func TestRenovateTakesEveryForANodeOnlyIfThereIsOne(t *testing.T) {
	in := testkit.Load(t, "example:renovate")
	for _, want := range []int{len(in.Substrate.Nodes), 1} {
		c, _ := testkit.Prepare(t, in, "failed_node=every")
		if tasks, err := c.Tasks(network.NewState(c.Substrate)); err != nil || len(tasks) != want {
			t.Errorf("got %d failures and %v, want %d", len(tasks), err, want)
		}
		in.Substrate.Nodes = append(in.Substrate.Nodes, instances.Node{ID: "every"})
	}
}

func TestRenovateNamesWhatDoesNotRun(t *testing.T) {
	for want, damage := range map[string]func(*instances.Instance){
		`request "video": virtual node "idle" has no "host"`: func(in *instances.Instance) {
			in.Requests[1].Nodes = append(in.Requests[1].Nodes, instances.VirtualNode{ID: "idle"})
		},
		`virtual nodes "origin" and "idle" share the host "A"`: func(in *instances.Instance) {
			in.Requests[1].Nodes = append(in.Requests[1].Nodes, instances.VirtualNode{ID: "idle", Host: "A"})
		},
		`virtual link "origin-cache" has no "path"`: func(in *instances.Instance) { in.Requests[1].Links[0].Path = nil },
		`link "H-A" is asked for 41 bandwidth`:      func(in *instances.Instance) { in.Requests[1].Links[0].Bandwidth++ },
		`node "A" is asked for 2 cpu`: func(in *instances.Instance) {
			in.Substrate.Nodes[0].CPU, in.Requests[0].Nodes[0].CPU, in.Requests[1].Nodes[0].CPU = new(1.), new(1.), new(1.)
		},
		`failed_node: there is no substrate node "Z"`: func(in *instances.Instance) { in.Params = testkit.Params(t, "failed_node=Z") },
	} {
		in := testkit.Load(t, "example:renovate")
		damage(in)
		if _, err := catalog.Prepare(in, catalog.Overrides{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	c, task := testkit.Prepare(t, testkit.Load(t, "example:renovate"))
	if task.Failure = (network.Failure{}); c.Validate(task) == nil {
		t.Error("a task with no failure is accepted")
	}
}

func TestRenovateGeneratorReachesItsLoad(t *testing.T) {
	for _, want := range []struct {
		settings       string
		load           float64
		networks, task int
	}{
		{"", 70, 33, 1},
		{"load=20 requests=10 fail=every", 20, 10, 50},
		{"load=20 requests=10 failed_node=every", 20, 10, 50},
		{"nodes=20 links=37 load=53 demand=15 requests=8", 53, 8, 1},
		{"nodes=65 links=118 load=53 demand=15 requests=19", 53, 19, 1},
		{"load=75 requests=32 fail=random candidates=all", 75, 32, 1},
		{"nodes=20 links=37 load=53 demand=15 failed_node=S3 candidates=random", 53, 7, 1},
	} {
		c, _ := testkit.Prepare(t, testkit.Generate(t, "renovate", 1, strings.Fields(want.settings)...))
		used := 0.0
		for _, r := range c.Requests {
			for _, link := range r.Links {
				used += link.Bandwidth * float64(len(link.Path))
			}
		}
		tasks, err := c.Tasks(network.NewState(c.Substrate))
		if load := used / float64(len(c.Substrate.Links)); err != nil || math.Abs(load-want.load) > 3 || len(c.Requests) != want.networks || len(tasks) != want.task {
			t.Errorf("%q: load %v, %d networks, %d tasks, %v", want.settings, load, len(c.Requests), len(tasks), err)
		}
	}
	problem, _ := catalog.Lookup("renovate")
	for _, impossible := range []string{"requests=200", "requests=50 load=20", "failed_node=Z", "min_virtual_nodes=6"} {
		if _, err := problem.Generate(nil, 1, testkit.Params(t, strings.Fields(impossible)...)); err == nil {
			t.Errorf("%q is accepted", impossible)
		}
	}
}
