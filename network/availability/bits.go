package availability

import "math/bits"

// bitset is a set of small integers. Each width is compiled on its own, so the
// usual system, which fits one word, runs without loops over words.
type bitset interface {
	[1]uint64 | [2]uint64 | [4]uint64 | [16]uint64 | [64]uint64
}

// maxBits is the capacity of the widest bitset.
const maxBits = 64 * 64

func with[B bitset](a B, i int) B {
	a[i>>6] |= 1 << (i & 63)
	return a
}

func union[B bitset](a, b B) B {
	for i := range len(a) {
		a[i] |= b[i]
	}
	return a
}

func common[B bitset](a, b B) B {
	for i := range len(a) {
		a[i] &= b[i]
	}
	return a
}

func minus[B bitset](a, b B) B {
	for i := range len(a) {
		a[i] &^= b[i]
	}
	return a
}

func empty[B bitset](a B) bool {
	var none B
	return a == none
}

func size[B bitset](a B) int {
	n := 0
	for i := range len(a) {
		n += bits.OnesCount64(a[i])
	}
	return n
}

// pop returns the least member of a, which must not be empty, and the others.
func pop[B bitset](a B) (least int, others B) {
	i := 0
	for i < len(a)-1 && a[i] == 0 {
		i++
	}
	least = i<<6 + bits.TrailingZeros64(a[i])
	a[i] &= a[i] - 1
	return least, a
}

// zeroed returns n zero values, in the memory of s if that is large enough.
func zeroed[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, 2*n)
	}
	s = s[:n]
	clear(s)
	return s
}
