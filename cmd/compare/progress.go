package main

import (
	"fmt"
	"os"
	"sync"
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
	mu          sync.Mutex
}

func (p *progress) update(done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.done, p.total = done, total; !p.started {
		p.start()
	}
}

// draw redraws the bar, so that its clock moves during a long run, until the bar is gone.
func (p *progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Set(p.done - p.reused) // a bar that cannot be drawn stops nothing
		time.AfterFunc(250*time.Millisecond, p.draw)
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
		progressbar.OptionClearOnFinish())
	go p.draw()
}

func (p *progress) finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_, p.bar = p.bar.Clear(), nil
	}
}

func (p *progress) warn(message string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	fmt.Fprintln(os.Stderr, "compare: warning:", message)
}
