package instances

import (
	"bytes"
	"flag"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/holdfast/holdfast/internal/document"
)

var update = flag.Bool("update", false, "rewrite the schema in docs/")

// jsonSchema returns the JSON Schema of an instance in JSON or YAML. It covers the
// fields and their ranges; only [Instance.Build] checks ids and references.
func jsonSchema() []byte {
	text := document.TableOf(document.Entry("type", "string"))
	instance := document.Schema(reflect.TypeFor[Instance]())
	properties := instance.Get("properties")
	substrates := []*document.Node{
		properties.Get("substrate"),
		text.With(document.Entry("description", "a topology file, relative to this one, or a name such as sndlib/germany50")),
		document.Schema(reflect.TypeFor[reference]()),
	}
	properties = properties.
		With(properties.Get("version").With(document.Entry("const", Version))).
		With(document.TableOf(document.Entry("oneOf", substrates)).Named("substrate")).
		With(text.Named("$schema"))
	schema := document.TableOf(document.Entry("$schema", "https://json-schema.org/draft/2020-12/schema"), document.Entry("title", "Holdfast instance"))
	schema.Items = append(schema.Items, instance.With(properties).Items...)

	var out bytes.Buffer
	_ = document.WriteJSON(&out, schema) // a buffer takes everything
	return out.Bytes()
}

func TestPublishedSchemaIsCurrent(t *testing.T) {
	const path = "../docs/instance.schema.json"
	if *update {
		must(0, os.WriteFile(path, jsonSchema(), 0o644))(t)
	}
	if !bytes.Equal(bytes.ReplaceAll(must(os.ReadFile(path))(t), []byte("\r"), nil), jsonSchema()) {
		t.Error("run: go test ./instances -run Schema -update")
	}
}

func TestSchemaAgreesWithTheReader(t *testing.T) {
	compiler := jsonschema.NewCompiler()
	must(0, compiler.AddResource("instance.json", must(jsonschema.UnmarshalJSON(bytes.NewReader(jsonSchema())))(t)))(t)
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
