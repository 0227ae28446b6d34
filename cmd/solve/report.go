package main

import (
	"encoding/json"
	"errors"
	"io"
	"os"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/internal/atomicfile"
)

// report writes the results wherever they are wanted. One output that fails does not stop the others.
func (s *solving) report(results *catalog.Results) error {
	var errs []error
	for _, path := range s.outputs {
		errs = append(errs, atomicfile.Write(path, s.resultWriter(path, results)))
	}
	switch {
	case s.json:
		errs = append(errs, writeJSON(os.Stdout, results))
	case !s.quiet:
		errs = append(errs, printResults(os.Stdout, s.loaded.Problem, results, s.verbose))
	}
	return errors.Join(errs...)
}

// resultWriter returns the writer that a file's name asks for, or nil.
func (s *solving) resultWriter(path string, results *catalog.Results) func(io.Writer) error {
	switch extension(path) {
	case ".json":
		return func(w io.Writer) error { return writeJSON(w, results) }
	}
	return nil
}

func writeJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
