package solution

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// readHiGHSRaw reads what follows "Model status" in HiGHS's default style:
//
//	Optimal
//
//	# Primal solution values
//	Feasible
//	Objective 40
//	# Columns 2
//	x 1
//	y 0
//
// The sparse style negates the count, and has an index after each value.
func (r *reader) readHiGHSRaw() error {
	status, err := r.need("the model status")
	if err != nil {
		return err
	}
	if _, err := r.expect("# Primal solution values"); err != nil {
		return err
	}
	switch primal, err := r.need("the solution's status"); {
	case err != nil:
		return err
	case primal == "None" || primal == "Infeasible" && status != "Optimal" || status == "Unbounded":
		return r.noSolution(status)
	}
	if _, err := r.expect("Objective"); err != nil {
		return err
	}
	text, err := r.expect("# Columns")
	if err != nil {
		return err
	}
	count, err := strconv.ParseUint(strings.TrimPrefix(text, "-"), 10, 31)
	if err != nil {
		return r.errorf("%s is not a number of columns", quote(text))
	}
	return r.readHiGHSColumns(int(count), text[0] == '-' || count == 0)
}

func (r *reader) readHiGHSColumns(count int, sparse bool) error {
	for range count {
		line, err := r.need("more of the " + strconv.Itoa(count) + " columns")
		if err != nil {
			return err
		}
		fields := strings.Fields(line)
		if sparse && len(fields) != 3 || !sparse && len(fields) != 2 {
			return r.errorf("expected a variable and its value, found %s", quote(line))
		}
		if err := r.set(fields[0], fields[1]); err != nil {
			return err
		}
	}
	if err := r.checkLastLine(); err != nil || sparse {
		return err
	}
	return r.checkComplete()
}

// expect returns the rest of the next line, which must start with prefix.
func (r *reader) expect(prefix string) (string, error) {
	line, err := r.need(quote(prefix))
	if err != nil {
		return "", err
	}
	rest, found := strings.CutPrefix(line, prefix)
	if !found {
		return "", r.errorf("expected %s, found %s", quote(prefix), quote(line))
	}
	return strings.TrimSpace(rest), nil
}

// readHiGHSPretty reads what follows "Columns" in HiGHS's table style. Status, Dual and Type may be blank
// or missing, and the model status comes last:
//
//	Index Status  Lower  Upper  Primal  Dual  Type     Name
//	    0             0      1       1        Integer  x
//	Rows
//	…
//	Model status: Optimal
func (r *reader) readHiGHSPretty() error {
	if _, err := r.expect("Index"); err != nil {
		return err
	}
	// A file without a solution has blanks for values, so an error waits until the status is known.
	var firstErr error
	blank := false
	for inColumns := true; ; {
		line, err := r.need(`"Model status:"`)
		if err != nil {
			return err
		}
		if status, found := strings.CutPrefix(line, "Model status:"); found {
			status = strings.TrimSpace(status)
			if blank && status != "Optimal" || status == "Unbounded" || strings.Contains(strings.ToLower(status), "infeasible") {
				return r.noSolution(status)
			}
			if firstErr != nil {
				return firstErr
			}
			return r.checkComplete()
		}
		if inColumns = inColumns && line != "Rows"; inColumns && firstErr == nil {
			firstErr = r.readPrettyColumn(line)
			blank = errors.Is(firstErr, errBlankValue)
		}
	}
}

var errBlankValue = errors.New("there is no value")

func (r *reader) readPrettyColumn(line string) error {
	fields := strings.Fields(line)[1:]
	if len(fields) > 0 {
		if _, err := strconv.ParseFloat(fields[0], 64); err != nil {
			fields = fields[1:] // the basis status
		}
	}
	if len(fields) < 4 || slices.Contains([]string{"Continuous", "Integer"}, fields[2]) {
		return r.errorf("%w in %s", errBlankValue, quote(line))
	}
	return r.set(fields[len(fields)-1], fields[2])
}
