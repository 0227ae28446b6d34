package acceptance

import (
	"os"
	"testing"

	"golang.org/x/tools/go/packages"
)

// TestOtherSystemsTypeCheck finds what would stop `make cross`, in a tenth of its time.
func TestOtherSystemsTypeCheck(t *testing.T) {
	for _, system := range [][2]string{{"darwin", "arm64"}, {"windows", "amd64"}} {
		t.Run(system[0], func(t *testing.T) {
			commands, err := packages.Load(&packages.Config{
				Mode: packages.LoadAllSyntax, Dir: "../..",
				Env: append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system[0], "GOARCH="+system[1]),
			}, "./cmd/...")
			if err != nil || len(commands) == 0 {
				t.Fatalf("%d commands: %v", len(commands), err)
			}
			for p := range packages.Postorder(commands) {
				for _, err := range p.Errors {
					t.Error(err)
				}
			}
		})
	}
}
