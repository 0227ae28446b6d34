package instances

import (
	"math/rand/v2"
	"strings"

	"github.com/holdfast/holdfast/internal/document"
)

type randomSettings struct {
	Nodes int    `json:"nodes" min:"1" max:"1000000"`
	Seed  uint64 `json:"seed"`
}

func (s randomSettings) rng() *rand.Rand { return rand.New(rand.NewPCG(s.Seed, 0)) }

// isRandomName reports whether name is like "waxman:nodes=50,seed=1".
func isRandomName(name string) bool {
	model, _, _ := strings.Cut(name, ":")
	return model == "random" || model == "waxman" || model == "gabriel"
}

func randomNamed(name string) (*Substrate, error) {
	substrate, err := generateNamed(name)
	if fault, ok := err.(*Error); ok { //nolint:errorlint // made in this package, never wrapped
		return nil, &Error{File: name, Place: strings.TrimPrefix(fault.Place, "--set "), Cause: fault.Cause}
	}
	return substrate, err
}

func generateNamed(name string) (*Substrate, error) {
	model, assignments, _ := strings.Cut(name, ":")
	var given Params
	for assignment := range strings.FieldsFuncSeq(assignments, func(r rune) bool { return r == ',' }) {
		if err := given.Set(assignment); err != nil {
			return nil, err
		}
	}
	common := randomSettings{Nodes: 50, Seed: 1}
	switch model {
	case "random":
		s := struct {
			randomSettings
			Links *int `json:"links"`
		}{randomSettings: common}
		if err := document.DecodeAs(given.table(), &s, "setting", ""); err != nil {
			return nil, err
		}
		if s.Links == nil {
			s.Links = new(min(2*s.Nodes, s.Nodes*(s.Nodes-1)/2))
		}
		return RandomTopology(s.rng(), s.Nodes, *s.Links)
	case "waxman":
		s := struct {
			randomSettings
			Alpha float64 `json:"alpha"`
			Beta  float64 `json:"beta"`
		}{common, 0.2, 0.4}
		if err := document.DecodeAs(given.table(), &s, "setting", ""); err != nil {
			return nil, err
		}
		return waxmanTopology(s.rng(), s.Nodes, s.Alpha, s.Beta)
	default:
		if err := document.DecodeAs(given.table(), &common, "setting", ""); err != nil {
			return nil, err
		}
		return GabrielTopology(common.rng(), common.Nodes)
	}
}
