package solver

import (
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"github.com/holdfast/holdfast/solver/internal/highs"
)

// workerVariable marks a process as a worker, and holds the path of the library for it to load.
const workerVariable = "HOLDFAST_HIGHS_WORKER"

// canServe records that this program calls ServeIfWorker, so that a copy of it can be a worker.
var canServe atomic.Bool

// request goes to a worker's standard input. One without a job cancels the latest job.
type request struct {
	Job      *highs.Job
	Deadline time.Time
}

// reply comes from a worker's standard output. A job gets any number of events, and then its outcome.
type reply struct {
	Kind    replyKind
	Outcome highs.Outcome // only Values for an incumbent, only Bound for a bound
	Text    string        // the log, or an outcome's error
}

type replyKind int

const (
	replyOutcome replyKind = iota
	replyIncumbent
	replyBound
	replyLog
)

func (r reply) deliver(events highs.Events) {
	switch r.Kind {
	case replyIncumbent:
		events.Incumbent(r.Outcome.Values)
	case replyBound:
		events.Bound(r.Outcome.Bound)
	default:
		events.Log(r.Text)
	}
}

// ServeIfWorker returns at once, unless a Pool started this process: then it solves the pool's models
// and never returns. A program that uses a Pool calls it first in main, or in TestMain.
func ServeIfWorker() {
	canServe.Store(true)
	if library := os.Getenv(workerVariable); library != "" {
		fmt.Fprintln(os.Stderr, serve(library))
		os.Exit(1)
	}
}

// serve returns only if the worker cannot start.
func serve(library string) error {
	signal.Ignore(os.Interrupt)
	stdout, err := reserveStdout()
	if err != nil {
		return err
	}
	lib, err := highs.Load(library)
	if err != nil {
		return err
	}
	parent := parentLink{gob.NewEncoder(stdout)}
	decoder := gob.NewDecoder(os.Stdin)
	cancel := func() {}
	for {
		var next request
		if decoder.Decode(&next) != nil {
			os.Exit(0) // the pipe closes when the parent ends, however it ends
		}
		cancel()
		if next.Job != nil {
			cancel = parent.startJob(lib, next)
		}
	}
}

// parentLink is the worker's end of its replies.
type parentLink struct{ encoder *gob.Encoder }

func (l parentLink) startJob(lib *highs.Library, next request) (cancel func()) {
	var ctx context.Context
	if next.Deadline.IsZero() {
		ctx, cancel = context.WithCancel(context.Background())
	} else {
		ctx, cancel = context.WithDeadline(context.Background(), next.Deadline)
	}
	go func() {
		out, err := lib.Run(ctx, next.Job, l)
		last := reply{Kind: replyOutcome, Outcome: out}
		if err != nil {
			last.Text = err.Error()
		}
		l.send(last)
	}()
	return cancel
}

func (l parentLink) send(next reply) {
	if l.encoder.Encode(next) != nil {
		os.Exit(0) // the parent is gone
	}
}

func (l parentLink) Incumbent(x []float64) {
	l.send(reply{Kind: replyIncumbent, Outcome: highs.Outcome{Values: x}})
}

func (l parentLink) Bound(bound float64) {
	l.send(reply{Kind: replyBound, Outcome: highs.Outcome{Bound: bound}})
}

func (l parentLink) Log(text string) { l.send(reply{Kind: replyLog, Text: text}) }
