package check

import (
	"slices"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/paths"
	"github.com/holdfast/holdfast/params"
)

// ASVNE checks that each virtual node's hosts meet its availability, and that
// each virtual link joins every pair of its ends' hosts by node-disjoint
// lightpaths, from among the k shortest, which together meet its availability.
func ASVNE(t network.Task, p params.ASVNE, e *network.Embedding) (Report, error) {
	return checkReplicated(t, p, e, (*replicated).joinEveryPair, (*replicated).keepNodesApart, (*replicated).takeShortPaths, (*replicated).meetRequirements)
}

// ASVNEReliableNodes checks the promise of ai-nn and mwmc-nn: that of [ASVNE] if
// substrate nodes never failed. The report has the true availabilities.
func ASVNEReliableNodes(t network.Task, p params.ASVNE, e *network.Embedding) (Report, error) {
	return checkReplicated(t, p, e, (*replicated).joinEveryPair, (*replicated).keepNodesApart, (*replicated).takeShortPaths, (*replicated).meetOnLinksAlone)
}

// ASVNEPathProtection checks the promise of r-ilp: any link-disjoint lightpaths
// that would meet the requirements if substrate nodes never failed. The report
// has the true availabilities.
func ASVNEPathProtection(t network.Task, p params.ASVNE, e *network.Embedding) (Report, error) {
	return checkReplicated(t, p, e, (*replicated).joinEveryPair, (*replicated).meetOnLinksAlone)
}

// ASVNEDedicated checks the promise of svne: a working and a backup copy of the
// whole network that share no node, so that no single failure touches both.
func ASVNEDedicated(t network.Task, p params.ASVNE, e *network.Embedding) (Report, error) {
	return checkReplicated(t, p, e, (*replicated).formTwoCopies)
}

// replicated is an embedding whose virtual nodes may have several hosts.
type replicated struct {
	*ledger
	params    params.ASVNE
	embedding *network.Embedding
	hosts     [][]int            // by virtual node
	routes    [][]*network.Route // by virtual link
	visits    [][][]int          // the nodes of those routes
	slots     []network.SlotUse
	audit     *componentAudit
}

// checkReplicated applies the rules that all promises share, and then the given ones.
func checkReplicated(t network.Task, p params.ASVNE, e *network.Embedding, rules ...func(*replicated) error) (Report, error) {
	c := &replicated{ledger: newLedger(t), params: p, embedding: e, audit: newComponentAudit(t.Substrate)}
	shared := []func(*replicated) error{(*replicated).readHosts, (*replicated).readRoutes, (*replicated).readWavelengths, (*replicated).evaluate}
	for _, rule := range append(shared, rules...) {
		if err := rule(c); err != nil {
			return Report{}, err
		}
	}
	usage, err := c.usage()
	if err != nil {
		return Report{}, err
	}
	usage.Slots = c.slots
	cpu := 0.0
	for _, load := range usage.CPU {
		cpu += load.Amount
	}
	return Report{
		Objective: p.Alpha*cpu + p.Beta*float64(len(c.slots)), Usage: usage, Metrics: c.metrics(),
		Requirements: c.audit.requirements, Weaknesses: c.audit.weaknesses(),
	}, nil
}

func (c *replicated) readHosts() error {
	nodes := c.Request.Nodes
	c.hosts = make([][]int, len(nodes))
	for i, p := range c.embedding.Placements {
		if err := c.placement(p); err != nil {
			return err
		}
		for _, earlier := range c.embedding.Placements[:i] {
			if earlier.Host == p.Host && earlier.Node == p.Node {
				return violation("virtual node %q is on %q twice", nodes[p.Node].ID, c.Nodes[p.Host].ID)
			} else if earlier.Host == p.Host {
				return violation("virtual nodes %q and %q share the host %q", nodes[earlier.Node].ID, nodes[p.Node].ID, c.Nodes[p.Host].ID)
			}
		}
		c.hosts[p.Node] = append(c.hosts[p.Node], p.Host)
		c.cpu[p.Host] += nodes[p.Node].CPU
	}
	if v := slices.IndexFunc(c.hosts, func(hosts []int) bool { return len(hosts) == 0 }); v >= 0 {
		return violation("virtual node %q has no host", nodes[v].ID)
	}
	return nil
}

func (c *replicated) readRoutes() error {
	links := c.Request.Links
	c.routes, c.visits = make([][]*network.Route, len(links)), make([][][]int, len(links))
	for i := range c.embedding.Routes {
		r := &c.embedding.Routes[i]
		if r.Link < 0 || r.Link >= len(links) {
			return violation("a path belongs to a virtual link that does not exist")
		}
		link := &links[r.Link]
		nodes, err := c.walk(r, link.ID)
		if err != nil {
			return err
		}
		if last := nodes[len(r.Path)]; !slices.Contains(c.hosts[link.From], r.From) || !slices.Contains(c.hosts[link.To], last) {
			return violation("a path of %q runs from %q to %q, not from a host of %q to one of %q",
				link.ID, c.Nodes[r.From].ID, c.Nodes[last].ID, c.Request.Nodes[link.From].ID, c.Request.Nodes[link.To].ID)
		}
		c.routes[r.Link], c.visits[r.Link] = append(c.routes[r.Link], r), append(c.visits[r.Link], nodes)
	}
	for e, routes := range c.routes {
		if len(routes) == 0 {
			return violation("virtual link %q has no path", links[e].ID)
		}
	}
	return nil
}

