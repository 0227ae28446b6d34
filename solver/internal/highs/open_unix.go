//go:build unix

package highs

import "github.com/ebitengine/purego"

// openShared loads a shared library and returns the function that finds its symbols.
func openShared(path string) (func(symbol string) (uintptr, error), error) {
	library, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	return func(symbol string) (uintptr, error) { return purego.Dlsym(library, symbol) }, err
}
