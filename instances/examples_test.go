package instances

import (
	"bytes"
	"testing"
)

func TestExamplesBuildAndConvert(t *testing.T) {
	for _, name := range Examples() {
		in, err := Load("example:"+name, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, requests, err := in.Build(); err != nil || len(requests) == 0 {
			t.Fatalf("%s: %d requests, error %v", name, len(requests), err)
		}
		for _, format := range []Format{JSON, YAML, XLSX} {
			var out bytes.Buffer
			if err := in.Write(&out, format); err != nil {
				t.Fatal(err)
			}
			if back, err := Parse(name, out.Bytes(), Options{}); err != nil || back.Hash() != in.Hash() {
				t.Errorf("%s changed in format %d: error %v", name, format, err)
			}
		}
	}
}
