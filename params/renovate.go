package params

// Renovate has the parameters of the problem renovate.
type Renovate struct {
	FailedNode string `json:"failed_node" help:"the substrate node that goes down; empty for every node in turn"`
	Model      string `json:"model" enum:"fair,priority" help:"minimise the number of virtual links left down (fair), or their total penalty (priority)"`
}

// ByPenalty reports whether a virtual link left down counts with its penalty, not as one.
func (p Renovate) ByPenalty() bool { return p.Model == "priority" }
