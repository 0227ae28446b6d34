// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"bufio"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write gives path the bytes that write produces, gzipped if path ends in
// ".gz". If anything fails, an earlier file stays as it was. A symbolic link is
// followed, an earlier file's permissions are kept, and a device or a pipe is
// written in place. An error from write is returned as it is.
func Write(path string, write func(io.Writer) error) error {
	if stream := standardStream(path); stream != nil {
		return fill(stream, path, write)
	}
	target, old, err := resolve(path)
	if err != nil {
		return failure(path, err)
	}
	if old != nil && !old.Mode().IsRegular() {
		return writeInPlace(path, write)
	}
	temp, err := createBeside(target)
	if err != nil {
		return failure(path, err)
	}
	defer discard(temp)
	if old != nil {
		_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := fill(temp, path, write); err != nil {
		return err
	}
	if err := errors.Join(temp.Sync(), temp.Close()); err != nil {
		return failure(path, err)
	}
	return failure(path, os.Rename(temp.Name(), target))
}

// CheckWritable reports why [Write] would refuse path. It leaves nothing behind.
func CheckWritable(path string) error {
	if standardStream(path) != nil {
		return nil
	}
	target, old, err := resolve(path)
	if err != nil || old != nil && !old.Mode().IsRegular() {
		return failure(path, err)
	}
	temp, err := createBeside(target)
	if err == nil {
		discard(temp)
	}
	return failure(path, err)
}

// standardStream keeps output to a redirected stream from replacing the file
// that the shell opened for it.
func standardStream(path string) *os.File {
	switch path {
	case "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1":
		return os.Stdout
	case "/dev/stderr", "/dev/fd/2", "/proc/self/fd/2":
		return os.Stderr
	}
	return nil
}

// resolve returns the name that symbolic links lead to, and what is there now, if anything.
func resolve(path string) (target string, old fs.FileInfo, err error) {
	if path == "" {
		return "", nil, errors.New("the name is empty")
	}
	old, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return "", nil, err
	case old.IsDir():
		return "", nil, errors.New("it is a folder")
	case !old.Mode().IsRegular():
		return path, old, nil
	default:
		// Renaming would get round a read-only file, so try the file itself.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return "", nil, err
		}
		_ = file.Close()
	}
	// Stat has already refused a loop of links.
	for target = path; ; {
		next, err := os.Readlink(target)
		if err != nil {
			return target, old, nil
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(target)
			next = folder + next // Join would resolve ".." without following links
		}
		target = next
	}
}

func createBeside(target string) (*os.File, error) {
	folder, _ := filepath.Split(target)
	file, err := os.OpenFile(folder+".holdfast-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the folder %s does not exist", filepath.Clean(folder))
	}
	return file, err
}

// discard removes a temporary file, unless it has been renamed.
func discard(temp *os.File) {
	_ = temp.Close()
	_ = os.Remove(temp.Name())
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return failure(path, err)
	}
	if err := fill(file, path, write); err != nil {
		_ = file.Close()
		return err
	}
	return failure(path, file.Close())
}

func fill(file *os.File, path string, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(namedWriter{file, path}, 1<<16)
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		zipped := gzip.NewWriter(buffer) // its header holds no name or time
		if err := write(zipped); err != nil {
			return err
		}
		if err := zipped.Close(); err != nil {
			return err
		}
	} else if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// namedWriter reports errors under the user's name for the file, not the temporary one.
type namedWriter struct {
	file *os.File
	path string
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	return n, failure(w.path, err)
}

func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
