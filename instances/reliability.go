package instances

import (
	"cmp"
	"math"

	"github.com/holdfast/holdfast/internal/document"
)

// reliability is what an element's fields say about its failures.
type reliability struct{ availability, failureRate, repairRate, mtbf, mttr *float64 }

type outages struct{ unavailability, failureRate, repairRate float64 }

// agreement is how far, relatively, two statements of one quantity may differ through rounding.
const agreement = 0.01

// resolve uses U = λ ÷ (λ + μ), in which any two give the third.
func (r reliability) resolve() (o outages, fault *document.Fault) {
	failure, failureField, fault := rate(r.failureRate, r.mtbf, "failure_rate", "mtbf")
	if fault != nil {
		return o, fault
	}
	repair, repairField, fault := rate(r.repairRate, r.mttr, "repair_rate", "mttr")
	if fault != nil {
		return o, fault
	}
	u, given := complementOr(r.availability, 0), failureField+repairField
	switch {
	case given == "":
	case failureField != "" && repairField != "":
		implied := failure / (failure + repair)
		if r.availability == nil {
			u = implied
		} else if !agree(u, implied) {
			return o, document.Faultf("availability", "%v contradicts %s and %s, which give %.10g", *r.availability, failureField, repairField, 1-implied)
		}
	case r.availability == nil:
		return o, document.Faultf(given, "%s alone gives no availability; state both how often it fails and how fast it is repaired", given)
	case repairField != "":
		failure = repair * u / (1 - u)
	case failure > 0 || u > 0:
		if repair = failure * (1 - u) / u; repair == 0 {
			repair = math.NaN()
		}
	}
	if sum := failure + repair; math.IsInf(sum, 0) || math.IsNaN(sum) {
		return o, document.Faultf("availability", "the availability and %s give no finite rates of failure and repair", given)
	}
	return outages{u, failure, repair}, nil
}

// rate returns a rate given as itself or as a mean time, and the field that gave it, if any.
func rate(perHour, hours *float64, rateField, timeField document.Path) (float64, document.Path, *document.Fault) {
	switch {
	case perHour != nil && hours != nil && !agree(*perHour, 1 / *hours):
		return 0, "", document.Faultf(timeField, "%v hours contradicts a %s of %v per hour", *hours, rateField, *perHour)
	case perHour != nil:
		return *perHour, rateField, nil
	case hours != nil:
		return 1 / *hours, timeField, nil
	}
	return 0, "", nil
}

func agree(a, b float64) bool { return math.Abs(a-b) <= agreement*max(a, b) }

// known counts how many of availability, failure and repair are stated.
func (r reliability) known() int {
	count := 0
	for _, stated := range []*float64{r.availability, cmp.Or(r.failureRate, r.mtbf), cmp.Or(r.repairRate, r.mttr)} {
		if stated != nil {
			count++
		}
	}
	return count
}

// or takes from the defaults until two quantities are known, so that they never contradict a stated one.
func (r reliability) or(d reliability) reliability {
	if r.known() < 2 && r.repairRate == nil && r.mttr == nil {
		r.repairRate, r.mttr = own(nil, d.repairRate), own(nil, d.mttr)
	}
	if r.known() < 2 && r.failureRate == nil && r.mtbf == nil {
		r.failureRate, r.mtbf = own(nil, d.failureRate), own(nil, d.mtbf)
	}
	if r.known() < 2 {
		r.availability = own(r.availability, d.availability)
	}
	return r
}
