package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

type common struct {
	Seed uint64 `json:"seed"`
	Name string `json:"name"`
}

type settings struct {
	common
	Name    string             `json:"name" required:"true"`
	Share   *float64           `json:"share" min:"0" below:"1"`
	Points  float64            `json:"points" max:"100" unit:"%"`
	Small   int8               `json:"small"`
	On      bool               `json:"on"`
	Limit   time.Duration      `json:"limit"`
	Range   [2]int             `json:"range" min:"0"`
	Kinds   []string           `json:"kinds" enum:"ring,star"`
	Weights map[string]float64 `json:"weights"`
	Address netip.Addr         `json:"address"`
}

func TestDecodeOverDefaults(t *testing.T) {
	defaults := settings{Share: new(0.5), Small: 3, Kinds: []string{"ring", "ring"}, Weights: map[string]float64{"a": 1}}
	got := defaults
	const text = `
<<: {seed: 18446744073709551615, name: hidden}
name: NO
share: 99.9%
points: 50%
small:
on: yes
limit: 1.5
range: [&one 01, *one]
kinds: [star]
weights: {b: 2}
address: 192.0.2.1
`
	if err := Decode("f.yaml", []byte(text), &got); err != nil {
		t.Fatal(err)
	}
	want := settings{
		common{Seed: math.MaxUint64}, "NO", new(0.999), 50, 3, true, 1500 * time.Millisecond, [2]int{1, 1},
		[]string{"star"}, map[string]float64{"a": 1, "b": 2}, netip.MustParseAddr("192.0.2.1"),
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", Encode(got))
	}
	if *defaults.Share != 0.5 || defaults.Kinds[0] != "ring" || len(defaults.Weights) != 1 {
		t.Errorf("the defaults became %v", Encode(defaults))
	}
	var back settings
	if err := DecodeNode(Encode(want), &back); err != nil || !reflect.DeepEqual(back, want) {
		t.Errorf("after encoding: got %v, %v", Encode(back), err)
	}
}

func TestDecodeErrors(t *testing.T) {
	for text, want := range map[string]string{
		`{}`:                         `line 1, column 1: the field "name" is missing`,
		`{"nmae": 1}`:                `line 1, column 2: unknown field "nmae"; did you mean "name"?`,
		"{\"on\": 1,\n \"on\": 2}":   `line 2, column 2: "on" is given twice, first at line 1, column 2`,
		"on: 1\non: 2":               `line 2, column 1: "on" is given twice`,
		`{"name": "é", "small": x}`:  `line 1, column 24: not valid JSON: expected a value, found "x"`,
		`{"on": true,}`:              "line 1, column 12: not valid JSON: remove the comma",
		`{"on": true`:                "expected ',' or '}', found the end of the file",
		`{"on": true} {}`:            "expected the end of the file",
		`{ // why` + "\n}":           "a comment, which JSON does not allow",
		`{"name": "open}`:            "line 1, column 10: not valid JSON: the text that starts here has no closing quote",
		`{"points": NaN}`:            "NaN is not a finite number",
		`{"points": "5"}`:            "remove the quotes",
		"points: 2,5":                "write it with a decimal point",
		"small: 5%":                  "found the percentage 5%",
		"small: 200":                 "200 is out of range",
		"seed: -1":                   "-1 is out of range",
		"share: 1":                   "must be below 1, but is 1",
		"range: [1]":                 "expected a list of 2 values, found 1",
		"range: [1, -1]":             "line 1, column 12 (range[1]): must not be negative",
		"kinds: [rng]":               `did you mean "ring"?`,
		"on: maybe":                  "expected true or false",
		"limit: soon":                "expected a time such as 90s",
		"name: [a]":                  "expected text, found a list",
		"weights:\n\ta: 1":           "line 2: not valid YAML: indent with spaces, not tabs",
		"on: no\nname:\u00a0a\nb: 1": "line 2: not valid YAML: a no-break space",
		"on: no\n---\non: yes":       "a second YAML document",
	} {
		err := Decode("f", []byte(text), new(settings))
		if fault, ok := errors.AsType[*Error](err); !ok || fault.File != "f" || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestNumbersInCells(t *testing.T) {
	refused := math.Inf(1)
	for text, want := range map[string][4]float64{ // unknown, decimal comma, grouping comma, likely decimal comma
		"1.234":        {1.234, 1234, 1.234, refused},
		"1,234":        {refused, 1.234, 1234, refused},
		"0,125":        {0.125, 0.125, 0.125, 0.125},
		"0.125":        {0.125, 0.125, 0.125, 0.125},
		"1.234,5":      {1234.5, 1234.5, 1234.5, 1234.5},
		"1,234.5":      {1234.5, 1234.5, 1234.5, 1234.5},
		"1\u00a0234,5": {1234.5, 1234.5, 1234.5, 1234.5},
		"−2,5e-1":      {-0.25, -0.25, -0.25, -0.25},
		"99,999 %":     {0.99999, 0.99999, 0.99999, 0.99999},
		"1,2,3":        {refused, refused, refused, refused},
		"0x10":         {refused, refused, refused, refused},
		"inf":          {refused, refused, refused, refused},
	} {
		for style := range want {
			got, err := (&Node{Kind: Cell, Text: text, Place: Place{Source: &Source{Comma: Comma(style)}}}).Fraction()
			if err != nil {
				got = refused
			}
			if got != want[style] {
				t.Errorf("%q in style %d: got %v, %v; want %v", text, style, got, err, want[style])
			}
		}
	}
}

// FuzzJSON compares the parser and the writer with encoding/json.
func FuzzJSON(f *testing.F) {
	for _, text := range []string{`{"a": [1, -0.5e+3, true, null], "\u00e9\ud83d\ude00": {"": "\n\"\\"}}`, `[01]`, `[1.]`, `"\x"`, "\"\t\"", `[[],{}]`, `1e999`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.ToValidUTF8(text, "")
		root, err := ParseJSON(nil, text)
		var want, got any
		if json.Unmarshal([]byte(text), &want) != nil {
			if err == nil && WriteJSON(new(bytes.Buffer), root) == nil && !json.Valid([]byte(text)) {
				t.Fatal("broken JSON was accepted")
			}
			return
		}
		if err != nil {
			if !strings.Contains(err.Error(), "twice") && !strings.Contains(err.Error(), "limit") {
				t.Fatal(err)
			}
			return
		}
		var out bytes.Buffer
		if err := errors.Join(WriteJSON(&out, root), json.Unmarshal(out.Bytes(), &got)); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	})
}
