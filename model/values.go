package model

import (
	"fmt"
	"math"
)

// Values holds a value for each variable of a model.
type Values []float64

// NewValues returns each variable at the value nearest 0 within its bounds.
func (m *Model) NewValues() Values {
	x := make(Values, m.vars.count)
	for i := range x {
		stored := m.vars.at(i)
		x[i] = max(stored.lo, min(stored.hi, 0))
	}
	return x
}

// Of returns the value of v, or 0 for None or a variable that x does not reach.
func (x Values) Of(v Var) float64 {
	if uint(v) >= uint(len(x)) {
		return 0
	}
	return x[v]
}

// IsSet reports whether v is above one half.
func (x Values) IsSet(v Var) bool { return x.Of(v) > 0.5 }

// Int returns the value of v, rounded to the nearest whole number.
func (x Values) Int(v Var) int { return int(math.Round(x.Of(v))) }

// Set gives v a value. It ignores None, and a variable that x does not reach, as happens when a model
// has outgrown its limit.
func (x Values) Set(v Var, value float64) {
	if uint(v) < uint(len(x)) {
		x[v] = value
	}
}

func (x Values) sumProducts(terms []QuadTerm) float64 {
	sum := 0.0
	for _, term := range terms {
		sum += term.Coef * x.Of(term.A) * x.Of(term.B)
	}
	return sum
}

// Violation returns nil if x is feasible, or else an error that names the first bound, integrality or
// row that it breaks. A bound or a side b may be passed by tol·max(1, |b|).
func (m *Model) Violation(x Values, tol float64) error {
	if err := m.Ready(); err != nil {
		return err
	}
	if len(x) != m.vars.count {
		return fmt.Errorf("%d values for %d variables", len(x), m.vars.count)
	}
	for i, value := range x {
		stored := m.vars.at(i)
		if !within(value, stored.lo, stored.hi, tol) {
			return fmt.Errorf("variable %s is %v, outside [%v, %v]", m.Names().Var(Var(i)), value, stored.lo, stored.hi)
		}
		if stored.integer && math.Abs(value-math.Round(value)) > tol {
			return fmt.Errorf("variable %s is %v, not a whole number", m.Names().Var(Var(i)), value)
		}
	}
	for id := range RowID(m.rows.count) {
		row := m.Constraint(id)
		sum := x.sumProducts(row.Products)
		for i, v := range row.Vars {
			sum += row.Coefs[i] * x[v]
		}
		if !within(sum, row.Lo, row.Hi, tol) {
			return fmt.Errorf("row %s is %v, outside [%v, %v]", m.Names().Row(id), sum, row.Lo, row.Hi)
		}
	}
	return nil
}

func within(value, lo, hi, tol float64) bool {
	return finite(value) &&
		(value >= lo || lo-value <= tol*max(1, math.Abs(lo))) &&
		(value <= hi || value-hi <= tol*max(1, math.Abs(hi)))
}
