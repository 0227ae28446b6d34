package main

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/holdfast/holdfast/internal/cli"
)

// progress shows the runs that are done and the time left, on a terminal.
type progress struct {
	journal     string
	quiet       bool
	done, total int
	reused      int // they take no time, so the bar leaves them out
	started     bool
	bar         *progressbar.ProgressBar
}

func (p *progress) update(done, total int) {
	if p.done, p.total = done, total; !p.started {
		p.start()
	} else if p.bar != nil {
		_ = p.bar.Set(done - p.reused) // a bar that cannot be drawn stops nothing
	}
}

func (p *progress) start() {
	p.started, p.reused = true, p.done
	if p.reused > 0 && !p.quiet && p.journal != "" {
		fmt.Fprintf(os.Stderr, "compare: resuming: %d of %d runs are in %s\n", p.reused, p.total, p.journal)
	}
	if p.quiet || p.done == p.total || !cli.IsTerminal(os.Stderr) {
		return
	}
	p.bar = progressbar.NewOptions(p.total-p.reused,
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription("runs"), progressbar.OptionShowCount(),
		progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(true), progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) warn(message string) {
	p.clear()
	fmt.Fprintln(os.Stderr, "compare: warning:", message)
}
