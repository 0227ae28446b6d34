// Package spectrum has sets of frequency slots or wavelengths, counted from 0.
package spectrum

import (
	"iter"
	"math/bits"
	"slices"
)

// Set is a set of slots below the size given to [Full]. Copies share storage;
// use Clone for an independent one.
type Set []uint64

// Full returns the set of slots 0…size-1.
func Full(size int) Set {
	s := Set(slices.Repeat([]uint64{^uint64(0)}, (size+63)/64))
	if size%64 != 0 {
		s[len(s)-1] = 1<<(size%64) - 1
	}
	return s
}

// Clone returns an independent copy.
func (s Set) Clone() Set { return slices.Clone(s) }

// Has reports whether slot is in the set. Any integer may be asked.
func (s Set) Has(slot int) bool {
	return slot >= 0 && slot/64 < len(s) && s[slot/64]>>(slot%64)&1 == 1
}

// Add puts a slot into the set.
func (s Set) Add(slot int) { s[slot/64] |= 1 << (slot % 64) }

// Remove takes a slot out of the set.
func (s Set) Remove(slot int) { s[slot/64] &^= 1 << (slot % 64) }

// Keep removes from s the slots that other lacks.
func (s Set) Keep(other Set) {
	for i := range s {
		if i < len(other) {
			s[i] &= other[i]
		} else {
			s[i] = 0
		}
	}
}

// Count returns the number of slots in the set.
func (s Set) Count() int {
	count := 0
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// All yields the slots in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Starts yields, in ascending order, the first slot of every run of width ≥ 1
// adjacent slots that lies within the set.
func (s Set) Starts(width int) iter.Seq[int] {
	return func(yield func(int) bool) {
		run, last := 0, -1
		for slot := range s.All() {
			if slot != last+1 {
				run = 0
			}
			run, last = run+1, slot
			if run >= width && !yield(slot-width+1) {
				return
			}
		}
	}
}

// FirstFit returns the lowest of [Set.Starts].
func (s Set) FirstFit(width int) (start int, ok bool) {
	for start := range s.Starts(width) {
		return start, true
	}
	return 0, false
}

// Run lists the slots start…start+width-1.
func Run(start, width int) []int {
	slots := make([]int, width)
	for i := range slots {
		slots[i] = start + i
	}
	return slots
}
