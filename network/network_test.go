package network_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/network"
)

func pair() *network.Substrate {
	return network.NewSubstrate(
		[]network.Node{{ID: "A", CPU: 4}, {ID: "B", CPU: math.Inf(1)}},
		[]network.Link{{ID: "A-B", From: 0, To: 1, Bandwidth: 1, Slots: 3, HasSlots: true, UsedSlots: []int{0}}},
	)
}

func TestReleaseGivesBackExactlyWhatWasTaken(t *testing.T) {
	state := network.NewState(pair())
	var tenants []*network.Tenant
	for _, amount := range []float64{0.1, 0.2, 0.3} {
		tenants = append(tenants, &network.Tenant{Usage: network.Usage{
			CPU: []network.Load{{Index: 0, Amount: 1}}, Bandwidth: []network.Load{{Index: 0, Amount: amount}},
			Slots: []network.SlotUse{{Link: 0, Slot: 1}},
		}})
		state.Admit(tenants[len(tenants)-1])
	}
	full := state.Clone()
	for i, tenant := range tenants {
		if state.FreeSlots(0).Has(1) {
			t.Errorf("a slot is free with %d holders", len(tenants)-i)
		}
		state.Release(tenant)
		state.Release(tenant)
	}
	if free := slices.Collect(state.FreeSlots(0).All()); state.FreeBandwidth(0) != 1 || state.FreeCPU(0) != 4 || !slices.Equal(free, []int{1, 2}) {
		t.Errorf("left: bandwidth %v, cpu %v, slots %v", state.FreeBandwidth(0), state.FreeCPU(0), free)
	}
	if full.FreeCPU(0) != 1 || full.FreeSlots(0).Has(1) || len(full.Tenants()) != 3 {
		t.Error("the clone changed with its original")
	}
}

func TestHostsHonourPinsAndFreeCPU(t *testing.T) {
	task := network.Task{State: network.NewState(pair()), Request: &network.Request{Nodes: []network.VirtualNode{
		{CPU: 4, Candidates: []int{0, 1}, Host: -1}, {CPU: 5, Candidates: []int{0, 1}, Host: -1}, {Candidates: []int{0, 1}, Host: 0},
	}}}
	if got := fmt.Sprint(task.AllHosts()); got != "[[0 1] [1] [0]]" {
		t.Errorf("hosts are %s", got)
	}
}

func TestComplementIsDecimal(t *testing.T) {
	for p, want := range map[float64]float64{0.9999999: 1e-7, 0.99991: 9e-5, 1: 0, 0: 1} {
		if got := network.Complement(p); got != want {
			t.Errorf("Complement(%v) = %v, want %v", p, got, want)
		}
	}
}

func TestGreatCircle(t *testing.T) {
	if km := (network.Position{Lon: 10}).KM(network.Position{Lon: 99, Lat: 90}); math.Abs(km-10007.56) > 0.01 {
		t.Errorf("equator to pole is %v km", km)
	}
}

func TestComponents(t *testing.T) {
	g := network.NewGraph(5, [][2]int{{0, 3}, {3, 0}, {1, 4}, {4, 3}})
	if labels, count := g.Components(func(l int) bool { return l == 1 || l == 2 }); count != 3 || !slices.Equal(labels, []int{0, 1, 2, 0, 1}) {
		t.Errorf("%d components: %v", count, labels)
	}
}

func ExampleState() {
	state := network.NewState(network.NewSubstrate(
		[]network.Node{{ID: "A"}, {ID: "B"}},
		[]network.Link{{ID: "A-B", From: 0, To: 1, Bandwidth: 100}},
	))
	state.Admit(&network.Tenant{Usage: network.Usage{Bandwidth: []network.Load{{Index: 0, Amount: 30}}}})
	fmt.Println(state.FreeBandwidth(0))
	// Output: 70
}
