package solution_test

import (
	"errors"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/writers/solution"
)

// The tests of the model files also read back what the installed solvers really write.

func threeVariables() *model.Model {
	m := model.New("m")
	m.Binary("x", "a b")
	m.Binary("y")
	m.Continuous(0, 99, "z")
	m.AddConstant(1)
	return m
}

const (
	rawHead    = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 1\n"
	prettyHead = "Columns\n    Index Status  Lower  Upper  Primal  Dual  Type  Name\n"
	cbcHead    = "Optimal - objective value 1.00000000\n"
	scipBody   = "objective value:   1\nx.a_b   1 \t(obj:0)\nz   12.5 \t(obj:0)\nconstant   1 \t(obj:1)\n"
)

var samples = map[string]string{
	"HiGHS raw":    rawHead + "# Columns 4\nx.a_b 1\ny 0\nz 12.5\nconstant 1\n# Rows 1\nconstant 1\n",
	"HiGHS sparse": rawHead + "# Columns -2\nx.a_b 1 0\nz 12.5 2\n",
	"HiGHS pretty": prettyHead + " 0  0 1 1  Integer x.a_b\n 1 LB 0 1 0 3 Integer y\n 2 BS -inf inf 12.5 0 z\nRows\n Index\n 0 1 1 1 r\n\nModel status: Optimal\n",
	"CBC":          cbcHead + "      0 x.a_b   1   0\n**    2 z   12.5   0\n",
	"CBC stopped":  "Stopped on time - objective value 1\n 0 z 7 0\n 1 r 1 0\n 0 x.a_b 1 0\n 1 y 0 0\n 2 z 12.5 0\n",
	"SCIP":         scipBody,
	"SCIP shell":   "solution status: time limit reached\n" + scipBody,
	"Gurobi":       "# Solution for model m\n# Objective value = 1\nx.a_b 1\ny -0\nz 1.25e+01\nconstant 1\n",
	"no zeros":     "x.a_b 1\nz 12.5\n",
	"Gurobi JSON":  `{"SolutionInfo": {"Status": 2, "SolCount": 1},` + "\n" + `"Vars": [{"VarName": "x.a_b", "X": 1}, {"VarName": "z", "X": "12.5"}]}`,
	"CPLEX": `<?xml version = "1.0" encoding="ISO-8859-1"?>
<CPLEXSolutions><CPLEXSolution><header solutionStatusString="integer optimal solution" primalFeasible="1"/>
<variables><variable name="x.a_b" index="0" value="1"/><variable name="z" index="2" value="12.5"/></variables>
</CPLEXSolution><CPLEXSolution><variables><variable name="y" value="1"/></variables></CPLEXSolution></CPLEXSolutions>`,
}

func TestFormats(t *testing.T) {
	for name, text := range samples {
		for _, text := range []string{text, "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n")} {
			if x, err := solution.Read("f", []byte(text), threeVariables()); err != nil || !slices.Equal(x, model.Values{1, 0, 12.5}) {
				t.Errorf("%s: got %v, %v", name, x, err)
			}
		}
	}
}

// Only a format that has neither zeros nor a count can lose whole lines unnoticed.
func TestCutFileNeverGivesOtherValues(t *testing.T) {
	for name, text := range samples {
		for cut := range len(text) {
			wholeLines := strings.HasSuffix(strings.TrimRight(text[:cut], " "), "\n")
			if wholeLines && regexp.MustCompile("CBC|SCIP|no zeros").MatchString(name) {
				continue
			}
			if x, err := solution.Read("f", []byte(text[:cut]), threeVariables()); err == nil && !slices.Equal(x, model.Values{1, 0, 12.5}) {
				t.Errorf("%s: got %v from %q", name, x, text[:cut])
			}
		}
	}
}

func TestNoSolution(t *testing.T) {
	for _, text := range []string{
		"Model status\nTime limit reached\n\n# Primal solution values\nNone\n",
		prettyHead + " 0  0 1  Integer x.a_b\nRows\n\nModel status: Time limit reached\n",
		"Integer infeasible - objective value 0.5\n 0 y 0.5 0\n",
		"Stopped on time (no integer solution - continuous used) - objective value 0.5\n 0 y 0.5 0\n",
		"solution status: infeasible\nno solution available\n",
		`{"SolutionInfo": {"Status": 3}}`,
		`{"SolutionInfo": {"Status": 9, "ObjVal": 1e+100, "SolCount": 0}}`,
		`<CPLEXSolution><header solutionStatusString="infeasible" primalFeasible="0"/><variables/></CPLEXSolution>`,
	} {
		if _, err := solution.Read("f", []byte(text), threeVariables()); !errors.Is(err, solution.ErrNoSolution) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{" \n", "f:1: the file is empty"},
		{"\nDear diary, today\n", "f:2: this is not a solution file"},
		{"y 1\nw 1\n", `f:2: the model has no variable "w"`},
		{"y 1\ny 1\n", "f:2: variable y is given twice"},
		{"#\ny NaN\n", `f:2: the value of y is "NaN"`},
		{"#\ny 1 2\n", "f:2: expected a variable and its value"},
		{"x.a_b 1\ny 0\n", "f:2: variable z has no value"},
		{rawHead + "# Columns 3\ny 1\n", "f:8: the file is cut short"},
		{rawHead + "# Columns 1\ny 1\n", "f:8: variable x.a_b has no value"},
		{rawHead + "# Columns many\n", `f:7: "many" is not a number of columns`},
		{prettyHead + " 0 0 1 1 w\nModel status: Time limit reached\n", `f:3: the model has no variable "w"`},
		{cbcHead + " 0 y 1\n", "f:2: expected an index"},
		{"objective value: 1\nz 1", "f:2: the file is cut short"},
		{"{\n\"Vars\": [", "f:2: this is not a whole JSON solution"},
		{`{"version": 1}`, "f:1: this is not a JSON solution of Gurobi"},
		{"{\"SolutionInfo\": {},\n\"Vars\": [\n{\"VarName\": \"w\", \"X\": 1}]}", `f:3: the model has no variable "w"`},
		{"<CPLEXSolution>\n<variables>", "f:2: this is not a whole XML solution"},
		{"<svg/>", "f:1: this is not a solution file of CPLEX"},
	} {
		_, err := solution.Read("f", []byte(c.text), threeVariables())
		if err == nil || !strings.HasPrefix(err.Error(), c.want) || errors.Is(err, solution.ErrNoSolution) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range slices.Sorted(maps.Keys(samples)) {
		f.Add([]byte(samples[name]))
	}
	m, place := threeVariables(), regexp.MustCompile(`^f:[1-9]\d*: `)
	f.Fuzz(func(t *testing.T, data []byte) {
		x, err := solution.Read("f", data, m)
		if err != nil && !place.MatchString(err.Error()) {
			t.Errorf("the error names no place: %v", err)
		}
		if err == nil && (len(x) != 3 || slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })) {
			t.Errorf("got %v", x)
		}
	})
}
