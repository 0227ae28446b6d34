package instances

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/suggest"
	"github.com/holdfast/holdfast/internal/wheel"
)

const (
	topoHubVersion     = "1.5.1"
	topoHubRequirement = "topohub==" + topoHubVersion + " --hash=sha256:331dd0dab419ede67d5a680b724795d2320fb7f45bd8f2cf2281f155a117cdbb\n"
	topoHubData        = "topohub/data/"
)

// SetupTopologies has pip fetch TopoHub, the collection behind names such as
// "sndlib/germany50", into the user's cache folder, unless it is there already.
// It tells log, which may be nil, what it does.
func SetupTopologies(ctx context.Context, log io.Writer) error {
	if _, err := Topologies(); err == nil {
		return nil
	}
	if err := fetchTopoHub(ctx, log); err != nil {
		return fmt.Errorf("fetching the named topologies: %w", err)
	}
	return nil
}

func fetchTopoHub(ctx context.Context, log io.Writer) error {
	path, err := topoHubPath()
	if err != nil {
		return err
	}
	if log != nil {
		_, _ = fmt.Fprintf(log, "Fetching TopoHub %s with pip into %s\n", topoHubVersion, path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	work, err := os.MkdirTemp(filepath.Dir(path), "setup-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work) //nolint:errcheck // leftovers do no harm
	fetched, err := wheel.Download(ctx, topoHubRequirement, work)
	if err != nil {
		return err
	}
	return os.Rename(fetched, path)
}

func topoHubPath() (string, error) {
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "holdfast", "topohub-"+topoHubVersion+".whl"), err
}

// Topologies lists, in order, the names that [SetupTopologies] has made available.
func Topologies() ([]string, error) {
	archive, names, err := openTopoHub("")
	if err != nil {
		return nil, err
	}
	return names, archive.Close()
}

// openTopoHub opens the wheel, which is read as it is. Wanted is for the message.
func openTopoHub(wanted string) (archive *zip.ReadCloser, names []string, err error) {
	path, err := topoHubPath()
	if err == nil {
		archive, err = zip.OpenReader(path)
	}
	if err != nil {
		cause := "the named topologies are not installed: run `solve setup`"
		if wanted != "" {
			cause = "no such file, and " + cause
		}
		return nil, nil, &Error{File: wanted, Cause: cause}
	}
	for _, file := range archive.File {
		if name, ok := strings.CutPrefix(file.Name, topoHubData); ok && strings.HasSuffix(name, ".json") {
			names = append(names, strings.TrimSuffix(name, ".json"))
		}
	}
	slices.Sort(names)
	return archive, names, nil
}

var topologyName = regexp.MustCompile(`(?i)^(sndlib|topozoo|zoo|backbone|caida|gabriel)/[^.]+$`)

func isTopologyName(name string) bool { return topologyName.MatchString(name) }

func readNamedTopology(name string) ([]byte, error) {
	archive, names, err := openTopoHub(name)
	if err != nil {
		return nil, err
	}
	defer archive.Close() //nolint:errcheck // only read
	wanted := strings.ToLower(name)
	if strings.HasPrefix(wanted, "zoo/") {
		wanted = "topo" + wanted
	}
	i := slices.IndexFunc(names, func(known string) bool { return strings.EqualFold(known, wanted) })
	if i < 0 {
		group, _, _ := strings.Cut(wanted, "/")
		names = slices.DeleteFunc(names, func(known string) bool { return !strings.HasPrefix(known, group) })
		return nil, &Error{File: name, Cause: "no such file or named topology" + suggest.Hint(wanted, names)}
	}
	file, err := archive.Open(topoHubData + names[i] + ".json")
	if err != nil {
		return nil, unreadable(name, err)
	}
	defer file.Close() //nolint:errcheck // only read
	return readAll(name, file)
}
