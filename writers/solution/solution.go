// Package solution reads the solution files that solvers write for models exported by packages mps and lp.
package solution

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/writers/internal/modelfile"
)

// ErrNoSolution is wrapped in the error for a well-formed file in which the solver reports no solution.
var ErrNoSolution = errors.New("the solver found no solution")

// Read returns the values that a solution file gives the variables of m, the model that was exported.
// name is the file's name, for error messages.
//
// It reads the files of HiGHS (raw, sparse and pretty), CBC, SCIP, Gurobi (.sol and JSON) and CPLEX
// (XML), and tells them apart by content. Where a format leaves zeros out, absent variables are 0.
// Read does not judge the solution: that is for m.Violation, or the problem's checker.
func Read(name string, data []byte, m *model.Model) (model.Values, error) {
	if err := m.Ready(); err != nil {
		return nil, err
	}
	r := newReader(name, bytes.TrimPrefix(data, []byte("\uFEFF")), m)
	if err := r.read(); err != nil {
		return nil, err
	}
	return r.values, nil
}

type reader struct {
	file   string
	data   []byte
	rest   []byte // what follows the current line
	line   int    // the current line's number, from 1
	names  *model.Names
	vars   map[string]model.Var
	values model.Values
	given  []bool
}

func newReader(file string, data []byte, m *model.Model) *reader {
	count := m.Size().Vars
	r := &reader{
		file: file, data: data, rest: data, names: m.Names(),
		vars: make(map[string]model.Var, count), values: make(model.Values, count), given: make([]bool, count),
	}
	r.vars[modelfile.ConstantName] = model.None
	if m.IsQuadratic() { // SCIP moves a quadratic objective into a row, with a variable of its own
		r.vars["quadobjvar"], r.vars["qmatrixvar"] = model.None, model.None
	}
	for v := range model.Var(count) {
		r.vars[r.names.Var(v)] = v
	}
	return r
}

func (r *reader) read() error {
	first, ok := r.next()
	switch {
	case !ok:
		return r.errorf("the file is empty")
	case first[0] == '<':
		return r.readCPLEX()
	case first[0] == '{':
		return r.readGurobiJSON()
	case first == "Model status":
		return r.readHiGHSRaw()
	case first == "Columns":
		return r.readHiGHSPretty()
	case hasPrefix(first, "solution status:", "objective value:", "no solution available"):
		return r.readSCIP(first)
	case first[0] != '#' && strings.Contains(first, " - objective value"):
		return r.readCBC(first)
	case first[0] == '#' || r.isAssignment(first):
		return r.readGurobi(first)
	}
	return r.errorf("this is not a solution file of HiGHS, CBC, SCIP, Gurobi or CPLEX: it starts with %s", quote(first))
}

// next returns the next line that is not blank, trimmed.
func (r *reader) next() (string, bool) {
	for len(r.rest) > 0 {
		var line []byte
		line, r.rest, _ = bytes.Cut(r.rest, []byte("\n"))
		r.line++
		if line = bytes.TrimSpace(line); len(line) > 0 {
			return string(line), true
		}
	}
	return "", false
}

// need is next for a line that must be there.
func (r *reader) need(what string) (string, error) {
	line, ok := r.next()
	if !ok {
		return "", r.errorf("the file is cut short: %s should follow", what)
	}
	return line, nil
}

// checkLastLine refuses a file that has been read to its end, and stops in the middle of a line.
func (r *reader) checkLastLine() error {
	if len(r.rest) == 0 && !bytes.HasSuffix(bytes.TrimRight(r.data, " \t"), []byte("\n")) {
		return r.errorf("the file is cut short: its last line has no end")
	}
	return nil
}

// checkComplete refuses a file that should list every variable, and does not.
func (r *reader) checkComplete() error {
	for v, given := range r.given {
		if !given {
			return r.errorf("variable %s has no value: the file is cut short, or is for another model", r.names.Var(model.Var(v)))
		}
	}
	return nil
}

func (r *reader) set(name, text string) error {
	v, known := r.vars[name]
	if !known {
		return r.errorf("the model has no variable %s: is the file for another instance, method or settings?", quote(name))
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return r.errorf("the value of %s is %s, not a finite number", name, quote(text))
	}
	if v == model.None {
		return nil
	}
	if r.given[v] {
		return r.errorf("variable %s is given twice", name)
	}
	r.values[v], r.given[v] = value, true
	return nil
}

func (r *reader) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.file, max(1, r.line), fmt.Errorf(format, args...))
}

func (r *reader) noSolution(status string) error {
	return r.errorf("%w: it reports %s", ErrNoSolution, quote(status))
}

func quote(text string) string {
	const longest = 100
	if len(text) > longest {
		return strconv.Quote(text[:longest]) + "…"
	}
	return strconv.Quote(text)
}

func hasPrefix(text string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(text, prefix) {
			return true
		}
	}
	return false
}
