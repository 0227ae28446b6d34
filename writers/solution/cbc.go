package solution

import (
	"strconv"
	"strings"
)

// readCBC reads a status line, and then index, name, value and reduced cost of each nonzero variable:
//
//	Optimal - objective value 40.00000000
//	      0 x                      1                      40
//
// "**" marks a value outside its bounds. With "printingOptions all" the rows come first, in the same form.
func (r *reader) readCBC(first string) error {
	status, _, _ := strings.Cut(first, " - objective value")
	if !hasPrefix(status, "Optimal", "Stopped on") || strings.Contains(status, "no integer solution") {
		return r.noSolution(status)
	}
	r.skipCBCRows()
	for line, ok := r.next(); ok; line, ok = r.next() {
		_, fields, valid := splitCBC(line)
		if !valid {
			return r.errorf("expected an index, a variable, its value and its cost, found %s", quote(line))
		}
		if err := r.set(fields[0], fields[1]); err != nil {
			return err
		}
	}
	return r.checkLastLine()
}

// skipCBCRows moves to the line where a full list of rows ends and the index starts again, if there is one.
func (r *reader) skipCBCRows() {
	ahead := *r
	for expected := 0; ; expected++ {
		before := ahead
		line, _ := ahead.next()
		index, _, valid := splitCBC(line)
		if valid && index == 0 && expected > 0 {
			*r = before
		}
		if !valid || index != expected {
			return
		}
	}
}

func splitCBC(line string) (index int, rest []string, valid bool) {
	fields := strings.Fields(strings.TrimPrefix(line, "**"))
	if len(fields) != 4 {
		return 0, nil, false
	}
	index, err := strconv.Atoi(fields[0])
	return index, fields[1:], err == nil
}
