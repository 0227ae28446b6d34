package params

// Region has the parameters of the problem region.
type Region struct {
	Split   bool   `json:"split" help:"let a virtual link's flow divide over several paths"`
	Weights string `json:"weights" enum:"mc,lb" help:"what the published methods minimise: mapping cost (mc), or capacity ÷ free capacity for load balancing (lb)"`
}

// BalancesLoad reports whether the published methods weigh nodes and links by their load, not their cost.
func (p Region) BalancesLoad() bool { return p.Weights == "lb" }
