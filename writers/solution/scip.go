package solution

import "strings"

// readSCIP reads the nonzero variables, after a status line that only SCIP's shell writes:
//
//	solution status: optimal solution found
//	objective value:                     40
//	x                                     1 	(obj:40)
func (r *reader) readSCIP(line string) error {
	status, hasStatus := strings.CutPrefix(line, "solution status:")
	if status = strings.TrimSpace(status); hasStatus {
		var err error
		if line, err = r.need("the objective value"); err != nil {
			return err
		}
	}
	if line == "no solution available" || status == "unbounded" {
		return r.noSolution(status)
	}
	if !strings.HasPrefix(line, "objective value:") {
		return r.errorf("expected the objective value, found %s", quote(line))
	}
	for line, ok := r.next(); ok; line, ok = r.next() {
		fields := strings.Fields(line)
		if len(fields) < 2 || len(fields) > 2 && !strings.HasPrefix(fields[2], "(obj:") {
			return r.errorf("expected a variable and its value, found %s", quote(line))
		}
		if err := r.set(fields[0], fields[1]); err != nil {
			return err
		}
	}
	return r.checkLastLine()
}
