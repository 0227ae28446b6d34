// Package suggest finds the name that a user probably meant.
package suggest

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const (
	mostListed  = 16
	longestName = 200 // bytes; edit distance is quadratic in the length
)

// Hint returns the tail of a message about an unknown name: the nearest known
// name if one is near, else the first few known names, or "" if there are none.
func Hint(name string, known []string) string {
	if nearest, ok := Nearest(name, known); ok {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	if len(known) == 0 {
		return ""
	}
	return "; expected one of " + List(known)
}

// List quotes the first few names and counts the rest.
func List(names []string) string {
	quoted := make([]string, min(len(names), mostListed))
	for i := range quoted {
		quoted[i] = strconv.Quote(names[i])
	}
	list := strings.Join(quoted, ", ")
	if len(names) > mostListed {
		list += fmt.Sprintf(" and %d more", len(names)-mostListed)
	}
	return list
}

// Nearest returns the first of the known names that are fewest edits from name,
// letter case aside, if so few edits pass for a slip.
func Nearest(name string, known []string) (nearest string, ok bool) {
	if len(name) > longestName {
		return "", false
	}
	name = strings.ToLower(name)
	fewest := (utf8.RuneCountInString(name)+1)/3 + 1
	for _, candidate := range known {
		if len(candidate) > longestName {
			continue
		}
		if d := distance(name, strings.ToLower(candidate)); d < fewest {
			nearest, fewest, ok = candidate, d, true
		}
	}
	return nearest, ok
}

// distance is the edit distance, with one swap of neighbours counted as one edit.
func distance(a, b string) int {
	d := levenshtein.ComputeDistance(a, b)
	if d == 2 && len(a) == len(b) {
		for i := 0; i+1 < len(a); i++ {
			if a[i] == b[i+1] && a[i+1] == b[i] && a[:i] == b[:i] && a[i+2:] == b[i+2:] {
				return 1
			}
		}
	}
	return d
}
