package instances

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/holdfast/holdfast/internal/document"
)

type testParams struct {
	Failures int    `json:"failures" min:"1" help:"how many"`
	Model    string `json:"model" enum:"ip,optical"`
	Node     string `json:"node"`
	Sizes    []int  `json:"sizes"`
	Table    []struct {
		Gbps float64 `json:"gbps"`
	} `json:"table"`
}

func set(t *testing.T, assignments ...string) (p Params) {
	t.Helper()
	for _, assignment := range assignments {
		if err := p.Set(assignment); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func TestSetAndDecode(t *testing.T) {
	got := testParams{Failures: 1, Model: "ip"}
	if err := DecodeParams(set(t, "failures=2", "node=1.10", "sizes=[1,2]", "table=[{gbps: 100}]", "failures = 3"), &got); err != nil {
		t.Fatal(err)
	}
	if text := ParamsOf(got).String(); text != `{failures: 3, model: ip, node: "1.10", sizes: [1, 2], table: [{gbps: 100}]}` {
		t.Errorf("got %s", text)
	}
	for assignment, want := range map[string]string{
		"failure=2":       `--set failure: unknown parameter "failure"; did you mean "failures"?`,
		"failures=0":      "--set failures: must be at least 1, but is 0",
		"model=optic":     `unknown value "optic"; did you mean "optical"?`,
		"table=[{gbs:1}]": "--set table (table[0]): unknown field",
	} {
		checkError(t, DecodeParams(set(t, assignment), &got), want)
	}
	for _, assignment := range []string{"failures", "=1", "a=", "a=[1"} {
		checkError(t, new(Params).Set(assignment), "--set")
	}
	checkError(t, DecodeParams(fullInstance(t).Params, &got), `full.yaml: line 5, column 3: unknown parameter "max_splits"`)
}

func TestParamsAreValues(t *testing.T) {
	p := set(t, "b=1", "a=x: y", "c=[1]")
	q := p
	if err := q.Set("b=2"); err != nil {
		t.Fatal(err)
	}
	got := []string{p.Only("c", "b").String(), p.Without("b").String(), p.Merge(set(t, "d=4", "b=5")).String(), q.Only("b").String(), p.String()}
	want := []string{`{b: 1, c: [1]}`, `{a: "x: y", c: [1]}`, `{b: 5, a: "x: y", c: [1], d: 4}`, `{b: 2}`, `{b: 1, a: "x: y", c: [1]}`}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if !set(t, "a=1.0", "b=2").Equal(set(t, "b=2", "a=1")) || set(t, "a=1").Equal(set(t, `a="1"`)) {
		t.Error("Equal must ignore order and spelling, and nothing else")
	}
}

func TestParamsInOtherDocuments(t *testing.T) {
	var holder struct {
		Params Params `json:"params"`
	}
	const text = `{"params":{"z":1,"a":[true,null,"x"]}}`
	if err := json.Unmarshal([]byte(text), &holder); err != nil {
		t.Fatal(err)
	}
	if got := string(must(json.Marshal(holder))(t)); got != text {
		t.Errorf("got %s", got)
	}
	if err := document.Decode("study.yaml", []byte("params: {k: 2}"), &holder); err != nil || holder.Params.String() != "{k: 2}" {
		t.Errorf("got %v, %v", holder.Params, err)
	}
}

func TestFields(t *testing.T) {
	want := []Field{
		{"failures", "integer", "1", "how many"}, {"model", "ip|optical", "ip", ""}, {"node", "text", "", ""},
		{"sizes", "list of integers", "[2, 3]", ""}, {"table", "list of tables", "", ""},
	}
	if diff := cmp.Diff(want, Fields(testParams{Failures: 1, Model: "ip", Sizes: []int{2, 3}})); diff != "" {
		t.Error(diff)
	}
}
