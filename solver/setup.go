package solver

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/holdfast/holdfast/internal/wheel"
)

const pinnedVersion = "1.15.1"

// requirement pins the wheels of highsbox, a build of HiGHS: macOS on x86-64 and ARM, Linux on ARM and
// x86-64, and Windows on x86-64.
const requirement = "highsbox==" + pinnedVersion +
	" --hash=sha256:bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500" +
	" --hash=sha256:69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318" +
	" --hash=sha256:d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3" +
	" --hash=sha256:17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28" +
	" --hash=sha256:03f230716dca09dc1cb36454887f6f24df3d4459f9a5668ca71bcb1d603106e7\n"

// Setup installs HiGHS in the user's cache folder, unless it is there already, and returns the path of
// the library. The highs program goes to ../bin from there, and its licence to ../share/doc. Setup has
// pip fetch a wheel that is pinned by hash, tells log (which may be nil) what it does, and installs all
// or nothing. Several may run at once.
func Setup(ctx context.Context, log io.Writer) (path string, err error) {
	root, err := installFolder()
	if err != nil {
		return "", fmt.Errorf("installing HiGHS: %w", err)
	}
	path = filepath.Join(libraryFolderIn(root), libraryNames()[0])
	if installed(root) {
		return path, nil
	}
	if log != nil {
		_, _ = fmt.Fprintf(log, "Fetching HiGHS %s with pip into %s\n", pinnedVersion, root)
	}
	if err := install(ctx, root); err != nil {
		return "", fmt.Errorf("installing HiGHS: %w", err)
	}
	if _, err := loadFile(path); err != nil {
		return "", fmt.Errorf("HiGHS was installed at %s, but cannot be loaded: %w", path, err)
	}
	return path, nil
}

func installFolder() (string, error) {
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "holdfast", "highs-"+pinnedVersion), err
}

func installed(root string) bool {
	if _, err := exec.LookPath(filepath.Join(root, "bin", "highs")); err != nil {
		return false
	}
	_, err := loadFile(filepath.Join(libraryFolderIn(root), libraryNames()[0]))
	return err == nil
}

func install(ctx context.Context, root string) error {
	if err := os.MkdirAll(filepath.Dir(root), 0o755); err != nil {
		return err
	}
	work, err := os.MkdirTemp(filepath.Dir(root), "setup-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work) //nolint:errcheck // leftovers do no harm
	wheel, err := downloadWheel(ctx, work)
	if err != nil {
		return err
	}
	unpacked := filepath.Join(work, "highs")
	if err := unpackWheel(wheel, unpacked); err != nil {
		return err
	}
	if os.Rename(unpacked, root) == nil || installed(root) { // another Setup may have come first
		return nil
	}
	if err := os.Rename(root, filepath.Join(work, "damaged")); err != nil {
		return err
	}
	return os.Rename(unpacked, root)
}

func downloadWheel(ctx context.Context, folder string) (string, error) {
	path, err := wheel.Download(ctx, requirement, folder)
	if err != nil && ctx.Err() == nil {
		return "", fmt.Errorf("%w\nOr install HiGHS another way, and point %s at %s", err, libraryVariable, libraryNames()[0])
	}
	return path, err
}

// unpackWheel copies the program, the shared libraries and the licence notices out of the wheel.
func unpackWheel(wheel, root string) error {
	archive, err := zip.OpenReader(wheel)
	if err != nil {
		return err
	}
	defer archive.Close() //nolint:errcheck // only read
	for _, file := range archive.File {
		_, name, _ := strings.Cut(file.Name, "/highs_dist/")
		folder := path.Dir(name)
		binary := folder == "bin" || folder == "lib" && path.Ext(name) != ".lib"
		if !filepath.IsLocal(name) || file.FileInfo().IsDir() || !binary && !strings.HasPrefix(name, "share/doc/") {
			continue
		}
		mode := os.FileMode(0o644)
		if binary {
			mode = 0o755
		}
		if err := extract(file, filepath.Join(root, filepath.FromSlash(name)), mode); err != nil {
			return err
		}
	}
	if runtime.GOOS == "linux" {
		return os.Symlink("lib", filepath.Join(root, "lib64")) // where the program looks for the library
	}
	return nil
}

func extract(file *zip.File, target string, mode os.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}
	in, err := file.Open()
	if err != nil {
		return err
	}
	out, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return errors.Join(err, in.Close())
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Sync(), out.Close(), in.Close())
}
