package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/internal/atomicfile"
	"github.com/holdfast/holdfast/internal/cli"
	"github.com/holdfast/holdfast/internal/plural"
)

const generateHelp = `
Makes an instance with the settings of a problem's publication, on your topology or a random one. What the topology
states (capacities, costs, lengths) is kept. "solve list PROBLEM" shows the settings.

Usage:
  solve generate PROBLEM [flags]

Examples:
  solve generate covine --seed 1 -o instance.json
  solve generate covine --topology sndlib/germany50 --set virtual_nodes=8 --set failures=2 -o instance.yaml`

func generateCommand(_ context.Context, args []string) error {
	flags := cli.NewFlags("solve generate", generateHelp)
	seed := flags.Int("seed", 0, "seed of the random choices")
	set := flags.Assignments("`key=value`: set a generator setting or a parameter of the problem")
	output := flags.StringP("output", "o", "-", "write to `FILE`.json, .yaml or .xlsx; - is JSON on standard output")
	reading := flags.Reading()
	if err := flags.Parse(args); err != nil {
		return err
	}
	switch {
	case flags.NArg() != 1:
		return cli.Usage("generate takes one problem; see `solve list` and `solve generate --help`")
	case len(reading.Requests) > 0 || len(reading.Locations) > 0 || reading.Demands:
		return cli.Usage("generate makes its own requests; `solve convert` takes them from files")
	}
	problem, err := catalog.Lookup(flags.Arg(0))
	if err != nil {
		return err
	}
	write, err := instanceWriter(*output, reading.Topology)
	if err != nil {
		return err
	}
	var topology *instances.Substrate
	if reading.Topology != "" {
		if topology, err = instances.LoadTopology(reading.Topology, *reading); err != nil {
			return err
		}
	}
	stream, err := problem.Generate(topology, *seed, *set)
	if err != nil {
		return err
	}
	if _, err := catalog.Prepare(stream.Instance, catalog.Overrides{}); err != nil {
		return err
	}
	return write(stream.Instance)
}

const convertHelp = `
Converts an instance between JSON, YAML and a workbook, with no loss. A bare topology, in any format that Holdfast
reads, gives an instance with only its substrate.

Usage:
  solve convert IN OUT.json|.yaml|.xlsx [flags]      OUT may be - for JSON on standard output

Examples:
  solve convert example:covine instance.xlsx
  solve convert sndlib/germany50 germany50.yaml`

func convertCommand(_ context.Context, args []string) error {
	flags := cli.NewFlags("solve convert", convertHelp)
	problem := flags.String("problem", "", "set the instance's `problem`")
	set := flags.Assignments("`key=value`: set a parameter of the problem")
	reading := flags.Reading()
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() != 2 {
		return cli.Usage("convert takes an input and an output; see `solve convert --help`")
	}
	write, err := instanceWriter(flags.Arg(1), flags.Arg(0), reading.Topology)
	if err != nil {
		return err
	}
	in, err := instances.Load(flags.Arg(0), *reading)
	if err != nil {
		return err
	}
	if *problem != "" {
		if _, err := catalog.Lookup(*problem); err != nil {
			return err
		}
		in.Problem = *problem
	}
	in.Params = in.Params.Merge(*set)
	if _, _, err := in.Build(); err != nil {
		return err
	}
	return write(in)
}

// instanceWriter refuses an output that cannot be used, or returns the way to write to it.
func instanceWriter(path string, inputs ...string) (func(*instances.Instance) error, error) {
	if path == "-" {
		return func(in *instances.Instance) error { return in.Write(os.Stdout, instances.JSON) }, nil
	}
	format, err := instances.FormatOf(path)
	if err != nil {
		return nil, err
	}
	return func(in *instances.Instance) error {
		if err := atomicfile.Write(path, func(w io.Writer) error { return in.Write(w, format) }); err != nil {
			return err
		}
		fmt.Printf("wrote %s: %s\n", path, sizeOf(in))
		return nil
	}, cli.CheckOutputs([]string{path}, inputs...)
}

func sizeOf(in *instances.Instance) string {
	return fmt.Sprintf("%s, %s, %s",
		plural.Count(len(in.Substrate.Nodes), "node"), plural.Count(len(in.Substrate.Links), "link"), plural.Count(len(in.Requests), "request"))
}
