package model

import (
	"cmp"
	"math"
	"slices"
)

// QuadTerm is a coefficient times two variables, with A ≤ B.
type QuadTerm struct {
	Coef float64
	A, B Var
}

// IsQuadratic reports whether the objective or a row has a product of variables.
func (m *Model) IsQuadratic() bool { return len(m.costProducts) > 0 || len(m.rowProducts) > 0 }

func (m *Model) quadTerm(coef float64, a, b Var) (QuadTerm, bool) {
	if a == None || b == None || coef == 0 || !m.stored(a) || !m.stored(b) {
		return QuadTerm{}, false
	}
	if !finite(coef) {
		m.fail("the product of %s and %s has coefficient %v", m.varName(a), m.varName(b), coef)
		return QuadTerm{}, false
	}
	return QuadTerm{coef, min(a, b), max(a, b)}, true
}

// mergeProducts sorts terms in place, adds up those on the same pair, and drops zeros.
func mergeProducts(terms []QuadTerm) []QuadTerm {
	slices.SortStableFunc(terms, func(s, t QuadTerm) int {
		return cmp.Or(cmp.Compare(s.A, t.A), cmp.Compare(s.B, t.B))
	})
	merged := terms[:0]
	for _, term := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].A == term.A && merged[last].B == term.B {
			merged[last].Coef += term.Coef
		} else {
			merged = append(merged, term)
		}
	}
	return slices.DeleteFunc(merged, func(t QuadTerm) bool { return t.Coef == 0 })
}

// derivation says how a variable follows from earlier ones: it is a·b or, if b is None, a binary digit
// of a − offset.
type derivation struct {
	v, a, b Var
	digit   int32
	offset  float64
}

// Product adds a variable that equals a·b, or returns None if either is None. One factor must be binary
// and the other bounded, by bounds that are not widened later. No row may be open.
//
// For a binary a and lo ≤ b ≤ hi, McCormick's rows tie the product p to its factors:
//
//	lo·a ≤ p ≤ hi·a    and    b − hi·(1 − a) ≤ p ≤ b − lo·(1 − a)
func (m *Model) Product(a, b Var, family string, parts ...string) Var {
	if a == None || b == None {
		return None
	}
	if !m.isBinary(a) {
		a, b = b, a
	}
	lo, hi := m.Bounds(b)
	if m.isBinary(b) {
		lo, hi = 0, 1 // a binary that is fixed now may be freed later
	}
	if m.stored(a) && m.stored(b) && (!m.isBinary(a) || !finite(lo) || !finite(hi)) {
		m.fail("cannot linearise %s × %s: it takes a whole-numbered factor, and bounds on both", m.varName(a), m.varName(b))
		return None
	}
	p := m.Continuous(min(lo, 0), max(hi, 0), family, parts...)
	m.derive(derivation{v: p, a: a, b: b})
	m.rowWithSuffix(family, parts, "off_hi").Add(1, p).Add(-hi, a).AtMost(0)
	if lo != 0 {
		m.rowWithSuffix(family, parts, "off_lo").Add(1, p).Add(-lo, a).AtLeast(0)
	}
	m.rowWithSuffix(family, parts, "on_hi").Add(1, p).Add(-1, b).Add(-lo, a).AtMost(-lo)
	m.rowWithSuffix(family, parts, "on_lo").Add(1, p).Add(-1, b).Add(-hi, a).AtLeast(-hi)
	return p
}

func (m *Model) rowWithSuffix(family string, parts []string, suffix string) Row {
	row := m.Row(family, parts...)
	name := m.open.name
	name = append(name[:min(len(name), longestName-1-len(suffix))], '.')
	m.open.name = append(name, suffix...)
	return row
}

func (m *Model) isBinary(v Var) bool {
	lo, hi := m.Bounds(v)
	return m.IsInteger(v) && lo >= 0 && hi <= 1
}

func (m *Model) derive(d derivation) {
	if !m.full {
		m.derived.add(d)
	}
}

// Complete returns a copy of x in which every variable made by Product or Linearize has the value that
// follows from the others. Variables past the end of x start as in NewValues.
func (m *Model) Complete(x Values) Values {
	full := m.NewValues()
	copy(full, x)
	for i := range m.derived.count {
		if d := m.derived.at(i); d.b != None {
			full[d.v] = full.Of(d.a) * full[d.b]
		} else {
			full[d.v] = float64(int64(math.Round(full[d.a]-d.offset)) >> d.digit & 1)
		}
	}
	return full
}
