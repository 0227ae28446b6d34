package catalog_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
)

var update = flag.Bool("update", false, "rewrite docs/methods.md")

func TestTheManualListsTheCatalog(t *testing.T) {
	const path = "../docs/methods.md"
	want := methodsPage()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if diff := cmp.Diff(string(got), want); err != nil || diff != "" {
		t.Errorf("run go test ./catalog -update (%v):\n%s", err, diff)
	}
}

func methodsPage() string {
	var page strings.Builder
	page.WriteString(`# Methods, parameters and generator settings

This page is made from the catalog, like ` + "`solve list`" + `. An *exact* method proves the problem's optimum, a *model* that of its
own model, and a *heuristic* nothing. A *baseline* promises less than the problem, or something else, and has no gap.
`)
	row := func(cells ...string) {
		for _, cell := range cells {
			page.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
		}
		page.WriteString("|\n")
	}
	fields := func(heading string, fields []instances.Field) {
		if len(fields) > 0 {
			fmt.Fprintf(&page, "\n| %s | Type | Default | Meaning |\n|---|---|---|---|\n", heading)
		}
		for _, f := range fields {
			row("`"+f.Name+"`", f.Type, f.Default, f.Help)
		}
	}
	yes := map[bool]string{true: "yes", false: "no"}
	for _, p := range catalog.Problems() {
		fmt.Fprintf(&page, "\n## %s\n\n%s: [definition](problems/%[1]s.md).\n\n", p.Name, p.Summary)
		page.WriteString("| Method | Kind | Model file | Needs HiGHS | What it is |\n|---|---|---|---|---|\n")
		for _, m := range p.Methods {
			kind := string(m.Kind)
			if m.Baseline {
				kind += ", baseline"
			}
			row("`"+m.Name+"`", kind, yes[m.Exports], yes[m.NeedsSolver], m.Summary)
		}
		fields("Parameter", p.Parameters)
		fields("Generator setting", p.Settings)
	}
	return page.String()
}
