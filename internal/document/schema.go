package document

import (
	"math"
	"reflect"
)

// TableOf returns a table of these entries.
func TableOf(entries ...*Node) *Node { return &Node{Kind: Table, Items: entries} }

// Entry returns a Go value under a key.
func Entry[T any](key string, v T) *Node { return Encode(v).Named(key) }

// Schema returns the JSON Schema (draft 2020-12) of what [DecodeNode] accepts for
// a type. It is stricter in refusing null and words such as "yes" for truth values.
func Schema(t reflect.Type) *Node { return schema(t, &unbounded) }

func schema(t reflect.Type, f *Field) *Node {
	is := func(name string, rules ...*Node) *Node {
		return TableOf(append([]*Node{Entry("type", name)}, rules...)...)
	}
	switch zero := reflect.Zero(t); {
	case t == nodeType:
		return TableOf()
	case isRaw(t):
		return is("object")
	case t == durationType, isText(t), t.Kind() == reflect.String:
		return textSchema(f)
	case t.Kind() == reflect.Pointer:
		return schema(t.Elem(), f)
	case t.Kind() == reflect.Bool:
		return is("boolean")
	case zero.CanInt(), zero.CanUint():
		return is("integer", f.bounds()...)
	case zero.CanFloat() && (f.percent || f.isFraction()):
		const percentage = `^[0-9]*\.?[0-9]+ ?%$`
		return TableOf(append([]*Node{Entry("type", []string{"number", "string"}), Entry("pattern", percentage)}, f.bounds()...)...)
	case zero.CanFloat():
		return is("number", f.bounds()...)
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Array:
		return is("array", schema(t.Elem(), f).Named("items"))
	case t.Kind() == reflect.Map:
		return is("object", schema(t.Elem(), f).Named("additionalProperties"))
	}
	return structSchema(t)
}

func textSchema(f *Field) *Node {
	if f.Enum != nil {
		return TableOf(Entry("enum", f.Enum))
	}
	s := TableOf(Entry("type", []string{"string", "number"}))
	if f.Required {
		return s.With(Entry("minLength", 1))
	}
	return s
}

func structSchema(t reflect.Type) *Node {
	properties, required := TableOf(), []string{}
	for _, f := range Fields(t) {
		s := schema(f.Type, &f)
		if f.Help != "" {
			s.Items = append([]*Node{Entry("description", f.Help)}, s.Items...)
		}
		if properties.Items = append(properties.Items, s.Named(f.Name)); f.Required {
			required = append(required, f.Name)
		}
	}
	s := TableOf(Entry("type", "object"), Entry("additionalProperties", false))
	if len(required) > 0 {
		s = s.With(Entry("required", required))
	}
	return s.With(properties.Named("properties"))
}

func (f *Field) bounds() (rules []*Node) {
	for i, bound := range []float64{f.min, f.above, f.max, f.below} {
		if !math.IsInf(bound, 0) {
			rules = append(rules, Entry([]string{"minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum"}[i], bound))
		}
	}
	return rules
}
