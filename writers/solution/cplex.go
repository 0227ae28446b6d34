package solution

import (
	"bytes"
	"encoding/xml"
	"io"
)

// readCPLEX reads the first solution of a CPLEX XML file, which may leave zeros out:
//
//	<CPLEXSolution version="1.2">
//	 <header solutionStatusString="integer optimal solution" primalFeasible="1"/>
//	 <variables>
//	  <variable name="x" index="0" value="1"/>
//	 </variables>
//	</CPLEXSolution>
func (r *reader) readCPLEX() error {
	decoder := xml.NewDecoder(bytes.NewReader(r.data))
	// Names are ASCII, and so the same in any encoding that the file may declare.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	status, hasVariables := "", false
	for {
		token, err := decoder.Token()
		r.line, _ = decoder.InputPos()
		if err == io.EOF { //nolint:errorlint // Token returns it bare
			return r.errorf("this is not a solution file of CPLEX: it has no CPLEXSolution")
		} else if err != nil {
			return r.errorf("this is not a whole XML solution of CPLEX: %w", err)
		}
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "CPLEXSolution" {
			if !hasVariables {
				return r.noSolution(status)
			}
			return nil
		}
		switch element, _ := token.(xml.StartElement); element.Name.Local {
		case "header":
			status = attribute(element, "solutionStatusString")
			if attribute(element, "primalFeasible") == "0" || hasPrefix(status, "infeasible", "integer infeasible", "unbounded") {
				return r.noSolution(status)
			}
		case "variables":
			hasVariables = true
		case "variable":
			if err := r.set(attribute(element, "name"), attribute(element, "value")); err != nil {
				return err
			}
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}
