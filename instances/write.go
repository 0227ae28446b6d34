package instances

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"

	"github.com/holdfast/holdfast/internal/document"
)

// Format is a file format for instances.
type Format int

// The formats that instances are written in.
const (
	JSON Format = iota
	YAML
	XLSX
)

// FormatOf returns the format that a file's extension stands for, a final ".gz" aside.
func FormatOf(path string) (Format, error) {
	switch document.Extension(path) {
	case ".json":
		return JSON, nil
	case ".yaml", ".yml":
		return YAML, nil
	case ".xlsx":
		return XLSX, nil
	}
	return 0, &Error{File: path, Cause: "an instance is written as .json, .yaml or .xlsx"}
}

// Write writes the instance, with each row of its tables on one line.
func (in *Instance) Write(w io.Writer, f Format) error {
	switch f {
	case JSON:
		return document.WriteJSON(w, in.tree())
	case YAML:
		return document.WriteYAML(w, in.tree())
	case XLSX:
		return writeWorkbook(w, in.tree())
	}
	return fmt.Errorf("instances: cannot write format %d", f)
}

// Hash returns the SHA-256 of the instance's content, in hexadecimal. It is the
// same whatever the file's format, layout and order of keys.
func (in *Instance) Hash() string {
	hash := sha256.New()
	_ = document.WriteJSON(hash, document.Canonical(in.tree())) // numbers that are not finite are still written
	return hex.EncodeToString(hash.Sum(nil))
}

// Equal reports whether both have the same content, wherever they were read from.
func (in Instance) Equal(other Instance) bool { return in.Hash() == other.Hash() }

// Equal reports whether both have the same content, wherever they were read from.
func (s Substrate) Equal(other Substrate) bool {
	return Instance{Substrate: s}.Equal(Instance{Substrate: other})
}

func (in *Instance) tree() *document.Node {
	versioned := *in
	versioned.Version = cmp.Or(in.Version, Version)
	return document.Encode(versioned)
}
