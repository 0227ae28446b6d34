package suggest

import (
	"strings"
	"testing"
)

func TestHint(t *testing.T) {
	fields := []string{"id", "from", "to", "bandwidth", "cost"}
	for _, c := range []struct {
		name  string
		known []string
		want  string
	}{
		{"bandwith", fields, `; did you mean "bandwidth"?`},
		{"form", fields, `; did you mean "from"?`},
		{"ID", fields, `; did you mean "id"?`},
		{"colour", fields[:2], `; expected one of "id", "from"`},
		{"zzz", strings.Split("abcdefghijklmnopqr", ""), `; expected one of "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p" and 2 more`},
		{"x", nil, ""},
	} {
		if got := Hint(c.name, c.known); got != c.want {
			t.Errorf("%q: got %q, want %q", c.name, got, c.want)
		}
	}
}
