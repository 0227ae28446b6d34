package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/atomicfile"
	"github.com/holdfast/holdfast/internal/cli"
	"github.com/holdfast/holdfast/internal/document"
	"github.com/holdfast/holdfast/internal/plural"
	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/writers/lp"
	"github.com/holdfast/holdfast/writers/mps"
	"github.com/holdfast/holdfast/writers/solution"
)

// extension returns a file's type in lower case, looking past .gz.
func extension(path string) string {
	return strings.ToLower(filepath.Ext(strings.TrimSuffix(path, ".gz")))
}

// modelWriter returns the writer that a file's name asks for, or nil.
func modelWriter(path string) func(io.Writer, *model.Model) error {
	switch extension(path) {
	case ".mps":
		return mps.Write
	case ".lp":
		return lp.Write
	}
	return nil
}

// numbered turns m.mps into m.1.mps, m.2.mps… if there are several tasks.
func numbered(path string, task, tasks int) string {
	if tasks == 1 {
		return path
	}
	stem := len(strings.TrimSuffix(path, ".gz")) - len(extension(path))
	return fmt.Sprintf("%s.%0*d%s", path[:stem], len(strconv.Itoa(tasks)), task+1, path[stem:])
}

func (s *solving) writeModels(export *catalog.Export) error {
	for _, name := range s.models {
		path := numbered(name, s.done, len(s.tasks))
		if err := atomicfile.Write(path, func(w io.Writer) error { return modelWriter(name)(w, export.Model) }); err != nil {
			return err
		}
		if size := export.Model.Size(); !s.quiet && !s.json {
			fmt.Printf("wrote %s: %s (%d integer), %s, %s; %s\n",
				path, plural.Count(size.Vars, "variable"), size.Integers, plural.Count(size.Rows, "row"), plural.Count(size.Nonzeros, "nonzero"), export.Fidelity())
		}
	}
	return nil
}

// readSolution turns another solver's solution file into a checked result.
func readSolution(path string, t network.Task, export *catalog.Export) (catalog.Result, error) {
	data, err := readFile(path)
	if err != nil {
		return catalog.Result{}, err
	}
	values, err := solution.Read(path, data, export.Model)
	if errors.Is(err, solution.ErrNoSolution) {
		return catalog.Result{Request: catalog.TaskName(t), Status: catalog.Unknown, Reason: err.Error()}, nil
	} else if err != nil {
		return catalog.Result{}, cli.Usage("%v", err)
	}
	result, err := export.Decode(values)
	if err != nil {
		return result, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

// readFile reads a file, or standard input for "-", up to the limit on input.
func readFile(path string) (data []byte, err error) {
	file := os.Stdin
	if path != "-" {
		if file, err = os.Open(path); err == nil {
			defer file.Close()
		}
	}
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(file, document.MaxBytes+1))
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, &instances.Error{File: path, Cause: failed.Err.Error()}
	}
	if len(data) > document.MaxBytes {
		return nil, &instances.Error{File: path, Cause: fmt.Sprintf("the file is larger than the limit of %d MiB", document.MaxBytes>>20)}
	}
	return data, err
}
