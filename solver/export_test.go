package solver

import "os"

// Workers returns the processes that the pool has started and not yet forgotten.
func (p *Pool) Workers() []*os.Process {
	p.mu.Lock()
	defer p.mu.Unlock()
	var processes []*os.Process
	for _, worker := range p.workers {
		processes = append(processes, worker.cmd.Process)
	}
	return processes
}
