package instances

import (
	"reflect"

	"github.com/holdfast/holdfast/internal/document"
)

// The sheets that are not tables of the instance.
const (
	instanceSheet = "instance"
	paramsSheet   = "params"
	helpSheet     = "help"

	// inOwnSheet stands for a parameter whose rows are in the sheet "params.NAME".
	inOwnSheet = "(see its sheet)"
)

// layout says how one table of an instance lies in a sheet.
type layout struct {
	sheet   string
	field   document.Field   // that holds the table
	columns []document.Field // its scalars and lists of scalars
	owner   string           // for a nested table, the first column, with the id of the row that holds it
	nested  []layout
}

// substrateLayouts and requestLayout follow from the types, so a new field gets its column by itself.
var (
	substrateLayouts = layoutsOf(reflect.TypeFor[Substrate](), "")
	requestLayout    = layoutsOf(reflect.TypeFor[Instance](), "")[0]
)

func layoutsOf(t reflect.Type, owner string) (layouts []layout) {
	for _, f := range document.Fields(t) {
		if !isTable(f) {
			continue
		}
		l := layout{sheet: f.Name, field: f, owner: owner, nested: layoutsOf(f.Type.Elem(), f.Name[:len(f.Name)-1])}
		if owner != "" {
			l.sheet = owner + "_" + f.Name
		}
		for _, column := range document.Fields(f.Type.Elem()) {
			if !isTable(column) {
				l.columns = append(l.columns, column)
			}
		}
		layouts = append(layouts, l)
	}
	return layouts
}

func isTable(f document.Field) bool {
	return f.Type.Kind() == reflect.Slice && f.Type.Elem().Kind() == reflect.Struct
}

// allLayouts lists every table, in the order of the sheets.
func allLayouts() (all []layout) {
	for _, l := range append(substrateLayouts[:len(substrateLayouts):len(substrateLayouts)], requestLayout) {
		all = append(append(all, l), l.nested...)
	}
	return all
}

func holdsList(f document.Field) bool { return f.Type.Kind() == reflect.Slice }

// holdsText reports whether a column must be kept from a spreadsheet's guesses, which make a date of "1-2".
func holdsText(f document.Field) bool { return holdsList(f) || f.Type.Kind() == reflect.String }
