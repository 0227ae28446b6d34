package availability

import "testing"

// LimitSweep lowers the memory limit of Shared for one test, so that it is reached sooner.
func LimitSweep(t *testing.T, words int) {
	before := maxSweepWords
	maxSweepWords = words
	t.Cleanup(func() { maxSweepWords = before })
}
