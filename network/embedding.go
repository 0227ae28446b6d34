package network

import "slices"

// Role tells what carries traffic in normal operation from what stands by.
type Role uint8

// The roles of a placement or route.
const (
	Working Role = iota
	Backup
)

// Embedding maps a request onto a substrate. One type serves every problem;
// each problem uses the fields that its definition speaks of.
type Embedding struct {
	Placements []Placement
	Routes     []Route
}

// Placement puts a virtual node, or replicas of a chain's function, on a substrate node.
type Placement struct {
	Request  int // index into [Task.Batch]; 0 for a single request
	Node     int // index of the virtual node or function
	Host     int
	Role     Role
	Replicas int // of a function; 0 for a virtual node
	Server   int // element of the host's data centre; 0 (the root) for none
	Group    int // the chain replica or segment that it belongs to, counted from 1; 0 for none
}

// Route is one substrate path that carries a virtual link or a part of a chain.
type Route struct {
	Request     int // index into [Task.Batch]; 0 for a single request
	Link        int // index of the virtual link; 0 in a chain
	From        int // the substrate node where Path starts: a host of the virtual link's From
	Path        Path
	Role        Role
	Bandwidth   float64      // what it carries
	Spare       float64      // what it reserves beyond that
	Detours     []Path       // backup paths through the virtual network, from the virtual link's From
	Slots       []int        // the slots or wavelengths that it holds on each of its links, ascending
	Transponder *Transponder // its transmission configuration
	Group       int          // the segment that it belongs to, counted from 1; 0 for none
}

// Transponder is a row of a reach table.
type Transponder struct {
	Gbps       float64 `json:"gbps" required:"true" above:"0" max:"1e9" help:"data rate in Gb/s"`
	Slots      int     `json:"slots" required:"true" min:"1" max:"100000" help:"adjacent slots that it takes"`
	ReachKM    float64 `json:"reach_km" required:"true" min:"0" help:"the longest path that it works on"`
	Modulation string  `json:"modulation,omitempty" help:"modulation format; a label"`
	Baud       float64 `json:"baud,omitempty" min:"0" help:"symbol rate in GBd; a label"`
	FEC        float64 `json:"fec,omitempty" min:"0" help:"overhead of forward error correction in percent; a label"`
}

// NewEmbedding returns an embedding that has virtual node v on hosts[v] and no routes yet.
func NewEmbedding(hosts []int) *Embedding {
	e := &Embedding{Placements: make([]Placement, len(hosts))}
	for v, host := range hosts {
		e.Placements[v] = Placement{Node: v, Host: host}
	}
	return e
}

// Hosts returns the first working host of each of n virtual nodes, or -1 where there is none.
func (e *Embedding) Hosts(n int) []int {
	hosts := slices.Repeat([]int{-1}, n)
	for _, p := range slices.Backward(e.Placements) {
		if p.Role == Working {
			hosts[p.Node] = p.Host
		}
	}
	return hosts
}

// Clone returns a copy whose placements and routes can be changed freely. The
// slices inside a route are shared: replace them, do not write into them.
func (e *Embedding) Clone() *Embedding {
	return &Embedding{Placements: slices.Clone(e.Placements), Routes: slices.Clone(e.Routes)}
}

// Failure is a set of substrate elements that are down at one moment. The zero
// value has none; otherwise each slice has one entry per element.
type Failure struct {
	Nodes, Links []bool
}

// NodeDown reports whether node n has failed.
func (f Failure) NodeDown(n int) bool { return f.Nodes != nil && f.Nodes[n] }

// LinkDown reports whether link l has itself failed.
func (f Failure) LinkDown(l int) bool { return f.Links != nil && f.Links[l] }

// Cuts reports whether a link of r, or a node on it, ends included, is down.
func (f Failure) Cuts(g *Graph, r *Route) bool {
	at := r.From
	for _, l := range r.Path {
		if f.NodeDown(at) || f.LinkDown(l) {
			return true
		}
		at = g.Other(l, at)
	}
	return f.NodeDown(at)
}
