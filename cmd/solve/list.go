package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/cli"
)

const listHelp = `
Lists the problems with their methods or, for one problem, also its parameters and generator settings.

Usage:
  solve list [PROBLEM] [--json]

Examples:
  solve list
  solve list covine
  solve list --topologies`

// listing is the output of solve list --json.
type listing struct {
	Problems []*catalog.Problem `json:"problems"`
	Examples []string           `json:"examples"`
	// Topologies are the named ones that solve setup has fetched.
	Topologies []string `json:"topologies,omitempty"`
}

func listCommand(_ context.Context, args []string) error {
	flags := cli.NewFlags("solve list", listHelp)
	asJSON := flags.Bool("json", false, "print everything as JSON")
	topologies := flags.Bool("topologies", false, "list the named topologies")
	if err := flags.Parse(args); err != nil {
		return err
	}
	list := listing{Problems: catalog.Problems(), Examples: instances.Examples()}
	if flags.NArg() > 1 {
		return cli.Usage("list takes at most one problem")
	} else if flags.NArg() == 1 {
		p, err := catalog.Lookup(flags.Arg(0))
		if err != nil {
			return err
		}
		list.Problems = []*catalog.Problem{p}
	}
	if *topologies {
		var err error
		if list.Topologies, err = instances.Topologies(); err != nil {
			return err
		}
	}
	if *asJSON {
		return writeJSON(os.Stdout, list)
	}
	if *topologies {
		_, err := fmt.Println(strings.Join(list.Topologies, "\n"))
		return err
	}
	var out strings.Builder
	for _, p := range list.Problems {
		fmt.Fprintf(&out, "%s: %s\n", p.Name, p.Summary)
		table(&out, "  ", methodRows(p)...)
		if out.WriteString("\n"); flags.NArg() == 1 {
			table(&out, "  ", fieldRows("parameter", p.Parameters)...)
			out.WriteString("\n")
			table(&out, "  ", fieldRows("generator setting", p.Settings)...)
			out.WriteString("\n")
		}
	}
	fmt.Fprintf(&out, "Examples (solve example:NAME): %s\n", strings.Join(list.Examples, ", "))
	_, err := os.Stdout.WriteString(out.String())
	return err
}

func methodRows(p *catalog.Problem) [][]string {
	rows := [][]string{{"method", "kind", "exports", "what it is"}}
	for _, m := range p.Methods {
		kind, exports := string(m.Kind), "no"
		if m.Baseline {
			kind += ", baseline"
		}
		if m.Exports {
			exports = "yes"
		}
		rows = append(rows, []string{m.Name, kind, exports, m.Summary})
	}
	return rows
}

func fieldRows(heading string, fields []instances.Field) [][]string {
	rows := [][]string{{heading, "type", "default", "meaning"}}
	for _, f := range fields {
		rows = append(rows, []string{f.Name, f.Type, f.Default, f.Help})
	}
	return rows
}
