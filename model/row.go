package model

import (
	"math"
	"slices"
)

// RowID numbers the rows that a model keeps, from 0 in the order of their closing.
type RowID int32

// NoRow is the id of a row that was dropped because it always holds.
const NoRow RowID = -1

// Row is a constraint being built. Close it with AtMost, AtLeast, Equal or Between before opening the next.
//
// Repeated variables are merged and zeros dropped. A row left without terms is dropped if it holds, and
// otherwise kept, which makes the model infeasible.
type Row struct {
	m      *Model
	serial uint32
}

// Constraint is a closed row: Lo ≤ Σ Coefs[i]·Vars[i] + Σ Products ≤ Hi, where at most one side is
// infinite. Its slices belong to the model and must not be changed.
type Constraint struct {
	Lo, Hi   float64
	Vars     []Var
	Coefs    []float64
	Products []QuadTerm
}

type storedRow struct {
	lo, hi      float64
	terms, name place
	length      int32
	nameLength  uint8
}

type openRow struct {
	active   bool
	serial   uint32
	name     []byte
	vars     []Var
	coefs    []float64
	products []QuadTerm
	indexed  bool // the variables' slots are set, which rows in ascending order do without
	unstored int  // terms added since the model became full
}

// Row opens a row named family.part.part. Variables may be created while it is open.
func (m *Model) Row(family string, parts ...string) Row {
	open := &m.open
	if open.active {
		m.fail("row %s was opened before row %s was closed", buildName(nil, family, parts), open.name)
	}
	open.active, open.indexed, open.unstored = true, false, 0
	open.serial++
	open.name = buildName(open.name, family, parts)
	open.vars, open.coefs, open.products = open.vars[:0], open.coefs[:0], open.products[:0]
	return Row{m, open.serial}
}

func (r Row) isOpen() bool {
	if r.m.open.active && r.m.open.serial == r.serial {
		return true
	}
	r.m.fail("a row was used after it was closed; the latest row is %s", r.m.open.name)
	return false
}

// Add adds coef·v.
func (r Row) Add(coef float64, v Var) Row {
	if r.isOpen() {
		r.m.addTerm(coef, v)
	}
	return r
}

// AddAll adds coef·v for each v.
func (r Row) AddAll(coef float64, vs ...Var) Row {
	if r.isOpen() {
		for _, v := range vs {
			r.m.addTerm(coef, v)
		}
	}
	return r
}

// AddTerms adds scale times each term.
func (r Row) AddTerms(scale float64, terms []Term) Row {
	if r.isOpen() {
		for _, term := range terms {
			r.m.addTerm(scale*term.Coef, term.Var)
		}
	}
	return r
}

// AddProduct adds coef·a·b.
func (r Row) AddProduct(coef float64, a, b Var) Row {
	if r.isOpen() {
		if term, ok := r.m.quadTerm(coef, a, b); ok {
			r.m.open.products = append(r.m.open.products, term)
		}
	}
	return r
}

func (m *Model) addTerm(coef float64, v Var) {
	open := &m.open
	switch {
	case v == None || coef == 0:
	case m.full:
		open.unstored++
	case !m.has(v):
		m.fail("row %s uses variable %d, which does not exist", open.name, v)
	case !open.indexed && (len(open.vars) == 0 || v > open.vars[len(open.vars)-1]):
		open.vars, open.coefs = append(open.vars, v), append(open.coefs, coef)
	default:
		for i := 0; !open.indexed && i < len(open.vars); i++ {
			m.vars.at(int(open.vars[i])).slot = int32(i)
		}
		open.indexed = true
		// A slot left by an earlier row is harmless: it points past the end, or at another variable.
		slot := &m.vars.at(int(v)).slot
		if int(*slot) < len(open.vars) && open.vars[*slot] == v {
			open.coefs[*slot] += coef
			return
		}
		*slot = int32(len(open.vars))
		open.vars, open.coefs = append(open.vars, v), append(open.coefs, coef)
	}
}

// AtMost closes the row as ≤ rhs.
func (r Row) AtMost(rhs float64) RowID { return r.Between(math.Inf(-1), rhs) }

// AtLeast closes the row as ≥ rhs.
func (r Row) AtLeast(rhs float64) RowID { return r.Between(rhs, math.Inf(1)) }

// Equal closes the row as = rhs.
func (r Row) Equal(rhs float64) RowID { return r.Between(rhs, rhs) }

// Between closes the row as lo ≤ … ≤ hi. A row with no finite side is dropped.
func (r Row) Between(lo, hi float64) RowID {
	if !r.isOpen() {
		return NoRow
	}
	m, open := r.m, &r.m.open
	open.active = false
	if !validRange(lo, hi) {
		m.fail("row %s has bounds %v and %v", open.name, lo, hi)
		return NoRow
	}
	nonzeros := m.tidyOpenRow()
	if !finite(lo) && !finite(hi) || nonzeros == 0 && lo <= roundingSlack && hi >= -roundingSlack {
		return NoRow
	}
	id := RowID(m.size.Rows)
	m.size.Rows++
	m.size.Nonzeros += nonzeros
	if m.full = m.full || m.size.Nonzeros > m.limit; m.full {
		return NoRow
	}
	m.rows.add(storedRow{
		lo: lo, hi: hi, terms: m.storeOpenTerms(), length: int32(len(open.vars)),
		name: m.names.store(open.name), nameLength: uint8(len(open.name)),
	})
	if len(open.products) > 0 {
		if m.rowProducts == nil {
			m.rowProducts = map[RowID][]QuadTerm{}
		}
		m.rowProducts[id] = slices.Clone(open.products)
	}
	return id
}

// tidyOpenRow drops the terms that cancelled, and returns how many are left.
func (m *Model) tidyOpenRow() int {
	open, kept := &m.open, 0
	for i, coef := range open.coefs {
		if !finite(coef) {
			m.fail("row %s has coefficient %v on %s", open.name, coef, m.varName(open.vars[i]))
		}
		if coef != 0 {
			open.vars[kept], open.coefs[kept] = open.vars[i], coef
			kept++
		}
	}
	open.vars, open.coefs = open.vars[:kept], open.coefs[:kept]
	if len(open.products) > 0 {
		open.products = mergeProducts(open.products)
	}
	return kept + len(open.products) + open.unstored
}

func (m *Model) storeOpenTerms() place {
	m.rowCoefs.store(m.open.coefs)
	return m.rowVars.store(m.open.vars)
}

// Constraint returns a row, for 0 ≤ id < Size().Rows, of a model without error.
func (m *Model) Constraint(id RowID) Constraint {
	row := m.rows.at(int(id))
	c := Constraint{
		Lo: row.lo, Hi: row.hi,
		Vars: m.rowVars.run(row.terms, int(row.length)), Coefs: m.rowCoefs.run(row.terms, int(row.length)),
	}
	if len(m.rowProducts) > 0 {
		c.Products = m.rowProducts[id]
	}
	return c
}
