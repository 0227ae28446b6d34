package catalog

import (
	"github.com/holdfast/holdfast/check"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/network/availability"
)

// Availability sets the requirement of a request, or of one of its nodes or
// links, beside what the embedding provides.
type Availability struct {
	Kind     string `json:"kind"` // "request", "node" or "link"
	ID       string `json:"id"`
	Required *Level `json:"required,omitempty"`
	Provided Level  `json:"provided"`
	Met      bool   `json:"met"`
}

// Level is one availability, said in four ways.
type Level struct {
	Availability   float64  `json:"availability"`
	Unavailability float64  `json:"unavailability"`
	Nines          *float64 `json:"nines,omitempty"` // absent for what never fails
	Downtime       float64  `json:"downtime_minutes_per_year"`
}

// Weakness is an element with the unavailability that would be gained if it never failed.
type Weakness struct {
	Kind           string  `json:"kind"`
	ID             string  `json:"id"`
	Unavailability float64 `json:"unavailability"`
	Downtime       float64 `json:"downtime_minutes_per_year"`
}

func levelOf(unavailability float64) Level {
	l := Level{Availability: 1 - unavailability, Unavailability: unavailability, Downtime: availability.DowntimeMinutes(unavailability)}
	if unavailability > 0 {
		l.Nines = new(max(0, availability.Nines(unavailability)))
	}
	return l
}

func availabilities(requirements []check.Requirement) []Availability {
	var list []Availability
	for _, r := range requirements {
		a := Availability{Kind: r.Kind, ID: r.ID, Provided: levelOf(r.Unavailability), Met: network.Meets(r.Unavailability, r.Allowed)}
		if r.Allowed < 1 {
			a.Required = new(levelOf(r.Allowed))
			a.Required.Availability = network.Complement(r.Allowed)
		}
		list = append(list, a)
	}
	return list
}

// weaknesses keeps the few elements that cost the most.
func weaknesses(all []check.Weakness) []Weakness {
	var list []Weakness
	for _, w := range all[:min(len(all), 5)] {
		if w.Unavailability > 0 {
			list = append(list, Weakness{Kind: w.Kind, ID: w.ID, Unavailability: w.Unavailability, Downtime: availability.DowntimeMinutes(w.Unavailability)})
		}
	}
	return list
}
