package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/cli"
	"github.com/holdfast/holdfast/solver"
)

const setupHelp = `
Has pip put HiGHS and the named topologies into your cache folder. What is already there is kept.

Usage:
  solve setup [flags]

Examples:
  solve setup
  solve setup --highs-only`

func setupCommand(ctx context.Context, args []string) error {
	flags := cli.NewFlags("solve setup", setupHelp)
	highsOnly := flags.Bool("highs-only", false, "leave out the named topologies")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return cli.Usage("setup takes no arguments")
	}
	path, err := solver.Setup(ctx, os.Stderr)
	if err == nil {
		fmt.Printf("HiGHS is at %s\n", path)
	}
	if *highsOnly {
		return err
	}
	return errors.Join(err, instances.SetupTopologies(ctx, os.Stderr))
}
