package availability

import "math"

// Series returns the unavailability of independent parts that must all be up:
// 1 − Π(1 − u). It is 0 for no parts.
func Series(parts ...float64) float64 {
	down := 0.0
	for _, u := range parts {
		down = either(down, u)
	}
	return down
}

// either returns the probability of at least one of two independent events.
// Rounding in 1 − a is harmless: it is large only where a dominates the sum.
func either(a, b float64) float64 { return a + b*(1-a) }

// Parallel returns the unavailability of independent parts of which one must
// be up: Π u. It is 1 for no parts.
func Parallel(parts ...float64) float64 {
	down := 1.0
	for _, u := range parts {
		down *= u
	}
	return down
}

// Weight returns −log(1 − u), equation (3.7). The weights of independent parts
// in series add up, so a shortest path is a most available one. Weight(1) is +Inf.
func Weight(u float64) float64 { return -math.Log1p(-u) }

// FromWeight returns the unavailability whose [Weight] is w.
func FromWeight(w float64) float64 { return -math.Expm1(-w) }

// Nines returns −log10(u): 3 for an availability of 0.999, and +Inf for 1.
func Nines(u float64) float64 { return math.Abs(math.Log10(u)) }

// DowntimeMinutes returns the expected minutes of downtime in a year of 365 days.
func DowntimeMinutes(u float64) float64 { return u * (365 * 24 * 60) }
