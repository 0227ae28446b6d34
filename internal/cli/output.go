package cli

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/holdfast/holdfast/internal/atomicfile"
)

// CheckOutputs refuses, before any work is done, an output that cannot be
// written, that is named twice, or that would replace one of the inputs: those
// given, and the files that have been read with the options of [Flags.Reading].
func (f *Flags) CheckOutputs(outputs []string, inputs ...string) error {
	inputs = slices.Concat(inputs, f.opened)
	for i, output := range outputs {
		if err := atomicfile.CheckWritable(output); err != nil {
			return Usage("%v", err)
		}
		for _, input := range inputs {
			if sameFile(output, input) {
				return Usage("%s is an input too, and would be overwritten", output)
			}
		}
		for _, earlier := range outputs[:i] {
			if filepath.Clean(earlier) == filepath.Clean(output) {
				return Usage("%s is named twice as an output", output)
			}
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}
