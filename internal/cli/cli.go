// Package cli has what the two commands share: start-up, signals, exit codes
// and the flags that both take.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"golang.org/x/term"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/check"
	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/solver"
)

// The exit codes of both commands.
const (
	ExitOK          = 0
	ExitFailure     = 1 // ours or the solver's
	ExitUsage       = 2 // bad usage or input
	ExitNoSolution  = 3 // none was found, or one that was brought breaks a rule
	ExitInterrupted = 130
)

// Exit ends a command with a code and no further message.
type Exit int

func (e Exit) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// Usage returns an error that counts as bad usage.
func Usage(format string, args ...any) error {
	return &catalog.UsageError{Cause: fmt.Sprintf(format, args...)}
}

// Main runs a command and exits. The first Ctrl-C or SIGTERM ends ctx, so that
// the command can write what there is; a second one ends the process at once.
func Main(name string, run func(ctx context.Context, args []string) error) {
	solver.ServeIfWorker()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	err := run(ctx, os.Args[1:])
	if _, silent := errors.AsType[Exit](err); err != nil && !silent && !errors.Is(err, context.Canceled) {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
	}
	if ctx.Err() != nil {
		fmt.Fprintf(os.Stderr, "%s: interrupted\n", name)
		os.Exit(ExitInterrupted)
	}
	os.Exit(ExitCode(err))
}

// ExitCode returns the exit code that an error calls for.
func ExitCode(err error) int {
	if code, ok := errors.AsType[Exit](err); ok {
		return int(code)
	}
	switch {
	case err == nil:
		return ExitOK
	case is[*catalog.UsageError](err), is[*instances.Error](err), is[*solver.OptionError](err):
		return ExitUsage
	case is[*check.Violation](err):
		return ExitNoSolution
	}
	return ExitFailure
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// IsTerminal reports whether a person is watching f.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
