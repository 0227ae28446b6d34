package availability_test

import (
	"math"
	"testing"

	"github.com/holdfast/holdfast/network/availability"
)

func TestCompositionKeepsItsDigits(t *testing.T) {
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"Series()", availability.Series(), 0},
		{"Series(0.1, 0.1)", availability.Series(0.1, 0.1), 0.19},
		{"Series(1e-20, 2e-20)", availability.Series(1e-20, 2e-20), 3e-20},
		{"Series(0.3, 1, 0.2)", availability.Series(0.3, 1, 0.2), 1},
		{"Parallel()", availability.Parallel(), 1},
		{"Parallel(0.19, 0.24)", availability.Parallel(0.19, 0.24), 1 - 0.9544},
		{"Weight(0.5)", availability.Weight(0.5), math.Ln2},
		{"Weight(1e-20)", availability.Weight(1e-20), 1e-20},
		{"Weight(1)", availability.Weight(1), math.Inf(1)},
		{"FromWeight(ln 2)", availability.FromWeight(math.Ln2), 0.5},
		{"FromWeight(1e-20)", availability.FromWeight(1e-20), 1e-20},
		{"Nines(1e-5)", availability.Nines(1e-5), 5},
		{"Nines(0)", availability.Nines(0), math.Inf(1)},
		{"DowntimeMinutes(1e-5)", availability.DowntimeMinutes(1e-5), 5.256},
	} {
		agree(t, c.name, c.got, c.want)
	}
}

func TestNoNegativeZero(t *testing.T) {
	for i, zero := range []float64{availability.Weight(0), availability.FromWeight(0), availability.Nines(1)} {
		if zero != 0 || math.Signbit(zero) {
			t.Errorf("case %d is %v, want 0", i, zero)
		}
	}
}
