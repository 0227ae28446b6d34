package solution

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
)

func (r *reader) isAssignment(line string) bool {
	fields := strings.Fields(line)
	if len(fields) != 2 {
		return false
	}
	_, err := strconv.ParseFloat(fields[1], 64)
	return err == nil
}

// readGurobi reads comments, and a name and a value on each other line:
//
//	# Objective value = 40
//	x 1
//	y 0
//
// Gurobi lists every variable. Other tools write the same form without the zeros, so a variable may be
// absent only from a file that has values, none of them zero, and lacks Gurobi's own heading.
func (r *reader) readGurobi(first string) error {
	values, zeros := 0, 0
	for line, ok := first, true; ok; line, ok = r.next() {
		if line[0] == '#' {
			continue
		}
		fields := strings.Fields(line)
		if len(fields) != 2 {
			return r.errorf("expected a variable and its value, found %s", quote(line))
		}
		if err := r.set(fields[0], fields[1]); err != nil {
			return err
		}
		values++
		if value, _ := strconv.ParseFloat(fields[1], 64); value == 0 {
			zeros++
		}
	}
	if zeros > 0 || values == 0 || strings.HasPrefix(first, "# Solution for model") {
		if err := r.checkComplete(); err != nil {
			return err
		}
	}
	return r.checkLastLine()
}

// gurobiJSON is the part of Gurobi's JSON solution that matters here. Zeros are left out by default.
// Some versions put numbers in quotes, which json.Number takes too.
type gurobiJSON struct {
	SolutionInfo *struct{ Status, SolCount, ObjVal json.Number }
	Vars         []json.RawMessage
}

func (r *reader) readGurobiJSON() error {
	var file gurobiJSON
	if err := json.Unmarshal(r.data, &file); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			r.line = 1 + bytes.Count(r.data[:syntax.Offset], []byte("\n"))
		}
		return r.errorf("this is not a whole JSON solution of Gurobi: %w", err)
	}
	info := file.SolutionInfo
	if info == nil {
		return r.errorf("this is not a JSON solution of Gurobi: it has no SolutionInfo")
	}
	failure := map[json.Number]string{"3": "infeasible", "4": "infeasible or unbounded", "5": "unbounded"}[info.Status]
	if failure != "" {
		return r.noSolution(failure)
	}
	if info.SolCount == "0" || file.Vars == nil && info.ObjVal == "" {
		return r.noSolution("status " + info.Status.String())
	}
	r.rest, r.line = r.data, 1
	for _, entry := range file.Vars {
		before, after, _ := bytes.Cut(r.rest, entry)
		r.line += bytes.Count(before, []byte("\n"))
		if err := r.readGurobiVariable(entry); err != nil {
			return err
		}
		r.rest, r.line = after, r.line+bytes.Count(entry, []byte("\n"))
	}
	return nil
}

func (r *reader) readGurobiVariable(entry []byte) error {
	var variable struct {
		VarName string
		X       json.Number
	}
	if json.Unmarshal(entry, &variable) != nil || variable.VarName == "" {
		return r.errorf("expected a VarName and a number X, found %s", quote(string(entry)))
	}
	return r.set(variable.VarName, variable.X.String())
}
