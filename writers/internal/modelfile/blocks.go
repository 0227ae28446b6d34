package modelfile

import (
	"runtime"
	"sync"
)

const (
	// blockWeight is about how many names go into a block, and blockBuffer how much text waits for its turn.
	blockWeight = 8 << 10
	blockBuffer = 1 << 20
	mostWorkers = 4
)

// Blocks divides count items into ranges by their weights, formats several ranges
// at once, and writes them in order. The ranges do not depend on the number of
// cores. The output must be at the start of a line, and write must end its last.
func (o *Output) Blocks(count int, weight func(i int) int, write func(part *Output, from, to int)) {
	starts, sum := []int{0}, 0
	for i := range count {
		if sum += weight(i); sum >= blockWeight || i == count-1 {
			starts, sum = append(starts, i+1), 0
		}
	}
	blocks := len(starts) - 1
	workers := min(runtime.GOMAXPROCS(0), mostWorkers, blocks)
	if workers <= 1 {
		for b := range blocks {
			write(o, starts[b], starts[b+1])
		}
		return
	}
	_ = o.Flush() // the error is kept
	turns := make([]turn, workers)
	for w := range turns {
		turns[w] = turn{out: o, granted: make(chan struct{}, 1)}
	}
	turns[0].granted <- struct{}{}
	var group sync.WaitGroup
	for w := range turns {
		group.Go(func() {
			part := &Output{w: &turns[w], flushAt: blockBuffer}
			for b := w; b < blocks; b += workers {
				write(part, starts[b], starts[b+1])
				_ = part.Flush() // a turn keeps its error in o
				turns[w].held = false
				turns[(w+1)%workers].granted <- struct{}{}
			}
		})
	}
	group.Wait()
}

// turn writes to an Output's writer once the blocks before its own are written.
type turn struct {
	out     *Output
	granted chan struct{}
	held    bool
}

func (t *turn) Write(text []byte) (int, error) {
	if !t.held {
		<-t.granted
		t.held = true
	}
	if t.out.err == nil {
		_, t.out.err = t.out.w.Write(text)
	}
	return len(text), nil
}
