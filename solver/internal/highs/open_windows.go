package highs

import "golang.org/x/sys/windows"

// openShared loads a shared library and returns the function that finds its symbols.
func openShared(path string) (func(symbol string) (uintptr, error), error) {
	// The altered search path finds the libraries that lie beside highs.dll.
	library, err := windows.LoadLibraryEx(path, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	return func(symbol string) (uintptr, error) { return windows.GetProcAddress(library, symbol) }, err
}
