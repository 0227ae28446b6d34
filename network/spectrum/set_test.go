package spectrum_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/network/spectrum"
)

func TestSetMatchesAListOfFlags(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{0, 1, 63, 64, 65, 128, 200} {
		set, other, flags := spectrum.Full(size), spectrum.Full(size*3/4), make([]bool, size)
		for slot := range flags {
			if flags[slot] = rng.IntN(5) > 0; !flags[slot] {
				set.Remove(slot)
			}
			flags[slot] = flags[slot] && slot < size*3/4
		}
		set.Keep(other)
		for width := 1; width <= 4; width++ {
			var want []int
			for start := 0; start+width <= size; start++ {
				if !slices.Contains(flags[start:start+width], false) {
					want = append(want, start)
				}
			}
			if got := slices.Collect(set.Starts(width)); !slices.Equal(got, want) || width == 1 && set.Count() != len(want) {
				t.Errorf("size %d, width %d: starts %v, want %v", size, width, got, want)
			}
		}
		if set.Has(-1) || set.Has(size) {
			t.Errorf("size %d: the set has a slot outside its range", size)
		}
	}
}

func ExampleSet_FirstFit() {
	free := spectrum.Full(8)
	free.Remove(2)
	fmt.Println(free.FirstFit(3))
	// Output: 3 true
}
