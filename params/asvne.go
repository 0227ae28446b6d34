package params

// ASVNE has the parameters of the problem asvne.
type ASVNE struct {
	KPaths int     `json:"k_paths" min:"1" max:"1000" help:"shortest paths, by hops, that may join two hosts"`
	Alpha  float64 `json:"alpha" min:"0" max:"1e100" help:"cost of a unit of cpu on one host"`
	Beta   float64 `json:"beta" min:"0" max:"1e100" help:"cost of a wavelength on one link"`
	KSets  int     `json:"k_sets" min:"1" max:"1000" help:"host sets that mwmc considers for each virtual node (Kc)"`
}
