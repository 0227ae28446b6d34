package availability

import (
	"math"

	"github.com/holdfast/holdfast/network"
)

// topLevel is the level of twenty nines, beyond any availability below 1 that a number can state.
const topLevel = 58

// LevelLimit returns the most unavailability that a level of Table 4.1 allows.
// Level 0 allows any. Levels 1, 2 and 3 start at availabilities of 0.9, 0.93 and
// 0.96, and each further nine has three levels in the same way.
func LevelLimit(level int) float64 {
	if level <= 0 {
		return 1
	}
	return [...]float64{10, 7, 4}[(level-1)%3] / math.Pow10((level-1)/3+2)
}

// Level returns the highest level whose limit an unavailability meets, by
// [network.Meets]. Levels end at twenty nines.
func Level(u float64) int {
	level := 0
	for level < topLevel && network.Meets(u, LevelLimit(level+1)) {
		level++
	}
	return level
}

// Penalty returns the number of levels by which an unavailability falls short
// of what is allowed, equation (4.1). A shortfall within one level costs nothing.
func Penalty(u, allowed float64) int {
	if network.Meets(u, allowed) {
		return 0
	}
	return Level(allowed) - Level(u)
}
