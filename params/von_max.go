package params

// VonMax has the parameters of the problem von-max.
type VonMax struct {
	KPaths   int `json:"k_paths" min:"1" max:"1000" help:"shortest paths that contract and replace compare by their correlated weight"`
	HSTTrees int `json:"hst_trees" min:"1" max:"10000" help:"random trees that hst draws"`
}
