//go:build unix

package atomicfile

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writing(text string, then error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, then)
	}
}

func content(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func TestFailureKeepsTheOldFileAndLeavesNothing(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "f"), errors.New("failed")
	check(t, Write(path, writing("old", nil)))
	check(t, CheckWritable(path+"2"))
	if err := Write(path, writing(strings.Repeat("new", 1e5), failure)); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 || content(t, path) != "old" {
		t.Errorf("the folder holds %v", files)
	}
}

func TestLinksAndPermissionsStay(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Symlink("target", "link"))
	check(t, Write("link", writing("first", nil)))
	check(t, os.Chmod("target", 0o640))
	check(t, Write("link", writing("second", nil)))
	info, err := os.Stat("target")
	check(t, err)
	if to, _ := os.Readlink("link"); to != "target" || content(t, "target") != "second" || info.Mode().Perm() != 0o640 {
		t.Errorf("the link leads to %q, which has mode %v", to, info.Mode())
	}
}

func TestGzip(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, Write("a.gz", writing("text", nil)))
	check(t, Write("b.gz", writing("text", nil)))
	r, err := gzip.NewReader(strings.NewReader(content(t, "a.gz")))
	check(t, err)
	if text, _ := io.ReadAll(r); string(text) != "text" || content(t, "a.gz") != content(t, "b.gz") {
		t.Errorf("got %q, or two different files", text)
	}
}

func TestPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	check(t, syscall.Mkfifo(path, 0o600))
	check(t, CheckWritable(path)) // must not wait for a reader
	done := make(chan error)
	go func() { done <- Write(path, writing("text", nil)) }()
	reader, err := os.Open(path)
	check(t, err)
	if text, _ := io.ReadAll(reader); string(text) != "text" {
		t.Errorf("got %q", text)
	}
	check(t, errors.Join(<-done, reader.Close()))
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Symlink("loop", "loop"))
	for path, want := range map[string]string{"": "the name is empty", ".": "it is a folder", "no/f": "the folder no does not exist", "loop": "symbolic links"} {
		for _, err := range []error{CheckWritable(path), Write(path, writing("", nil))} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", path, err, want)
			}
		}
	}
}
