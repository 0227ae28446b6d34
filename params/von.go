package params

// Von has the parameters of the problem von.
type Von struct {
	AdaptiveK float64 `json:"adaptive_k" min:"0" help:"k in the method adaptive's γ = k × shortfall; 0 scales it to the instance"`
}
