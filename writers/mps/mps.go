// Package mps writes models in the free MPS format.
package mps

import (
	"io"
	"math"
	"strings"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/writers/internal/modelfile"
)

// Write writes m to w, the same bytes every time. If m has an error, it writes nothing.
// Quadratic terms go in QUADOBJ and QCMATRIX sections, which CPLEX, Gurobi and SCIP read; for other
// solvers, write m.Linearize().
func Write(w io.Writer, m *model.Model) error {
	file, err := modelfile.New(m)
	if err != nil {
		return err
	}
	f := writer{file, modelfile.NewOutput(w)}
	f.out.Header("*", m)
	f.name()
	f.rows()
	f.columns()
	f.rightHandSides()
	f.bounds()
	f.quadraticObjective()
	f.quadraticRows()
	f.out.Text("ENDATA").EndLine()
	return f.out.Flush()
}

type writer struct {
	*modelfile.File
	out *modelfile.Output
}

func (f writer) name() {
	name := strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, f.Model.Name())
	if name == "" {
		name = "model"
	}
	// Without FREE, CBC guesses the fixed format from short names.
	f.out.Text("NAME ").Text(name[:min(len(name), 64)]).Text(" FREE").EndLine()
}

func (f writer) rows() {
	f.out.Text("ROWS").EndLine()
	f.out.Text(" N " + modelfile.ObjectiveName).EndLine()
	for i, row := range f.Rows {
		f.out.Char(' ').Char(byte(row.Sense)).Name(f.RowName(i)).EndLine()
	}
}

func (f writer) columns() {
	f.out.Text("COLUMNS").EndLine()
	matrix, integers := transpose(f.File), false
	for v := range model.Var(f.Columns) {
		column, name := f.Column(v), f.ColumnName(v)
		if column.Integer != integers {
			integers = column.Integer
			f.marker(integers)
		}
		from, to := matrix.starts[v], matrix.starts[v+1]
		if column.Cost != 0 || from == to { // a column exists only if it has an entry
			f.out.Name(name).Text(" " + modelfile.ObjectiveName).Number(column.Cost).EndLine()
		}
		for i := from; i < to; i++ {
			f.out.Name(name).Name(f.RowName(int(matrix.rows[i]))).Number(matrix.coefs[i]).EndLine()
		}
	}
	if integers {
		f.marker(false)
	}
}

func (f writer) marker(integers bool) {
	if integers {
		f.out.Text(" MARKER 'MARKER' 'INTORG'").EndLine()
	} else {
		f.out.Text(" MARKER 'MARKER' 'INTEND'").EndLine()
	}
}

func (f writer) rightHandSides() {
	f.out.Text("RHS").EndLine()
	for i, row := range f.Rows {
		if row.RHS != 0 {
			f.out.Text(" RHS").Name(f.RowName(i)).Number(row.RHS).EndLine()
		}
	}
}

func (f writer) bounds() {
	f.out.Text("BOUNDS").EndLine()
	for v := range model.Var(f.Columns) {
		switch column, name := f.Column(v), f.ColumnName(v); {
		case column.IsBinary():
			f.out.Text(" BV BND").Name(name).EndLine()
		case column.Lo == column.Hi:
			f.out.Text(" FX BND").Name(name).Number(column.Lo).EndLine()
		case math.IsInf(column.Lo, -1) && math.IsInf(column.Hi, 1):
			f.out.Text(" FR BND").Name(name).EndLine()
		default:
			f.lowerAndUpper(column, name)
		}
	}
}

// lowerAndUpper states both bounds of an integer, because readers disagree on its default upper bound.
func (f writer) lowerAndUpper(column modelfile.Column, name []byte) {
	if math.IsInf(column.Lo, -1) {
		f.out.Text(" MI BND").Name(name).EndLine()
	} else if column.Lo != 0 || column.Integer {
		f.out.Text(" LO BND").Name(name).Number(column.Lo).EndLine()
	}
	if !math.IsInf(column.Hi, 1) {
		f.out.Text(" UP BND").Name(name).Number(column.Hi).EndLine()
	} else if column.Integer {
		f.out.Text(" PL BND").Name(name).EndLine()
	}
}

// quadraticObjective writes one triangle of the symmetric Q in ½·xᵀQx.
func (f writer) quadraticObjective() {
	for i, term := range f.Model.CostProducts() {
		if i == 0 {
			f.out.Text("QUADOBJ").EndLine()
		}
		if term.A == term.B {
			term.Coef *= 2
		}
		f.product(term.A, term.B, term.Coef)
	}
}

// quadraticRows writes both triangles of the symmetric Q in xᵀQx.
func (f writer) quadraticRows() {
	if !f.Model.IsQuadratic() {
		return
	}
	for i, row := range f.Rows {
		for j, term := range f.Terms(row).Products {
			if j == 0 {
				f.out.Text("QCMATRIX").Name(f.RowName(i)).EndLine()
			}
			if term.A == term.B {
				f.product(term.A, term.A, term.Coef)
			} else {
				f.product(term.A, term.B, term.Coef/2)
				f.product(term.B, term.A, term.Coef/2)
			}
		}
	}
}

func (f writer) product(a, b model.Var, coef float64) {
	f.out.Name(f.ColumnName(a)).Name(f.ColumnName(b)).Number(coef).EndLine()
}

// byColumns is a sparse matrix: column v has the entries from starts[v] to starts[v+1].
type byColumns struct {
	starts []int
	rows   []int32
	coefs  []float64
}

func transpose(f *modelfile.File) byColumns {
	// next[v+1] is where column v's next entry goes, and so ends up as the start of column v+1.
	next := make([]int, f.Columns+2)
	for _, row := range f.Rows {
		for _, v := range f.Terms(row).Vars {
			next[v+2]++
		}
	}
	for i := 2; i < len(next); i++ {
		next[i] += next[i-1]
	}
	count := next[len(next)-1]
	matrix := byColumns{next, make([]int32, count), make([]float64, count)}
	for i, row := range f.Rows {
		terms := f.Terms(row)
		for j, v := range terms.Vars {
			at := next[v+1]
			matrix.rows[at], matrix.coefs[at] = int32(i), terms.Coefs[j]
			next[v+1]++
		}
	}
	return matrix
}
