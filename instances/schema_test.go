package instances

import (
	"bytes"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

var update = flag.Bool("update", false, "rewrite the schema in docs/")

func TestPublishedSchemaIsCurrent(t *testing.T) {
	const path = "../docs/instance.schema.json"
	if *update {
		must(0, os.WriteFile(path, Schema(), 0o644))(t)
	}
	if !bytes.Equal(bytes.ReplaceAll(must(os.ReadFile(path))(t), []byte("\r"), nil), Schema()) {
		t.Error("run: go test ./instances -run Schema -update")
	}
}

func TestSchemaAgreesWithTheReader(t *testing.T) {
	compiler := jsonschema.NewCompiler()
	must(0, compiler.AddResource("instance.json", must(jsonschema.UnmarshalJSON(bytes.NewReader(Schema())))(t)))(t)
	schema := must(compiler.Compile("instance.json"))(t)

	cases := map[string]bool{
		string(written(t, fullInstance(t), JSON)):                                         true,
		`{"$schema": "x", "substrate": {"nodes": [{"id": 1, "availability": "99.9%"}]}}`:  true,
		`{"substrate": "gabriel:nodes=3"}`:                                                true,
		`{"substrate": {"file": "gabriel:nodes=3", "defaults": {"links": {"slots": 8}}}}`: true,
		`{"substrate": {"file": "gabriel:nodes=3", "defaults": {"links": {"cpu": 8}}}}`:   false,
		`{"version": 2}`:                                                         false,
		`{"substrate": {"nodes": [{"id": ""}]}}`:                                 false,
		`{"substrate": {"nodes": [{"id": "A", "cpu": -1}]}}`:                     false,
		`{"substrate": {"nodes": [{"id": "A", "cpu": "5"}]}}`:                    false,
		`{"substrate": {"nodes": [{"id": "A", "mttr": 0}]}}`:                     false,
		`{"substrate": {"nodes": [{"id": "A", "colour": 1}]}}`:                   false,
		`{"requests": [{"id": "r", "links": [{"from": "a", "to": "b"}]}]}`:       false,
		`{"substrate": {"nodes": [{"id": "A"}], "links": [{"from": "A"}]}}`:      false,
		`{"requests": [{"id": "r", "nodes": [{"id": "a", "candidates": "A"}]}]}`: false,
	}
	for _, name := range Examples() {
		cases[string(written(t, must(Load("example:"+name, Options{}))(t), JSON))] = true
	}
	for text, valid := range cases {
		bySchema := schema.Validate(must(jsonschema.UnmarshalJSON(strings.NewReader(text)))(t))
		if _, byReader := Parse("i.json", []byte(text), Options{}); (bySchema == nil) != valid || (byReader == nil) != valid {
			t.Errorf("%s\nthe schema says %v\nthe reader says %v", text, bySchema, byReader)
		}
	}
}
