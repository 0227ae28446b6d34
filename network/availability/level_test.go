package availability_test

import (
	"testing"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

func TestLevelsStartWhereTheTableSays(t *testing.T) {
	starts := []float64{
		0.9, 0.93, 0.96, 0.99, 0.993, 0.996, 0.999, 0.9993, 0.9996, 0.9999, 0.99993, 0.99996,
		0.99999, 0.999993, 0.999996, 0.999999, 0.9999993, 0.9999996, 0.9999999,
	}
	for below, start := range starts {
		u := network.Complement(start)
		if at, short := availability.Level(u), availability.Level(u*(1+1e-8)); at != below+1 || short != below {
			t.Errorf("%v has level %d and a hair less has %d, want %d and %d", start, at, short, below+1, below)
		}
	}
}

func TestPenalty(t *testing.T) {
	for _, test := range []struct {
		provided, required float64
		want               int
	}{{0.92, 0.99, 3}, {0.99, 0.99, 0}, {0.991, 0.992, 0}, {1, 0.9999999, 0}, {0, 0.9999999, 19}, {0.5, 0.8, 0}} {
		if got := availability.Penalty(network.Complement(test.provided), network.Complement(test.required)); got != test.want {
			t.Errorf("%v for %v costs %d, want %d", test.provided, test.required, got, test.want)
		}
	}
}
