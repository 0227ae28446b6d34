package document

import (
	"reflect"
	"unicode/utf8"
)

// Check holds a value made in Go to the rules in its tags, as decoding would.
// An empty string stands for one that was left out.
func Check[T any](v *T) *Fault { return check(reflect.ValueOf(v), &unbounded) }

func check(v reflect.Value, f *Field) *Fault {
	cause := ""
	switch {
	case v.Kind() == reflect.Pointer && !v.IsNil() && v.Type() != nodeType:
		return check(v.Elem(), f)
	case v.Kind() == reflect.Struct:
		fields := Fields(v.Type())
		for i := range fields {
			if fault := check(v.FieldByIndex(fields[i].Index), &fields[i]); fault != nil {
				return fault.Under(Path(fields[i].Name))
			}
		}
	case v.Kind() == reflect.Slice, v.Kind() == reflect.Array:
		for i := range v.Len() {
			if fault := check(v.Index(i), f); fault != nil {
				return fault.Under(Path("").Index(i))
			}
		}
	case v.Kind() == reflect.String && !utf8.ValidString(v.String()):
		cause = Quote(v.String()) + " is not UTF-8"
	case v.Kind() == reflect.String && (f.Required || v.Len() > 0):
		cause = f.checkText(v.String())
	case v.Type() == durationType:
		cause = f.checkNumber(float64(v.Int()) / 1e9)
	case v.CanFloat():
		cause = f.checkNumber(v.Float())
	case v.CanInt():
		cause = f.checkNumber(float64(v.Int()))
	case v.CanUint():
		cause = f.checkNumber(float64(v.Uint()))
	}
	if cause == "" {
		return nil
	}
	return &Fault{Cause: cause}
}
