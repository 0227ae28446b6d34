package instances

import (
	"bytes"
	"reflect"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/document"
)

// Params is a table of named values whose types are not known yet, such as a
// problem's parameters. It keeps their order and where each came from. The zero
// value is empty, and copies are independent.
type Params document.Raw

func paramsFrom(table *document.Node) Params { return Params(document.RawOf(table)) }

func (p Params) table() *document.Node { return document.Raw(p).Node() }

// ParamsOf returns the fields of a struct as parameters.
func ParamsOf[T any](v T) Params { return paramsFrom(document.Encode(v)) }

// DecodeParams fills the struct *into, over the defaults already there. Fields
// are named by their json tags and limited by the tags min, max, above, below,
// enum and required. An unknown name is an error that suggests the nearest.
func DecodeParams[T any](p Params, into *T) error {
	return document.DecodeAs(p.table(), into, "parameter", "")
}

// Set applies an assignment "key=value". The value is a YAML scalar or flow
// collection, such as 3, fast, [1, 2] or [{gbps: 100}].
func (p *Params) Set(assignment string) error {
	key, text, ok := strings.Cut(assignment, "=")
	key = strings.TrimSpace(key)
	source := &document.Source{Flag: strings.TrimSpace("--set " + key)}
	if !ok || key == "" || strings.TrimSpace(text) == "" {
		return source.Errorf("expected key=value, found %s", document.Quote(assignment))
	}
	value, err := document.ParseValue(source, text)
	if err != nil {
		return err
	}
	*p = paramsFrom(p.table().With(value.Named(key)))
	return nil
}

// Keys returns the names in order.
func (p Params) Keys() []string { return p.table().Keys() }

// Text returns the value of key as [Params.Set] takes it, if there is one.
func (p Params) Text(key string) (text string, ok bool) {
	if value := p.table().Get(key); value != nil {
		return value.String(), true
	}
	return "", false
}

// Only returns the parameters with one of these names.
func (p Params) Only(keys ...string) Params {
	return paramsFrom(p.table().Filter(func(key string) bool { return slices.Contains(keys, key) }))
}

// Without returns the parameters with none of these names.
func (p Params) Without(keys ...string) Params {
	return paramsFrom(p.table().Filter(func(key string) bool { return !slices.Contains(keys, key) }))
}

// Merge returns the parameters of both, with the value from over where both have one.
func (p Params) Merge(over Params) Params {
	table := p.table()
	for _, entry := range over.table().Items {
		table = table.With(entry)
	}
	return paramsFrom(table)
}

// Equal reports whether both have the same values, in any order.
func (p Params) Equal(q Params) bool {
	return document.Canonical(p.table()).String() == document.Canonical(q.table()).String()
}

// String returns the parameters on one line, as in "{failures: 1}".
func (p Params) String() string { return p.table().String() }

// MarshalJSON writes an object with the names in order.
func (p Params) MarshalJSON() ([]byte, error) {
	var out bytes.Buffer
	err := document.WriteJSON(&out, p.table())
	return out.Bytes(), err
}

// UnmarshalJSON reads an object, keeping the order of its names.
func (p *Params) UnmarshalJSON(data []byte) error {
	table, err := document.ParseJSON(nil, string(data))
	if err != nil || table.Kind == document.Null {
		return err
	}
	return document.DecodeNode(table, p)
}

// Field describes a parameter for help text. Default is empty if there is none.
type Field struct {
	Name    string `json:"name"`
	Type    string `json:"type"`
	Default string `json:"default,omitempty"`
	Help    string `json:"help,omitempty"`
}

// Fields describes the parameters that [DecodeParams] takes for a struct with these defaults.
func Fields[T any](defaults T) []Field {
	var fields []Field
	v := reflect.ValueOf(defaults)
	for _, f := range document.Fields(v.Type()) {
		field := Field{Name: f.Name, Type: f.TypeName(), Help: f.Help}
		value := v.FieldByIndex(f.Index)
		if n := document.EncodeValue(value); (n.Text != "" || len(n.Items) > 0) && (!f.Required || !value.IsZero()) {
			field.Default = n.String()
		}
		fields = append(fields, field)
	}
	return fields
}
