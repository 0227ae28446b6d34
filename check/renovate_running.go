package check

import (
	"fmt"

	"github.com/holdfast/holdfast/network"
)

// Running checks that the networks of a batch run as they state: every virtual
// node on a host of its own, every virtual link on a path between its hosts, and
// all of them together within the free CPU and bandwidth. [Renovate] takes that
// for granted.
func Running(t network.Task) error {
	c := newLedger(t)
	for _, c.Request = range t.Batch {
		if err := c.runs(); err != nil {
			return fmt.Errorf("request %q: %w", c.Request.ID, err)
		}
	}
	if _, err := c.usage(); err != nil {
		return fmt.Errorf("the running networks do not fit: %w", err)
	}
	return nil
}

// runs checks the stated hosts and paths of the ledger's request, and takes what they use.
func (c *ledger) runs() error {
	placements := make([]network.Placement, len(c.Request.Nodes))
	for v, node := range c.Request.Nodes {
		if node.Host < 0 {
			return violation(`virtual node %q has no "host" to say where it runs`, node.ID)
		}
		placements[v] = network.Placement{Node: v, Host: node.Host}
	}
	hosts, err := c.host(placements)
	if err != nil {
		return err
	}
	for _, link := range c.Request.Links {
		if len(link.Path) == 0 {
			return violation(`virtual link %q has no "path" to say where it runs`, link.ID)
		}
		from := hosts[link.From]
		if err := c.joins(&network.Route{From: from, Path: link.Path}, link.ID, from, hosts[link.To]); err != nil {
			return err
		}
		c.reserve(link.Path, link.Bandwidth)
	}
	return nil
}
