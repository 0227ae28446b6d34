package study

import (
	"embed"
	"strings"

	"github.com/holdfast/holdfast/internal/document"
)

//go:embed presets/*.yaml
var presetFiles embed.FS

// Preset is a built-in study, after the experiments of a publication.
type Preset struct {
	Name, Title string
	Text        string // the study file
}

// Presets lists them by name.
func Presets() []Preset {
	var list []Preset
	for _, name := range presetNames() {
		text, _ := presetText(name)
		root, _ := document.ParseYAML(&document.Source{File: name}, text) // Load reports a fault
		list = append(list, Preset{Name: name, Title: root.Get("title").Value(), Text: text})
	}
	return list
}

func presetNames() []string {
	entries, _ := presetFiles.ReadDir("presets") // embedded, so it is there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".yaml")
	}
	return names
}

func presetText(name string) (string, bool) {
	data, err := presetFiles.ReadFile("presets/" + name + ".yaml")
	return string(data), err == nil
}
