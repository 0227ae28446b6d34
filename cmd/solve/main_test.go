package main

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/holdfast/holdfast/solver"
)

func TestMain(m *testing.M) {
	solver.ServeIfWorker()
	testscript.Main(m, map[string]func(){"solve": main})
}

func TestScripts(t *testing.T) {
	library, noHiGHS := solver.Locate()
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(e *testscript.Env) error {
			e.Setenv("HIGHS_LIB", library)
			e.Values[scriptKey{}] = e.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"highs": func(ts *testscript.TestScript, _ bool, _ []string) { missing(ts, noHiGHS) },
			"need": func(ts *testscript.TestScript, _ bool, args []string) {
				_, err := exec.LookPath(args[0])
				missing(ts, err)
			},
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				if code := exitCode(ts.Exec(args[1], args[2:]...)); strconv.Itoa(code) != args[0] {
					ts.Fatalf("exit code %d, want %s", code, args[0])
				}
			},
		},
	})
}

func exitCode(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

type scriptKey struct{}

// missing ends a script that lacks a tool: with a failure in CI, and with a skip elsewhere.
func missing(ts *testscript.TestScript, err error) {
	if err != nil && os.Getenv("CI") == "true" {
		ts.Fatalf("%v", err)
	} else if t, ok := ts.Value(scriptKey{}).(testscript.T); ok && err != nil {
		t.Skip(err)
	}
}
