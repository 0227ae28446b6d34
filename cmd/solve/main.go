// Command solve embeds the requests of one instance, and exports, checks,
// generates and converts instances. See solve --help.
package main

import (
	"context"

	"github.com/holdfast/holdfast/internal/cli"
)

func main() { cli.Main("solve", run) }

var subcommands = map[string]func(context.Context, []string) error{
	"check": checkCommand, "generate": generateCommand, "convert": convertCommand, "list": listCommand, "setup": setupCommand,
}

func run(ctx context.Context, args []string) error {
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:], "--help")
	}
	if len(args) > 0 && subcommands[args[0]] != nil {
		return subcommands[args[0]](ctx, args[1:])
	}
	return solveCommand(ctx, args)
}
