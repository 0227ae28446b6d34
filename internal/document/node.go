// Package document reads JSON and YAML into one tree that knows where each
// value stands in its file, and moves such trees to and from Go structs.
//
// Struct tags describe a field once, for decoding, validation, help text and
// the JSON Schema:
//
//	json:"name,omitempty"  its name; omitempty and omitzero as in encoding/json
//	help:"…"               what it means
//	required:"true"        it must be given; text must not be empty
//	min:"0" max:"1"        the range of a number, or of each number in a list
//	above:"0" below:"1"    the same, without the bound itself
//	enum:"a,b"             the values that text may have
//	unit:"%"               the number is a percentage
//
// "99.9%" is read as 0.999 where the upper bound is 1, and as 99.9 where the
// unit is "%". Embedded structs are flattened. A [time.Duration] is text such as
// "90s", or a number of seconds. Types that implement the text interfaces of
// package encoding are text. A *[Node] or a [Raw] takes whatever is there.
package document

import (
	"fmt"
	"slices"
	"strconv"
)

// Kind is the type of a [Node].
type Kind uint8

// The kinds of node.
const (
	Null Kind = iota
	Bool
	Number
	String
	Cell // text from a format without types: its reader decides what it is
	List
	Table
	Broken // a cell that holds no usable value; its text says what it holds
)

// Node is a value in a document. Nodes may be shared and are not changed once built.
type Node struct {
	Key   string  // its name in the table that holds it
	Text  string  // a scalar, as it was written
	Items []*Node // the values of a list or a table, in order
	Place Place
	Kind  Kind
}

// Get returns the value of a table under key, or nil. n may be nil.
func (n *Node) Get(key string) *Node {
	if n == nil || n.Kind != Table {
		return nil
	}
	for _, item := range n.Items {
		if item.Key == key {
			return item
		}
	}
	return nil
}

// Elements returns the values of a list, and nil for anything else. n may be nil.
func (n *Node) Elements() []*Node {
	if n == nil || n.Kind != List {
		return nil
	}
	return n.Items
}

// Value returns a scalar's text, and "" for anything else. n may be nil.
func (n *Node) Value() string {
	if n == nil || n.Kind == Null || n.Kind == Broken {
		return ""
	}
	return n.Text
}

// Keys returns a table's keys in order. n may be nil.
func (n *Node) Keys() []string {
	if n == nil || n.Kind != Table {
		return nil
	}
	var keys []string
	for _, item := range n.Items {
		keys = append(keys, item.Key)
	}
	return keys
}

// Named returns n under the given key.
func (n *Node) Named(key string) *Node {
	if n.Key == key {
		return n
	}
	named := *n
	named.Key = key
	return &named
}

// With returns a copy of a table in which entry replaces the value with its
// key, or comes last. A nil table is empty.
func (n *Node) With(entry *Node) *Node {
	table := Node{Kind: Table, Place: entry.Place}
	if n != nil {
		table = *n
	}
	table.Items = slices.Clone(table.Items)
	if i := slices.Index(n.Keys(), entry.Key); i >= 0 {
		table.Items[i] = entry
	} else {
		table.Items = append(table.Items, entry)
	}
	return &table
}

// Filter returns a copy of a table with the keys that keep accepts, or nil for nil.
func (n *Node) Filter(keep func(key string) bool) *Node {
	if n == nil {
		return nil
	}
	table := *n
	table.Items = slices.DeleteFunc(slices.Clone(n.Items), func(item *Node) bool { return !keep(item.Key) })
	return &table
}

// IsScalar reports whether n is a single value.
func (n *Node) IsScalar() bool { return n.Kind < List }

// describe names a value in a message.
func (n *Node) describe() string {
	switch n.Kind {
	case Null:
		return "nothing"
	case List:
		return "a list"
	case Table:
		return "a table"
	case Broken:
		return n.Text
	case String:
		return "the text " + Quote(n.Text)
	case Cell:
		return Quote(n.Text)
	default:
		return fmt.Sprintf("%.60s", n.Text)
	}
}

// Quote quotes a user's text for a message, cutting it short if it is long.
func Quote(text string) string {
	if short := fmt.Sprintf("%.60s", text); len(short) < len(text) {
		text = short + "…"
	}
	return strconv.Quote(text)
}

// Raw is a table kept as it was read, for decoding later. Types defined as Raw
// are treated alike. The zero value is an empty table.
type Raw struct{ table *Node }

// RawOf wraps a table, which may be nil.
func RawOf(table *Node) Raw {
	if table == nil || len(table.Items) == 0 {
		return Raw{}
	}
	return Raw{table}
}

// Node returns the table, which is never nil.
func (r Raw) Node() *Node {
	if r.table == nil {
		return &Node{Kind: Table}
	}
	return r.table
}
