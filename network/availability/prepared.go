package availability

import (
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/holdfast/holdfast/network"
)

// prepared maps a weak pointer to each substrate to its *preparation.
var prepared sync.Map

// preparation is a model with the figures that it was made from.
type preparation struct {
	figures []float64
	model   *Model
}

// Prepared is [Correlated] for callers that have nowhere to keep the model, such
// as a checker. It solves a substrate's chains once, and again only if its rates,
// availabilities or correlations have changed. It is safe for concurrent use.
func Prepared(s *network.Substrate) (*Model, error) {
	if len(s.Correlations) == 0 {
		return Independent(s), nil
	}
	key, figures := weak.Make(s), figuresOf(s)
	if known, ok := prepared.Load(key); ok && slices.Equal(known.(*preparation).figures, figures) {
		return known.(*preparation).model, nil
	}
	m, err := Correlated(s)
	if err != nil {
		return nil, err
	}
	if _, replaced := prepared.Swap(key, &preparation{figures, m}); !replaced {
		runtime.AddCleanup(s, func(key weak.Pointer[network.Substrate]) { prepared.Delete(key) }, key)
	}
	return m, nil
}

// figuresOf lists all that a model of s depends on.
func figuresOf(s *network.Substrate) []float64 {
	figures := make([]float64, 0, len(s.Nodes)+3*len(s.Links)+5*len(s.Correlations))
	for n := range s.Nodes {
		figures = append(figures, s.Nodes[n].Unavailability)
	}
	for l := range s.Links {
		figures = append(figures, s.Links[l].Unavailability, s.Links[l].FailureRate, s.Links[l].RepairRate)
	}
	for _, event := range s.Correlations {
		figures = append(figures, event.FailureRate, float64(len(event.Links)))
		for _, l := range event.Links {
			figures = append(figures, float64(l))
		}
	}
	return figures
}
