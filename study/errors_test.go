package study_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/internal/cli"
	"github.com/holdfast/holdfast/internal/testkit"
	"github.com/holdfast/holdfast/study"
)

func TestABadStudyIsRefusedWithItsPlace(t *testing.T) {
	for line, want := range map[string]string{
		"seed: 3":                              `line 2, column 1: unknown field "seed"; did you mean "seeds"`,
		"version: 2":                           "not version 2",
		"seeds: 0":                             "expected a number of seeds",
		"seeds: [1, 1]":                        "each listed once",
		"seeds: [-1]":                          "seeds[0]",
		"mode: offline":                        `"online"`,
		"methods: [exakt]":                     `methods[0]): unknown method "exakt"`,
		"methods: [exact, exact]":              "listed twice",
		"methods: [{method: exact, lable: a}]": `did you mean "label"`,
		"methods: [{method: exact, set: {nodes: 3}}]": `unknown parameter "nodes"`,
		"reference: exakt":                            `did you mean "exact"`,
		"set: {node: 5}":                              `did you mean "nodes"`,
		"set: {failures: -1}":                         "line 2",
		"set: {nodes: 3}":                             "s, seed 1: 5 virtual nodes do not fit",
		"sweep: {nodes: 5}":                           "expected a list",
		"sweep: {nodes: [9, 9]}":                      "listed twice",
		"sweep: {nodes: [9, many]}":                   "line 2, column 20",
		"sweep: {load: [1]}":                          `nothing called "load"`,
		"sweep: {size: [{size: a, nods: 9}]}":         `did you mean "nodes"`,
		"online: {laod: 3}":                           `did you mean "load"`,
		"online: {load: 3, failures: [link]}":         "give `link_mtbf`",
		"mode: online":                                "no time passes",
		"time_limit: 0":                               "time_limit",
		"topology: none.gml":                          "none.gml: no such file",
		"instances: ['none/*.json']":                  "no file matches",
		"experiments: []":                             "list of experiments is empty",
		"experiments: [{name: a}, {name: a}]":         `also called "a"`,
		"experiments: [{quick: {sedes: 1}}]":          `unknown field "sedes"`,
		"experiments: [3]":                            "expected a table",
		"experiments: [null]":                         "expected a table",
		"skip: true":                                  "nothing to run",
	} {
		_, err := study.Load(t.Context(), []string{write(t, "s.yaml", "problem: covine\n"+line)}, study.Options{})
		if !strings.Contains(fmt.Sprint(err), want) || cli.ExitCode(err) != cli.ExitUsage {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}

func TestLayersOfAStudy(t *testing.T) {
	const text = `
problem: covine
methods: [covine-fast]
seeds: 2
set: {nodes: 8, virtual_nodes: 3, requests: 3}
quick: {seeds: 1, set: {requests: 1}}
experiments:
  - {name: a, seeds: 5, sweep: {size: [{size: small, links: 10}, {size: large, links: 20}], failures: [0, 1]}, quick: {set: {requests: 2}}}
  - {name: b, quick: {skip: true}}
`
	for _, c := range []struct {
		options study.Options
		runs    int
	}{
		{study.Options{}, 4*5*3 + 2*3},
		{study.Options{Quick: true}, 4 * 2},
		{study.Options{Quick: true, Experiments: []string{"b"}}, 1},
		{study.Options{Seeds: 1, Methods: []string{"improve", "exact"}}, (4*3 + 3) * 2},
		{study.Options{Set: testkit.Params(t, "failures=1", "requests=1")}, 2*5 + 2},
	} {
		if got := load(t, text, c.options).Runs(); got != c.runs {
			t.Errorf("%+v: %d runs, want %d", c.options, got, c.runs)
		}
	}
}
