// Package instances reads, validates and writes instances and topologies.
//
// An [Instance] holds what a file states, with ids for references. [Load] reads
// one from JSON, YAML, a workbook or a bare topology, [Instance.Write] writes it,
// and [Instance.Build] validates it and returns the indexed types of package
// network, which the methods work on. Bad input gives an *[Error] that names the
// file, the place and the cause.
package instances
