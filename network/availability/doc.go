// Package availability computes how often an embedding is down.
//
// Every probability that it takes or returns is an unavailability. Results are
// built from sums and products, never as 1 − A, so that 1e-12 is as precise as
// 0.1. Compare one with a requirement through [network.Meets].
//
//   - [Series], [Parallel] and [Weight] compose independent parts.
//   - A [Model] says how the nodes and links of a substrate fail, independently
//     or with its correlations, and evaluates paths and embeddings.
//   - A [System] evaluates any elements that fail independently, such as
//     switches and function replicas.
//   - [Shared] evaluates an embedding whose backups share slots with others.
//
// The definitions follow chapters 2 to 4 of Jian Kong's dissertation,
// "Availability-Based Resilient Virtual Optical Network Mapping". Section and
// equation numbers refer to it.
package availability
