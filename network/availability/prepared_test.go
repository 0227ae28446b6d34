package availability_test

import (
	"testing"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

func TestPreparedSolvesOnceUntilARateChanges(t *testing.T) {
	link := network.Link{To: 1, FailureRate: 1, RepairRate: 100}
	s := network.NewSubstrate(make([]network.Node, 2), []network.Link{link, link})
	s.Correlations = []network.Correlation{{Links: []int{0, 1}, FailureRate: 1}}
	first, err := availability.Prepared(s)
	if again, _ := availability.Prepared(s); err != nil || again != first {
		t.Fatalf("the model was made twice, or failed: %v", err)
	}
	s.Correlations[0].FailureRate = 2
	want, _ := availability.Correlated(s)
	if got, _ := availability.Prepared(s); got.Link(0) != want.Link(0) {
		t.Errorf("after a change the link is down for %v, want %v", got.Link(0), want.Link(0))
	}
}
