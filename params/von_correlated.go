package params

// VonCorrelated has the parameters of the problem von-correlated.
type VonCorrelated struct {
	KPaths int `json:"k_paths" min:"1" max:"1000" help:"shortest paths that the published heuristics compare, for trees, wavelengths and backups"`
}
