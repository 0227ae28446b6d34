package instances

import (
	"embed"
	"io/fs"
	"path"
	"strings"

	"github.com/holdfast/holdfast/internal/suggest"
)

const examplePrefix = "example:"

//go:embed examples
var examples embed.FS

// Examples lists the built-in instances, which [Load] reads as "example:NAME".
func Examples() []string {
	var names []string
	files, _ := fs.ReadDir(examples, "examples") // the folder is embedded
	for _, file := range files {
		if extension := path.Ext(file.Name()); extension == ".json" || extension == ".yaml" {
			names = append(names, strings.TrimSuffix(file.Name(), extension))
		}
	}
	return names
}

func readExample(name string) ([]byte, error) {
	for _, extension := range []string{".yaml", ".json"} {
		if data, err := examples.ReadFile("examples/" + name + extension); err == nil {
			return data, nil
		}
	}
	return nil, &Error{File: examplePrefix + name, Cause: "no such example" + suggest.Hint(name, Examples())}
}
