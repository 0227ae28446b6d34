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
	bounded, binaries, generals := f.sortColumns()
	f.section("Bounds", bounded, writer.bounds)
	f.section("Binaries", binaries, writer.name)
	f.section("Generals", generals, writer.name)
	f.out.Text("End").EndLine()
	return f.out.Flush()
}

type writer struct {
	*modelfile.File
	out *modelfile.Output
}

// blocks has write format the items from to to, for ranges that cover count items.
func (f writer) blocks(count int, weight func(i int) int, write func(f writer, from, to int)) {
	f.out.Blocks(count, weight, func(part *modelfile.Output, from, to int) { write(writer{f.File, part}, from, to) })
}

func one(int) int { return 1 }

// inObjective lists the columns that have a cost. CBC drops a variable that is
// neither there nor in a row, and GLPK refuses an empty objective.
func (f writer) inObjective() []model.Var {
	inRow := make([]bool, f.Columns)
	for _, row := range f.Rows {
		for _, v := range f.Terms(row).Vars {
			inRow[v] = true
		}
	}
	listed := make([]model.Var, 0, f.Columns)
	for v := range model.Var(f.Columns) {
		if f.Cost(v) != 0 || !inRow[v] || len(listed) == 0 && int(v) == f.Columns-1 {
			listed = append(listed, v)
		}
	}
	return listed
}

func (f writer) objective() {
	f.out.Text("Minimize").EndLine()
	listed := f.inObjective()
	f.blocks(len(listed), one, func(f writer, from, to int) {
		if f.out.Char(' '); from == 0 {
			f.out.Text(modelfile.ObjectiveName + ":")
		}
		for _, v := range listed[from:to] {
			f.term(f.Cost(v), f.ColumnName(v))
		}
		if products := f.Model.CostProducts(); to == len(listed) && len(products) > 0 {
			f.products(products, 2)
			f.out.Text(" / 2")
		}
		f.out.EndLine()
	})
}

func (f writer) rows() {
	f.out.Text("Subject To").EndLine()
	f.blocks(len(f.Rows), func(i int) int { return 1 + len(f.Terms(f.Rows[i]).Vars) }, func(f writer, from, to int) {
		var names [][]byte
		for i := from; i < to; i++ {
			// Looking all names up first lets their cache misses overlap.
			terms := f.Terms(f.Rows[i])
			names = names[:0]
			for _, v := range terms.Vars {
				names = append(names, f.ColumnName(v))
			}
			f.row(i, terms, names)
		}
	})
}

func (f writer) row(i int, terms model.Constraint, names [][]byte) {
	f.out.Name(f.RowName(i)).Char(':')
	for j, name := range names {
		f.term(terms.Coefs[j], name)
	}
	if len(terms.Products) > 0 {
		f.products(terms.Products, 1)
	}
	f.makeRoom(numberWidth)
	switch f.Rows[i].Sense {
	case modelfile.AtMost:
		f.out.Text(" <=")
	case modelfile.AtLeast:
		f.out.Text(" >=")
	case modelfile.Equal:
		f.out.Text(" =")
	}
	f.out.Number(f.Rows[i].RHS).EndLine()
}

func (f writer) term(coef float64, name []byte) {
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

// sortColumns lists the columns of each of the last three sections.
func (f writer) sortColumns() (bounded, binaries, generals []model.Var) {
	binaries = make([]model.Var, 0, f.Model.Size().Integers)
	for v := range model.Var(f.Columns) {
		switch column := f.Column(v); {
		case column.IsBinary():
			binaries = append(binaries, v)
		case column.Integer:
			bounded, generals = append(bounded, v), append(generals, v)
		case column.Lo != 0 || !math.IsInf(column.Hi, 1):
			bounded = append(bounded, v)
		}
	}
	return bounded, binaries, generals
}

// section writes a line for each of the columns, if there are any.
func (f writer) section(heading string, columns []model.Var, line func(writer, model.Var)) {
	if len(columns) > 0 {
		f.out.Text(heading).EndLine()
	}
	f.blocks(len(columns), one, func(f writer, from, to int) {
		for _, v := range columns[from:to] {
			line(f, v)
			f.out.EndLine()
		}
	})
}

func (f writer) name(v model.Var) { f.out.Name(f.ColumnName(v)) }

func (f writer) bounds(v model.Var) {
	switch column, name := f.Column(v), f.ColumnName(v); {
	case column.Lo == column.Hi:
		f.out.Name(name).Text(" =").Number(column.Lo)
	case math.IsInf(column.Lo, -1) && math.IsInf(column.Hi, 1):
		f.out.Name(name).Text(" free")
	default:
		f.bound(column.Lo).Text(" <=").Name(name).Text(" <=")
		f.bound(column.Hi)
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
