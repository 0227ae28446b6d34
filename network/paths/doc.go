// Package paths finds shortest, k shortest and disjoint paths in a
// [network.Graph].
//
// Paths are simple and tell parallel links apart. Of two equally heavy paths
// the one with fewer hops comes first, and then the one whose links, read from
// its first node, come first in the graph. Weights that differ by rounding
// alone (a relative 1e-12) count as equal.
package paths
