package highs

import (
	"context"
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// Events receives what happens during a run, one call at a time.
type Events interface {
	// Incumbent is given each better solution of a MIP, and may keep it.
	Incumbent(x []float64)
	// Bound is given each better lower bound of a MIP.
	Bound(bound float64)
	// Log is given HiGHS's log, if the option output_flag is set.
	Log(text string)
}

// The kHighsCallback constants.
const (
	onLog              = 0
	onSimplexInterrupt = 1
	onIPMInterrupt     = 2
	onImprovement      = 4
	onMIPLogLine       = 5
	onMIPInterrupt     = 6
)

// watcher serves the callbacks of one run.
type watcher struct {
	lib     *Library
	ctx     context.Context //nolint:containedctx // C calls back with no way to pass it
	events  Events
	columns int

	mu       sync.Mutex
	bound    float64
	panicked any
}

// watchers maps the handle of each running instance to its *watcher.
var watchers sync.Map

// callback is made once, because a process has room for only so many.
var callback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind uintptr, message *byte, out unsafe.Pointer, interrupt *int32, h uintptr) uintptr {
		if w, ok := watchers.Load(handle(h)); ok {
			w.(*watcher).serve(int32(kind), message, out, interrupt)
		}
		return 0
	})
})

func (l *Library) watch(ctx context.Context, h handle, p *Problem, events Events) (w *watcher, stop func()) {
	w = &watcher{lib: l, ctx: ctx, events: events, columns: len(p.Cost), bound: math.Inf(-1)}
	watchers.Store(h, w)
	l.setCallback(h, callback(), uintptr(h))
	kinds := []int32{onLog, onImprovement, onMIPLogLine, onMIPInterrupt}
	if p.Integrality == nil {
		kinds = []int32{onLog, onSimplexInterrupt, onIPMInterrupt}
	}
	for _, kind := range kinds {
		l.startCallback(h, kind)
	}
	return w, func() { watchers.Delete(h) }
}

// serve handles one callback. interrupt is the first field of HighsCallbackDataIn.
func (w *watcher) serve(kind int32, message *byte, out unsafe.Pointer, interrupt *int32) {
	w.mu.Lock()
	defer w.mu.Unlock()
	defer func() { // a panic must not unwind through C++
		if cause := recover(); cause != nil {
			w.panicked = cause
		}
	}()
	switch kind {
	case onLog:
		w.events.Log(goString(message))
	case onImprovement:
		if x := w.lib.callbackItem(out, "mip_solution\x00"); x != nil {
			w.events.Incumbent(slices.Clone(unsafe.Slice(x, w.columns)))
		}
	case onMIPLogLine:
		w.readBound(out)
	default:
		if w.ctx.Err() != nil || w.panicked != nil {
			*interrupt = 1
		}
		if kind == onMIPInterrupt {
			w.readBound(out)
		}
	}
}

func (w *watcher) readBound(out unsafe.Pointer) {
	if bound := w.lib.callbackItem(out, "mip_dual_bound\x00"); bound != nil && *bound > w.bound && !math.IsInf(*bound, 1) {
		w.bound = *bound
		w.events.Bound(*bound)
	}
}

// repeatPanic raises, on the caller's stack, a panic that a callback caught.
func (w *watcher) repeatPanic() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.panicked != nil {
		panic(w.panicked)
	}
}

func goString(text *byte) string {
	length := 0
	for text != nil && *(*byte)(unsafe.Add(unsafe.Pointer(text), length)) != 0 {
		length++
	}
	return string(unsafe.Slice(text, length))
}
