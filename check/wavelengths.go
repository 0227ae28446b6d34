package check

import "github.com/holdfast/holdfast/network"

// wavelengths checks that each route, already known to be sound, holds its own
// free wavelengths on all its links, and lists them.
func (c *ledger) wavelengths(routes []network.Route) (slots []network.SlotUse, err error) {
	held := map[network.SlotUse]bool{}
	for _, r := range routes {
		link := &c.Request.Links[r.Link]
		if r.Bandwidth != link.Bandwidth || float64(len(r.Slots)) != link.Bandwidth {
			return nil, violation("a path of %q carries %v on %d wavelengths, not its bandwidth of %v", link.ID, r.Bandwidth, len(r.Slots), link.Bandwidth)
		}
		for _, l := range r.Path {
			for _, slot := range r.Slots {
				use := network.SlotUse{Link: l, Slot: slot}
				if !c.FreeSlots(l).Has(slot) {
					return nil, violation("a path of %q takes wavelength %d, which is not free on link %q", link.ID, slot, c.Links[l].ID)
				} else if held[use] {
					return nil, violation("wavelength %d is taken twice on link %q", slot, c.Links[l].ID)
				}
				held[use], slots = true, append(slots, use)
			}
		}
	}
	return slots, nil
}
