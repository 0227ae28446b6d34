package acceptance

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/internal/testkit"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/study"
)

// stored holds files as version 1 of the formats wrote them. They are never written anew.
const stored = "testdata/version1"

func TestStoredInstancesAndResultsOpen(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(stored, "*.result.json"))
	if len(files) == 0 {
		t.Fatal("there is no stored result")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			data, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			results, err := catalog.ParseResults(file, data)
			if err != nil {
				t.Fatal(err)
			}
			instances, _ := filepath.Glob(strings.TrimSuffix(file, "result.json") + "*")
			for _, instance := range slices.DeleteFunc(instances, func(name string) bool { return name == file }) {
				recheck(t, instance, results)
			}
		})
	}
}

func recheck(t *testing.T, instance string, results *catalog.Results) {
	c, _ := testkit.Prepare(t, testkit.Load(t, instance))
	if c.Hash() != results.InstanceHash {
		t.Errorf("%s no longer has the hash that its result records", instance)
	}
	state := network.NewState(c.Substrate)
	tasks, err := c.Tasks(state)
	if err != nil || len(tasks) != len(results.Results) {
		t.Fatalf("%s has %d tasks for %d results: %v", instance, len(tasks), len(results.Results), err)
	}
	for i, task := range tasks {
		checked, err := c.Recheck(task, results.Method, results.Results[i])
		if err != nil {
			t.Fatalf("%s: %v", instance, err)
		}
		if !c.Problem.Batch {
			state.Admit(checked.Tenant())
		}
	}
}

func TestAStoredJournalOpensWhole(t *testing.T) {
	if _, err := study.Load(t.Context(), []string{filepath.Join(stored, "study.yaml")}, study.Options{}); err != nil {
		t.Error(err)
	}
	report, err := study.Merge(filepath.Join(stored, "study.journal"))
	if err != nil {
		t.Fatal(err)
	}
	defer report.Close()
	path := filepath.Join(t.TempDir(), "study.csv")
	if err := report.Save(path); err != nil {
		t.Fatal(err)
	}
	got, want := readCSV(t, path), readCSV(t, filepath.Join(stored, "study.csv"))
	for i, heading := range want[0] {
		column := slices.Index(got[0], heading)
		if column < 0 || len(got) != len(want) {
			t.Fatalf("%d of %d rows, with %s in column %d", len(got), len(want), heading, column)
		}
		for row := range want {
			if got[row][column] != want[row][i] {
				t.Errorf("row %d has %s %q, want %q", row, heading, got[row][column], want[row][i])
			}
		}
	}
}

func readCSV(t *testing.T, path string) [][]string {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}
