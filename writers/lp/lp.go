// Package lp writes models in the CPLEX LP format.
package lp

import (
	"io"
	"math"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/writers/internal/modelfile"
)

const (
	// lineWidth is where lines wrap. Some readers take no more than 255 characters.
	lineWidth = 240
	// numberWidth is the most that a sign or a relation and a number take.
	numberWidth = 30
)

// Write writes m to w, the same bytes every time. If m has an error, it writes nothing.
// Quadratic terms go in square brackets, which CPLEX, Gurobi and SCIP read; for other solvers, write
// m.Linearize().
func Write(w io.Writer, m *model.Model) error {
	file, err := modelfile.New(m)
	if err != nil {
		return err
	}
	f := writer{file, modelfile.NewOutput(w)}
	f.out.Header(`\`, m)
	f.objective()
	f.rows()
	f.bounds()
	f.list("Binaries", modelfile.Column.IsBinary)
	f.list("Generals", func(c modelfile.Column) bool { return c.Integer && !c.IsBinary() })
	f.out.Text("End").EndLine()
	return f.out.Flush()
}

type writer struct {
	*modelfile.File
	out *modelfile.Output
}

func (f writer) objective() {
	inRow := make([]bool, f.Columns)
	for _, row := range f.Rows {
		for _, v := range f.Terms(row).Vars {
			inRow[v] = true
		}
	}
	f.out.Text("Minimize").EndLine()
	f.out.Text(" " + modelfile.ObjectiveName + ":")
	empty := true
	for v := range model.Var(f.Columns) {
		// CBC drops a variable that is neither here nor in a row, and GLPK refuses an empty objective.
		if cost := f.Column(v).Cost; cost != 0 || !inRow[v] || empty && int(v) == f.Columns-1 {
			f.term(cost, v)
			empty = false
		}
	}
	if products := f.Model.CostProducts(); len(products) > 0 {
		f.products(products, 2)
		f.out.Text(" / 2")
	}
	f.out.EndLine()
}

func (f writer) rows() {
	f.out.Text("Subject To").EndLine()
	for i, row := range f.Rows {
		f.out.Name(f.RowName(i)).Char(':')
		terms := f.Terms(row)
		for j, v := range terms.Vars {
			f.term(terms.Coefs[j], v)
		}
		if len(terms.Products) > 0 {
			f.products(terms.Products, 1)
		}
		f.makeRoom(numberWidth)
		switch row.Sense {
		case modelfile.AtMost:
			f.out.Text(" <=")
		case modelfile.AtLeast:
			f.out.Text(" >=")
		case modelfile.Equal:
			f.out.Text(" =")
		}
		f.out.Number(row.RHS).EndLine()
	}
}

func (f writer) term(coef float64, v model.Var) {
	name := f.ColumnName(v)
	f.makeRoom(numberWidth + len(name))
	f.coefficient(coef)
	f.out.Name(name)
}

func (f writer) products(terms []model.QuadTerm, scale float64) {
	f.out.Text(" + [")
	for _, term := range terms {
		a, b := f.ColumnName(term.A), f.ColumnName(term.B)
		f.makeRoom(numberWidth + len(a) + len(" * ") + len(b))
		f.coefficient(scale * term.Coef)
		if term.A == term.B {
			f.out.Name(a).Text(" ^2")
		} else {
			f.out.Name(a).Text(" *").Name(b)
		}
	}
	f.out.Text(" ]")
}

func (f writer) coefficient(coef float64) {
	if coef < 0 {
		f.out.Text(" -")
	} else {
		f.out.Text(" +")
	}
	if size := math.Abs(coef); size != 1 {
		f.out.Number(size)
	}
}

func (f writer) makeRoom(width int) {
	if f.out.Width()+width > lineWidth {
		f.out.EndLine()
		f.out.Char(' ')
	}
}

func (f writer) bounds() {
	started := false
	for v := range model.Var(f.Columns) {
		column := f.Column(v)
		if column.IsBinary() || !column.Integer && column.Lo == 0 && math.IsInf(column.Hi, 1) {
			continue
		}
		if !started {
			f.out.Text("Bounds").EndLine()
			started = true
		}
		switch name := f.ColumnName(v); {
		case column.Lo == column.Hi:
			f.out.Name(name).Text(" =").Number(column.Lo)
		case math.IsInf(column.Lo, -1) && math.IsInf(column.Hi, 1):
			f.out.Name(name).Text(" free")
		default:
			f.bound(column.Lo).Text(" <=").Name(name).Text(" <=")
			f.bound(column.Hi)
		}
		f.out.EndLine()
	}
}

func (f writer) bound(x float64) *modelfile.Output {
	switch {
	case math.IsInf(x, -1):
		return f.out.Text(" -inf")
	case math.IsInf(x, 1):
		return f.out.Text(" +inf") // GLPK needs the sign
	default:
		return f.out.Number(x)
	}
}

// list writes a section that names the chosen columns, if there are any.
func (f writer) list(heading string, chosen func(modelfile.Column) bool) {
	started := false
	for v := range model.Var(f.Columns) {
		if !chosen(f.Column(v)) {
			continue
		}
		if !started {
			f.out.Text(heading).EndLine()
			started = true
		}
		f.out.Name(f.ColumnName(v)).EndLine()
	}
}
