package params

// PathProt has the parameters of the problem pathprot.
type PathProt struct {
	MaxPaths int `json:"max_paths" min:"1" max:"16" help:"link-disjoint paths that a virtual link may take"`
	KPaths   int `json:"k_paths" min:"1" max:"10000" help:"primary paths that the method k-paths tries for each virtual link"`
}
