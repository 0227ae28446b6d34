package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// Var is a variable of a Model. Variables are numbered from 0 in the order of their creation.
type Var int32

// None stands for a variable that does not exist and is zero. Every method that adds a term ignores it.
const None Var = -1

// Term is a coefficient times a variable.
type Term struct {
	Coef float64
	Var  Var
}

// Size counts the parts of a model. Nonzeros are the linear and quadratic terms of its rows.
type Size struct{ Vars, Integers, Rows, Nonzeros int }

// TooLargeError reports a model that outgrew its limit.
type TooLargeError struct{ Nonzeros, Limit int }

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("the model is too large: %d nonzeros, and the limit is %d", e.Nonzeros, e.Limit)
}

// Model is a minimisation problem. Create one with New.
type Model struct {
	name     string
	comments []string
	size     Size
	limit    int
	full     bool // the limit was passed: parts are counted, but no longer stored
	err      error

	vars         paged[variable]
	rows         paged[storedRow]
	names        arena[byte]
	rowVars      arena[Var]
	rowCoefs     arena[float64] // laid out exactly as rowVars is
	rowProducts  map[RowID][]QuadTerm
	costProducts []QuadTerm
	constant     float64
	derived      paged[derivation]

	open    openRow
	nameBuf []byte
}

type variable struct {
	lo, hi, cost float64
	name         place
	slot         int32 // its position in the open row, if it is there
	nameLength   uint8
	integer      bool
}

// New returns an empty model.
func New(name string) *Model {
	return &Model{name: name, limit: math.MaxInt32}
}

// Name returns the name given to New.
func (m *Model) Name() string { return m.name }

// Comment adds lines to the comment at the head of the model's files. They may hold any text.
func (m *Model) Comment(lines ...string) { m.comments = append(m.comments, lines...) }

// Comments returns the lines given to Comment.
func (m *Model) Comments() []string { return slices.Clone(m.comments) }

// Size returns the counts so far. They go on growing past the limit.
func (m *Model) Size() Size { return m.size }

// Limit caps the number of nonzeros, and of variables, each of which takes at least one. Past it the
// model stores nothing more and Err returns a *TooLargeError. Zero or less lifts the cap.
func (m *Model) Limit(nonzeros int) {
	if nonzeros <= 0 {
		nonzeros = math.MaxInt32
	}
	m.limit = min(nonzeros, math.MaxInt32)
	m.full = m.full || max(m.size.Nonzeros, m.size.Vars) > m.limit
}

// Err returns the first error made in building the model.
func (m *Model) Err() error {
	if m.err == nil && m.full {
		return &TooLargeError{Nonzeros: max(m.size.Nonzeros, m.size.Vars), Limit: m.limit}
	}
	return m.err
}

// Ready returns nil if the model can be solved or written: it has no error and no open row.
func (m *Model) Ready() error {
	if err := m.Err(); err != nil || !m.open.active {
		return err
	}
	return fmt.Errorf("model %q: row %s was never closed", m.name, m.open.name)
}

func (m *Model) fail(format string, args ...any) {
	if m.err == nil && !m.full {
		m.err = fmt.Errorf("model %q: %s", m.name, fmt.Sprintf(format, args...))
	}
}

// Clone returns a copy that can be changed on its own. Variables and rows keep their numbers.
func (m *Model) Clone() *Model {
	c := *m
	c.comments = slices.Clone(m.comments)
	c.vars, c.rows, c.derived = m.vars.clone(), m.rows.clone(), m.derived.clone()
	c.names, c.rowVars, c.rowCoefs = m.names.clone(), m.rowVars.clone(), m.rowCoefs.clone()
	c.rowProducts = maps.Clone(m.rowProducts)
	c.costProducts = slices.Clone(m.costProducts)
	c.open, c.nameBuf = openRow{}, nil
	if m.open.active {
		c.fail("cloned while row %s was open", m.open.name)
	}
	return &c
}

// Binary adds a variable that is 0 or 1, named family.part.part.
func (m *Model) Binary(family string, parts ...string) Var {
	return m.addVar(0, 1, true, family, parts)
}

// Integer adds a whole-numbered variable. Its bounds may be infinite, and are rounded inwards.
func (m *Model) Integer(lo, hi float64, family string, parts ...string) Var {
	lo, hi = roundInwards(lo, hi)
	return m.addVar(lo, hi, true, family, parts)
}

// Continuous adds a real variable. Its bounds may be infinite.
func (m *Model) Continuous(lo, hi float64, family string, parts ...string) Var {
	return m.addVar(lo, hi, false, family, parts)
}

func (m *Model) addVar(lo, hi float64, integer bool, family string, parts []string) Var {
	v := Var(min(m.size.Vars, math.MaxInt32))
	m.size.Vars++
	if integer {
		m.size.Integers++
	}
	if m.full = m.full || m.size.Vars > m.limit; m.full {
		return v
	}
	m.nameBuf = buildName(m.nameBuf, family, parts)
	if !validRange(lo, hi) {
		m.fail("variable %s has bounds %v and %v", m.nameBuf, lo, hi)
	}
	m.vars.add(variable{
		lo: lo, hi: hi, integer: integer,
		name: m.names.store(m.nameBuf), nameLength: uint8(len(m.nameBuf)),
	})
	return v
}

// SetBounds replaces the bounds of v. A lower bound above the upper makes the model infeasible.
// None is ignored, unless the bounds exclude 0, which is an error.
func (m *Model) SetBounds(v Var, lo, hi float64) {
	if v == None && lo <= 0 && hi >= 0 || !m.stored(v) {
		return
	}
	if !validRange(lo, hi) {
		m.fail("variable %s has bounds %v and %v", m.varName(v), lo, hi)
		return
	}
	stored := m.vars.at(int(v))
	if stored.integer {
		lo, hi = roundInwards(lo, hi)
	}
	stored.lo, stored.hi = lo, hi
}

// Bounds returns the bounds of v. Those of None are 0 and 0.
func (m *Model) Bounds(v Var) (lo, hi float64) {
	if !m.has(v) {
		return 0, 0
	}
	stored := m.vars.at(int(v))
	return stored.lo, stored.hi
}

// IsInteger reports whether v must be a whole number.
func (m *Model) IsInteger(v Var) bool { return m.has(v) && m.vars.at(int(v)).integer }

func (m *Model) has(v Var) bool { return uint(v) < uint(m.vars.count) }

// stored is has, but records an error for a variable that the model lacks.
func (m *Model) stored(v Var) bool {
	if m.has(v) {
		return true
	}
	if !m.full {
		m.fail("variable %d does not exist", v)
	}
	return false
}

// roundingSlack forgives the rounding error in a computed bound.
const roundingSlack = 1e-9

func roundInwards(lo, hi float64) (float64, float64) {
	// Adding 0 turns the −0 that Ceil can give into 0.
	return math.Ceil(lo-roundingSlack) + 0, math.Floor(hi+roundingSlack) + 0
}

// validRange rejects NaN, a lower bound of +∞ and an upper bound of −∞.
func validRange(lo, hi float64) bool { return lo <= math.MaxFloat64 && hi >= -math.MaxFloat64 }

func finite(x float64) bool { return x-x == 0 } //nolint:staticcheck // x−x is NaN unless x is finite
