package params

// Spare has the parameters of the problem spare.
type Spare struct {
	Failures int `json:"failures" min:"1" max:"4" help:"substrate links that may fail at once (K)"`
}
