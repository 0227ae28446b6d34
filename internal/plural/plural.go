// Package plural writes counts for people.
package plural

import "strconv"

// Count writes "1 link" or "2 links", for a noun whose plural ends in an added s.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
