package params

// Covine has the parameters of the problem covine.
type Covine struct {
	Failures int `json:"failures" min:"0" max:"16" help:"substrate links that may fail at once (k)"`
}
