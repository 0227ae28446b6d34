package params

// VonShared has the parameters of the problem von-shared.
type VonShared struct {
	SharingLimit int `json:"sharing_limit" min:"1" max:"1000" help:"backups that may hold one slot; 1 for dedicated backups"`
	KPaths       int `json:"k_paths" min:"1" max:"10000" help:"shortest paths that the method mix tries for an unprotected link (K)"`
}
