package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"
)

const coresStudy = `
problem: covine
methods: [exact, improve, covine-ilp, covine-fast]
seeds: 200
set: {nodes: 30, virtual_nodes: 5}
`

// measureCores times one study as bin/compare runs it on one core and on two.
func measureCores(ctx context.Context) error {
	folder, err := os.MkdirTemp("", "holdfast-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	study := filepath.Join(folder, "study.yaml")
	if err := os.WriteFile(study, []byte(coresStudy), 0o644); err != nil {
		return err
	}
	var seconds [2]float64
	for i := range seconds {
		jobs := strconv.Itoa(i + 1)
		cmd := exec.CommandContext(ctx, filepath.Join("bin", "compare"), study, "--jobs", jobs, "-o", filepath.Join(folder, jobs+".xlsx"))
		cmd.Env = append(os.Environ(), "GOMAXPROCS="+jobs)
		start := time.Now()
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("compare: %w\n%s", err, out)
		}
		seconds[i] = time.Since(start).Seconds()
	}
	fmt.Printf("A study of 800 runs takes %.1f s on one core and %.1f s on two: %.2f×.\n", seconds[0], seconds[1], seconds[0]/seconds[1])
	return nil
}
