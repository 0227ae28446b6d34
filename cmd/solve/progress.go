package main

import (
	"fmt"
	"math"
	"os"
	"sync"
	"time"

	"github.com/holdfast/holdfast/catalog"
	"github.com/holdfast/holdfast/internal/cli"
)

// progress shows a running solve on standard error: as one line that is
// redrawn on a terminal or, if verbose, as a line for each change.
type progress struct {
	task    string
	problem *catalog.Problem
	start   time.Time
	quit    chan struct{}
	drawing sync.WaitGroup

	mu               sync.Mutex
	objective, bound float64
}

func startProgress(task string, problem *catalog.Problem, verbose bool) *progress {
	p := &progress{task: shown(task), problem: problem, start: time.Now(), quit: make(chan struct{}), objective: math.NaN(), bound: math.NaN()}
	if verbose || cli.IsTerminal(os.Stderr) {
		p.drawing.Go(func() { p.draw(verbose) })
	}
	return p
}

func (p *progress) update(_ string, objective, bound float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if finite(objective) {
		p.objective = objective
	}
	if finite(bound) {
		p.bound = bound
	}
}

func finite(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }

func (p *progress) draw(verbose bool) {
	const clearLine = "\r\x1b[K"
	ticker := time.NewTicker(200 * time.Millisecond)
	defer ticker.Stop()
	for last := ""; ; {
		select {
		case <-p.quit:
			if !verbose && last != "" {
				fmt.Fprint(os.Stderr, clearLine)
			}
			return
		case <-ticker.C:
		}
		state := p.state()
		line := fmt.Sprintf("%s  %.1f s  %s", p.task, time.Since(p.start).Seconds(), state)
		if !verbose {
			fmt.Fprint(os.Stderr, clearLine, line)
		} else if state != last {
			fmt.Fprintln(os.Stderr, line)
		}
		last = state
	}
}

func (p *progress) state() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	state := "no solution yet"
	if finite(p.objective) {
		state = "incumbent " + number(p.objective)
	}
	if finite(p.bound) {
		state += "  bound " + number(p.bound)
	}
	if finite(p.objective) && finite(p.bound) && givesShare(p.problem, p.bound) {
		state += fmt.Sprintf("  gap %.2f %%", 100*max(0, p.problem.Gap(p.objective, p.bound)))
	}
	return state
}

func (p *progress) stop() {
	close(p.quit)
	p.drawing.Wait()
}
