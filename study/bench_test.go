package study_test

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/holdfast/holdfast/study"
)

// peakMemory returns the most memory, in MB, that the Go runtime held while work ran.
func peakMemory(work func()) float64 {
	debug.FreeOSMemory()
	done, peak := make(chan struct{}), make(chan uint64)
	go func() {
		samples, most := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}, uint64(0)
		for tick := time.Tick(10 * time.Millisecond); ; {
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
			select {
			case <-tick:
			case <-done:
				peak <- most
				return
			}
		}
	}()
	work()
	close(done)
	return float64(<-peak) / 1e6
}

// scale runs a study of 10,000 and of 100,000 to a workbook, and reports the time as a multiple of the first.
func scale(b *testing.B, text func(size int) string) {
	var first time.Duration
	for _, size := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			peak := peakMemory(func() {
				for b.Loop() {
					report, _ := run(b, load(b, text(size), study.Options{}), study.RunOptions{Jobs: 1})
					saved(b, report, "r.xlsx")
					if err := report.Close(); err != nil {
						b.Fatal(err)
					}
				}
			})
			each := b.Elapsed() / time.Duration(b.N)
			if first == 0 {
				first = each
			}
			b.ReportMetric(peak, "peak-MB")
			b.ReportMetric(float64(each)/float64(first), "x-first")
		})
	}
}

func BenchmarkSimulation(b *testing.B) {
	scale(b, func(size int) string {
		return fmt.Sprintf("{problem: covine, methods: [covine-fast], set: {nodes: 20, virtual_nodes: 3}, "+
			"online: {load: 50, holding: 168, arrivals: %d, failures: [link], link_mtbf: 2000}}", size)
	})
}

func BenchmarkWorkbook(b *testing.B) {
	scale(b, func(size int) string {
		return fmt.Sprintf("{problem: covine, methods: [covine-fast, {method: covine-fast, label: unprotected, set: {failures: 0}}], "+
			"reference: unprotected, seeds: %d, set: {virtual_nodes: 3, requests: 10}, sweep: {nodes: [10, 12, 14, 16, 18]}}", size/100)
	})
}