// readWavelengths checks that each path holds its own free wavelengths on all its links.
func (c *replicated) readWavelengths() (err error) {
	c.slots, err = c.wavelengths(c.embedding.Routes)
	return err
}

// evaluate computes the availabilities (2)–(4), those of the virtual nodes first.
func (c *replicated) evaluate() error {
	for v, node := range c.Request.Nodes {
		var alternatives [][]int
		for _, n := range c.hosts[v] {
			alternatives = append(alternatives, []int{c.audit.nodeElement(n)})
		}
		if err := c.audit.add(Requirement{Kind: "node", ID: node.ID, Allowed: node.Allowed}, alternatives); err != nil {
			return err
		}
	}
	for e, link := range c.Request.Links {
		if err := linkDisjointRoutes(c.Substrate, link.ID, c.routes[e]); err != nil {
			return err
		}
		var alternatives [][]int
		for i, r := range c.routes[e] {
			elements := slices.Clone(r.Path)
			for _, n := range c.visits[e][i][1:len(r.Path)] {
				elements = append(elements, c.audit.nodeElement(n))
			}
			alternatives = append(alternatives, elements)
		}
		if err := c.audit.add(Requirement{Kind: "link", ID: link.ID, Allowed: link.Allowed}, alternatives); err != nil {
			return err
		}
	}
	return nil
}

func (c *replicated) meetRequirements() error { return c.audit.shortfall() }

func (c *replicated) meetOnLinksAlone() error {
	_, err := auditProtectedLinks(c.Task, c.routes)
	return err
}

func (c *replicated) joinEveryPair() error {
	for e, link := range c.Request.Links {
		for _, from := range c.hosts[link.From] {
			for _, to := range c.hosts[link.To] {
				if !slices.ContainsFunc(c.visits[e], func(nodes []int) bool { return nodes[0] == from && nodes[len(nodes)-1] == to }) {
					return violation("virtual link %q has no path from %q to %q", link.ID, c.Nodes[from].ID, c.Nodes[to].ID)
				}
			}
		}
	}
	return nil
}

func (c *replicated) keepNodesApart() error {
	for e, visits := range c.visits {
		for i, nodes := range visits {
			for _, n := range nodes[1 : len(nodes)-1] {
				for j, other := range visits {
					if j != i && slices.Contains(other, n) {
						return violation("a path of %q passes through %q, which lies on another of its paths", c.Request.Links[e].ID, c.Nodes[n].ID)
					}
				}
			}
		}
	}
	return nil
}

func (c *replicated) takeShortPaths() error {
	for e, routes := range c.routes {
		for i, r := range routes {
			if to := c.visits[e][i][len(r.Path)]; !c.amongShortest(r.From, to, r.Path) {
				return violation("a path of %q is not among the %d shortest between %q and %q",
					c.Request.Links[e].ID, c.params.KPaths, c.Nodes[r.From].ID, c.Nodes[to].ID)
			}
		}
	}
	return nil
}

// amongShortest ranks paths from the end that comes first in the substrate, so
// that the direction of a virtual link does not matter.
func (c *replicated) amongShortest(from, to int, p network.Path) bool {
	if from > to {
		from, to, p = to, from, p.Reversed()
	}
	rank := 0
	for q := range paths.Ranked(c.Graph(), from, to, paths.Hops) {
		if rank++; slices.Equal(p, q) || rank == c.params.KPaths {
			return slices.Equal(p, q)
		}
	}
	return false
}

// formTwoCopies checks that each virtual node and link has one working and one
// backup instance, and that no substrate node serves both roles.
func (c *replicated) formTwoCopies() error {
	roles := map[int]network.Role{}
	for _, p := range c.embedding.Placements {
		roles[p.Host] = p.Role
	}
	for v, hosts := range c.hosts {
		if len(hosts) != 2 || roles[hosts[0]] == roles[hosts[1]] || max(roles[hosts[0]], roles[hosts[1]]) > network.Backup {
			return violation("virtual node %q must have one working and one backup host", c.Request.Nodes[v].ID)
		}
	}
	for e, routes := range c.routes {
		if len(routes) != 2 || routes[0].Role == routes[1].Role {
			return violation("virtual link %q must have one working and one backup path", c.Request.Links[e].ID)
		}
		for i, r := range routes {
			for _, n := range c.visits[e][i] {
				if role, used := roles[n]; used && role != r.Role {
					return violation("the working and the backup copy both use %q", c.Nodes[n].ID)
				}
				roles[n] = r.Role
			}
		}
	}
	return nil
}
