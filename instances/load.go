package instances

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/holdfast/holdfast/internal/document"
)

// Load reads an instance from a path, from standard input for "-", or from the
// built-in "example:NAME". A topology's file or name gives an instance with only
// its substrate. The format is told from the content. Load checks each value by
// itself; [Instance.Build] checks how they fit together.
func Load(name string, o Options) (*Instance, error) {
	if isRandomName(name) && !exists(name) {
		substrate, err := randomNamed(name)
		if err != nil {
			return nil, err
		}
		return complete(&Instance{Version: Version, Substrate: *substrate, name: name}, nil, o)
	}
	name, data, err := read(name, o)
	if err != nil {
		return nil, err
	}
	return Parse(name, data, o)
}

// LoadTopology returns the valid substrate of whatever [Load] reads: a topology
// file, an instance, a name such as "sndlib/germany50", or a seeded model such
// as "waxman:nodes=50,seed=1".
func LoadTopology(nameOrPath string, o Options) (*Substrate, error) {
	in, err := Load(nameOrPath, o.forSubstrate())
	if err != nil {
		return nil, err
	}
	if _, err := newBuilder(&in.Substrate, in.name); err != nil {
		return nil, err
	}
	return &in.Substrate, nil
}

func exists(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// read returns the bytes that a name stands for, and what messages call them.
func read(name string, o Options) (shown string, data []byte, err error) {
	switch example, isExample := strings.CutPrefix(name, examplePrefix); {
	case isExample:
		data, err = readExample(example)
	case name == "-":
		if name = "standard input"; o.Stdin == nil {
			o.Stdin = os.Stdin
		}
		data, err = readAll(name, o.Stdin)
	case isTopologyName(name) && !exists(name):
		data, err = readNamedTopology(name)
	default:
		data, err = readFile(name, o)
	}
	return name, data, err
}

func readFile(path string, o Options) ([]byte, error) {
	if o.Opened != nil {
		o.Opened(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer file.Close() //nolint:errcheck // only read
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, &Error{File: path, Cause: "this is a folder, not a file"}
	} else if err == nil && info.Size() > document.MaxBytes {
		return nil, tooLarge(path)
	}
	return readAll(path, file)
}

func readAll(name string, r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, document.MaxBytes+1))
	if err != nil {
		return nil, unreadable(name, err)
	}
	if len(data) > document.MaxBytes {
		return nil, tooLarge(name)
	}
	return data, nil
}

// unzip returns data itself unless it is gzipped.
func unzip(name string, data []byte) ([]byte, error) {
	if len(data) > document.MaxBytes {
		return nil, tooLarge(name)
	}
	if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, nil
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, unreadable(name, err)
	}
	return readAll(name, r)
}

func tooLarge(name string) error {
	return &Error{File: name, Cause: fmt.Sprintf("it holds more than %d MiB, which is the limit", document.MaxBytes>>20)}
}

func unreadable(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return &Error{File: name, Cause: "no such file"}
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return &Error{File: name, Cause: "cannot be read: " + err.Error()}
}
