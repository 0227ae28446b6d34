package instances

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"
)

// textFormats gives, for each format, what stands before the nodes, a node,
// what stands before the links, a link, and the end.
var textFormats = [][6]string{
	{"csv", "from,to,bandwidth\n", "", "", "%[2]s,%[3]s,%[1]d\n", ""},
	{"sndlib", "NODES (\n", "%s ( 1.5 2.5 )\n", ")\nLINKS (\n", "L%d ( %s %s ) 10 0 1 0 ( 40 3 )\n", ")\n"},
	{"gml", "graph [\n", "node [ id \"%s\" ]\n", "", "edge [ bw %d source \"%s\" target \"%s\" ]\n", "]\n"},
	{"graphml", "<graphml><graph>\n", "<node id='%s'/>\n", "", "<edge id='%d' source='%s' target='%s'/>\n", "</graph></graphml>\n"},
	{"node-link", `{"nodes": [{"id": "spare"}`, `, {"id": "%s"}`, `], "links": [["spare", "S0"]`, `, {"bw": %d, "source": "%s", "target": "%s"}`, "]}"},
}

// BenchmarkRead reads and builds 100,000 links, and reports the time and the
// bytes allocated as ratios to 10,000 links. Linear growth gives 10.
func BenchmarkRead(b *testing.B) {
	var sizes [2]*Substrate
	for i, links := range []int{10_000, 100_000} {
		sizes[i] = must(RandomTopology(rand.New(rand.NewPCG(1, 1)), links/4, links))(b)
	}
	run := func(name string, file func(*Substrate) []byte) {
		b.Run(name, func(b *testing.B) {
			small, large := file(sizes[0]), file(sizes[1])
			var seconds, allocated [2]float64
			for b.Loop() {
				for i, files := range [][][]byte{slices.Repeat([][]byte{small}, 10), {large}} {
					s, a := measureReading(b, files)
					seconds[i], allocated[i] = seconds[i]+s, allocated[i]+a
				}
			}
			b.ReportMetric(seconds[1]/float64(b.N)*1e9, "ns/op")
			b.ReportMetric(allocated[1]/float64(b.N)/1e6, "MB/op")
			b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
			b.ReportMetric(allocated[1]/allocated[0], "memory-ratio")
		})
	}
	for format, name := range []string{JSON: "json", YAML: "yaml", XLSX: "xlsx"} {
		run(name, func(s *Substrate) []byte { return written(b, &Instance{Substrate: *s}, Format(format)) })
	}
	for _, f := range textFormats {
		run(f[0], func(s *Substrate) []byte {
			out := bytes.NewBufferString(f[1])
			for i := 0; i < len(s.Nodes) && f[2] != ""; i++ {
				fmt.Fprintf(out, f[2], s.Nodes[i].ID)
			}
			out.WriteString(f[3])
			for i, l := range s.Links {
				fmt.Fprintf(out, f[4], i, l.From, l.To)
			}
			return append(out.Bytes(), f[5]...)
		})
	}
}

// measureReading returns the mean over the files.
func measureReading(b *testing.B, files [][]byte) (seconds, allocated float64) {
	b.Helper()
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	for _, data := range files {
		if _, _, err := must(Parse("bench", data, Options{}))(b).Build(); err != nil {
			b.Fatal(err)
		}
	}
	seconds = time.Since(start).Seconds()
	runtime.ReadMemStats(&after)
	return seconds / float64(len(files)), float64(after.TotalAlloc-before.TotalAlloc) / float64(len(files))
}
