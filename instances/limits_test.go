package instances

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/internal/document"
)

func TestLimits(t *testing.T) {
	laughs := "params:\n  a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 30; i++ {
		laughs += fmt.Sprintf("  a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	must(archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 30}))(t)
	must(0, archive.Close())(t)

	const deep = "nested more than 64 levels deep"
	for _, c := range [][3]string{
		{"f.json", strings.Repeat("[", 1e6), deep},
		{"f.yaml", "params: " + strings.Repeat("[", 1e6), deep},
		{"f.yaml", "params: " + strings.Repeat("[", 100) + strings.Repeat("]", 100), deep},
		{"f.gml", "graph [" + strings.Repeat(" a [", 1e6), deep},
		{"f.xml", strings.Repeat("<a>", 1e6), deep},
		{"f.yaml", laughs, "aliases stand for more than 5000000 values"},
		{"f.yaml", "params: &p {a: *p}", "is inside the value that it stands for"},
		{"f.yaml", "params: {}" + strings.Repeat(" ", document.MaxYAMLBytes), "the limit for YAML"},
		{"f.xlsx", bomb.String(), "more than 256 MiB when unzipped"},
	} {
		_, err := Parse(c[0], []byte(c[1]), Options{})
		checkError(t, err, c[2])
	}

	huge := must(os.Create(filepath.Join(t.TempDir(), "huge.json")))(t)
	must(0, errors.Join(huge.Truncate(document.MaxBytes+1), huge.Close()))(t)
	_, err := Load(huge.Name(), Options{})
	checkError(t, err, "more than 256 MiB")
}

// FuzzParse holds every reader to this: an *Error, or an instance that converts without loss.
func FuzzParse(f *testing.F) {
	for _, s := range samples(f) {
		f.Add(s.data)
	}
	for _, format := range []Format{JSON, YAML} {
		f.Add(written(f, fullInstance(f), format))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if root, _, err := recognise("fuzz", data, Options{}); err == nil && (root.Get("substrate").Value() != "" || root.Get("substrate").Get("file") != nil) {
			t.Skip("it would read another file")
		}
		in, err := Parse("fuzz", data, Options{})
		if err == nil {
			_, _, err = in.Build()
		}
		if err == nil {
			err = in.Write(new(bytes.Buffer), JSON) // a parameter may be NaN
		}
		if err != nil {
			checkError(t, err, "fuzz")
			return
		}
		checkRoundTrips(t, in, JSON, YAML)
	})
}
