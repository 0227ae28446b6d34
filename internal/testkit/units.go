package testkit

import "github.com/holdfast/holdfast/instances"

// ChangeUnits multiplies the bandwidths and the link costs of an instance from
// [Random], which multiplies the cost of every embedding by both factors.
func ChangeUnits(in *instances.Instance, bandwidth, cost float64) *instances.Instance {
	for _, link := range in.Substrate.Links {
		*link.Bandwidth *= bandwidth
		*link.Cost *= cost
	}
	for _, r := range in.Requests {
		for e := range r.Links {
			r.Links[e].Bandwidth *= bandwidth
		}
	}
	return in
}
