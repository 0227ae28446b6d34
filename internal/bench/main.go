// Command bench measures the ratios in docs/performance.md, one run at a time,
// and prints them as Markdown. See make bench BENCH=--help.
package main

import (
	"context"
	"slices"
	"time"

	"github.com/holdfast/holdfast/internal/cli"
	"github.com/holdfast/holdfast/solver"
)

const help = `
Measures exact, improve and the published models side by side, on generated instances or on those in the given folders;
then model building against Pyomo and linopy, and a study on one core and on two.

Usage:
  make bench BENCH="[flags] [FOLDER...]"`

type settings struct {
	seeds, firstSeed, modelSeeds int
	limit                        time.Duration
	only                         []string
	python                       string
}

func main() { cli.Main("bench", run) }

func run(ctx context.Context, args []string) error {
	var s settings
	flags := cli.NewFlags("bench", help)
	parts := flags.StringSlice("parts", []string{"methods", "build", "cores"}, "what to measure")
	flags.StringSliceVar(&s.only, "only", nil, "measure only these problems")
	flags.IntVar(&s.seeds, "seeds", 20, "instances of each scenario")
	flags.IntVar(&s.firstSeed, "first-seed", 9001, "the first of their seeds; tune on others")
	flags.IntVar(&s.modelSeeds, "model-seeds", 5, "how many of them the published model is run on too")
	flags.DurationVar(&s.limit, "time-limit", time.Minute, "limit of every run")
	flags.StringVar(&s.python, "python", "python3", "a Python that has Pyomo and linopy")
	if err := flags.Parse(args); err != nil {
		return err
	}
	pool := solver.NewPool()
	defer pool.Close()
	if flags.NArg() > 0 {
		scenarios, err := fromFolders(flags.Args())
		if err != nil {
			return err
		}
		return measureMethods(ctx, pool, s, scenarios)
	}
	for _, part := range *parts {
		var err error
		switch part {
		case "methods":
			err = measureMethods(ctx, pool, s, generated(s))
		case "build":
			err = measureBuilding(ctx, s)
		case "cores":
			err = measureCores(ctx)
		default:
			err = cli.Usage("--parts %s: want methods, build or cores", part)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s settings) wants(problem string) bool {
	return len(s.only) == 0 || slices.Contains(s.only, problem)
}
