package instances

import (
	"bytes"
	"reflect"

	"github.com/holdfast/holdfast/internal/document"
)

// Schema returns the JSON Schema of an instance in JSON or YAML. It covers the
// fields and their ranges; only [Instance.Build] checks ids and references.
func Schema() []byte {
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
