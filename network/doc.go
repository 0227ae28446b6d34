// Package network holds the objects that every problem is stated in: a
// [Substrate], a [Request] for a virtual network or service chain, the
// [Embedding] that answers it, and the [State] that earlier embeddings left.
//
// Elements refer to one another by index; ids serve files and messages only.
// Links are undirected, may be parallel, and have one pool of bandwidth or
// slots for both directions. Reliability is kept as unavailability, because
// 1e-7 has sixteen good digits in a float64 and 0.9999999 has nine.
package network
