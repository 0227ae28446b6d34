package catalog

import (
	"fmt"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/document"
)

// ParseResults reads a result file. Nothing in it is to be trusted before
// [Case.Recheck]. name is for messages.
func ParseResults(name string, data []byte) (*Results, error) {
	var r Results
	if err := document.Decode(name, data, &r); err != nil {
		return nil, err
	}
	if r.Version != ResultsVersion {
		cause := fmt.Sprintf("this release reads results of version %d, not %d", ResultsVersion, r.Version)
		return nil, &instances.Error{File: name, Place: "version", Cause: cause}
	}
	return &r, nil
}
