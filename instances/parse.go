package instances

import (
	"github.com/holdfast/holdfast/internal/document"
)

func parse(name string, data []byte, o Options) (*Instance, error) {
	data, err := unzip(name, data)
	if err != nil {
		return nil, err
	}
	text, err := document.Text(name, data, o.Encoding)
	if err != nil {
		return nil, err
	}
	root, err := document.Parse(name, text)
	if err != nil {
		return nil, err
	}
	return decodeInstance(name, root)
}

func decodeInstance(name string, root *document.Node) (*Instance, error) {
	// A later version may have fields that this one would call unknown.
	if version := root.Get("version"); version.Value() != "" {
		if v, err := version.Float(); err == nil && v != Version {
			return nil, version.Place.Errorf("%s", unknownVersion(version.Text))
		}
	}
	in := &Instance{Version: Version, name: name, requests: root.Get("requests")}
	if err := document.DecodeNode(root.Filter(func(key string) bool { return key != "$schema" }), in); err != nil {
		return nil, err
	}
	in.Substrate.source = root.Get("substrate")
	return in, nil
}
