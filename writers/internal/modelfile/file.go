// Package modelfile holds what the MPS and LP writers share: the model as both formats state it, and
// fast text output.
package modelfile

import (
	"math"

	"github.com/holdfast/holdfast/model"
)

// Names that no variable or row of a model can have.
const (
	// ObjectiveName names the objective.
	ObjectiveName = "objective"
	// ConstantName names the column, fixed at 1, whose cost is the objective's constant.
	ConstantName = "constant"
)

// File is a model recast so that all readers agree on its meaning:
//
//   - A ranged row is split in two, name~lo and name~hi.
//   - The objective's constant is the cost of an extra column, because readers disagree on its sign.
//   - Crossed bounds, which readers refuse, become a lower bound and a row, name~ub.
//   - There is at least one column and one row, and every row has a term.
type File struct {
	Model *model.Model
	// Columns counts the model's variables and the constant, if it is needed.
	Columns int
	// Rows are in the order of writing.
	Rows []Row

	names      *model.Names
	rowNames   nameList
	extraTerms []model.Constraint
}

// Row is a row with one right-hand side.
type Row struct {
	RHS    float64
	source int32 // a RowID, or ^i for extraTerms[i]
	Sense  Sense
}

// Sense is a row's type, as its letter in MPS.
type Sense byte

// The senses of a row.
const (
	AtMost  Sense = 'L'
	AtLeast Sense = 'G'
	Equal   Sense = 'E'
)

// Column is a variable, with Lo ≤ Hi.
type Column struct {
	Lo, Hi, Cost float64
	Integer      bool
}

// IsBinary reports whether the column is 0 or 1, and free to be either.
func (c Column) IsBinary() bool { return c.Integer && c.Lo == 0 && c.Hi == 1 }

// New recasts m, or returns its error.
func New(m *model.Model) (*File, error) {
	if err := m.Ready(); err != nil {
		return nil, err
	}
	size, names := m.Size(), m.Names()
	f := &File{Model: m, Columns: size.Vars, Rows: make([]Row, 0, size.Rows), names: names}
	f.rowNames = newNameList(size.Rows, func(i int) []byte { return names.RowBytes(model.RowID(i)) })
	for id := range model.RowID(size.Rows) {
		f.addModelRow(id)
	}
	for v := range model.Var(size.Vars) {
		if lo, hi := m.Bounds(v); lo > hi {
			f.addRow(Row{hi, f.singleTerm(v), AtMost}, names.VarBytes(v), "~ub")
		}
	}
	if len(f.Rows) == 0 {
		f.addRow(Row{1, f.singleTerm(f.constant()), Equal}, nil, ConstantName)
	}
	if m.Constant() != 0 {
		f.constant()
	}
	return f, nil
}

func (f *File) addModelRow(id model.RowID) {
	c, source := f.Model.Constraint(id), int32(id)
	if len(c.Vars)+len(c.Products) == 0 {
		// lo ≤ 0 ≤ hi is stated as lo + 1 ≤ constant ≤ hi + 1.
		c.Lo, c.Hi, source = c.Lo+1, c.Hi+1, f.singleTerm(f.constant())
	}
	add := func(sense Sense, rhs float64, suffix string) {
		f.addRow(Row{rhs, source, sense}, f.names.RowBytes(id), suffix)
	}
	switch {
	case c.Lo == c.Hi:
		add(Equal, c.Lo, "")
	case math.IsInf(c.Lo, -1):
		add(AtMost, c.Hi, "")
	case math.IsInf(c.Hi, 1):
		add(AtLeast, c.Lo, "")
	default:
		add(AtLeast, c.Lo, "~lo")
		add(AtMost, c.Hi, "~hi")
	}
}

func (f *File) addRow(row Row, name []byte, suffix string) {
	f.Rows = append(f.Rows, row)
	f.rowNames.add(name, suffix)
}

// singleTerm returns the source of a row whose left side is just v.
func (f *File) singleTerm(v model.Var) int32 {
	f.extraTerms = append(f.extraTerms, model.Constraint{Vars: []model.Var{v}, Coefs: []float64{1}})
	return ^int32(len(f.extraTerms) - 1)
}

// constant returns the column that is fixed at 1, adding it if need be.
func (f *File) constant() model.Var {
	if f.Columns == f.Model.Size().Vars {
		f.Columns++
	}
	return model.Var(f.Columns - 1)
}

// Terms returns the left side of a row. Its Lo and Hi mean nothing.
func (f *File) Terms(row Row) model.Constraint {
	if row.source < 0 {
		return f.extraTerms[^row.source]
	}
	return f.Model.Constraint(model.RowID(row.source))
}

// Column returns a column.
func (f *File) Column(v model.Var) Column {
	m := f.Model
	if int(v) == m.Size().Vars {
		return Column{Lo: 1, Hi: 1, Cost: m.Constant()}
	}
	lo, hi := m.Bounds(v)
	if lo > hi {
		hi = math.Inf(1)
	}
	return Column{lo, hi, m.Cost(v), m.IsInteger(v)}
}

// Cost returns a column's cost.
func (f *File) Cost(v model.Var) float64 {
	if int(v) == f.Model.Size().Vars {
		return f.Model.Constant()
	}
	return f.Model.Cost(v)
}

// ColumnName returns the name of a column.
func (f *File) ColumnName(v model.Var) []byte {
	if int(v) == f.Model.Size().Vars {
		return []byte(ConstantName)
	}
	return f.names.VarBytes(v)
}

// RowName returns the name of Rows[i].
func (f *File) RowName(i int) []byte { return f.rowNames.at(i) }

// nameList holds names end to end.
type nameList struct {
	text   []byte
	starts []int
}

// newNameList returns an empty list with room for count names, judging their length from a sample.
func newNameList(count int, name func(i int) []byte) nameList {
	sample, step := 0, 1+count/256
	for i := 0; i < count; i += step {
		sample += len(name(i))
	}
	return nameList{make([]byte, 0, sample*step*11/10), make([]int, 1, count+2)}
}

func (l *nameList) add(name []byte, suffix string) {
	l.text = append(append(l.text, name...), suffix...)
	l.starts = append(l.starts, len(l.text))
}

func (l *nameList) at(i int) []byte { return l.text[l.starts[i]:l.starts[i+1]] }
