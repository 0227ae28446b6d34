package document

import (
	"fmt"
	"strconv"
	"strings"
)

// Error is a fault in a user's input.
type Error struct {
	File  string // empty for input that came from no file
	Place string // such as "line 3, column 7"; empty when the whole file is meant
	Cause string
}

// Error returns file, place and cause on one line.
func (e *Error) Error() string {
	var parts []string
	for _, part := range []string{e.File, e.Place, e.Cause} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ": ")
}

// Source is a file, a sheet or a flag that values come from.
type Source struct {
	File  string
	Sheet string
	Flag  string // such as "--set failures"
	Comma Comma
}

// Place is where a value stands. Lines and columns count from 1; 0 is unknown.
type Place struct {
	Source       *Source
	Line, Column int32
}

// At returns a place in s.
func (s *Source) At(line, column int) Place { return Place{s, int32(line), int32(column)} }

// Errorf returns an error about s as a whole.
func (s *Source) Errorf(format string, args ...any) error {
	return s.At(0, 0).Errorf(format, args...)
}

// String describes the place without its file.
func (p Place) String() string {
	switch {
	case p.Source == nil:
		return ""
	case p.Source.Flag != "":
		return p.Source.Flag
	case p.Source.Sheet != "" && p.Line == 0:
		return fmt.Sprintf("sheet %q", p.Source.Sheet)
	case p.Source.Sheet != "" && p.Column == 0:
		return fmt.Sprintf("sheet %q, row %d", p.Source.Sheet, p.Line)
	case p.Source.Sheet != "":
		return fmt.Sprintf("sheet %q, cell %s%d", p.Source.Sheet, columnLetters(p.Column), p.Line)
	case p.Line == 0:
		return ""
	case p.Column == 0:
		return fmt.Sprintf("line %d", p.Line)
	}
	return fmt.Sprintf("line %d, column %d", p.Line, p.Column)
}

func columnLetters(column int32) string {
	if column == 0 {
		return ""
	}
	return columnLetters((column-1)/26) + string('A'+(column-1)%26)
}

// Errorf returns an *[Error] at p.
func (p Place) Errorf(format string, args ...any) error {
	return p.error(fmt.Sprintf(format, args...))
}

func (p Place) error(cause string) *Error {
	e := &Error{Place: p.String(), Cause: cause}
	if p.Source != nil {
		e.File = p.Source.File
	}
	return e
}

// Path leads from the root of a document to a value: keys and list indices
// joined by dots, as in "links.3.from".
type Path string

// Key extends the path into a table.
func (p Path) Key(key string) Path {
	if p == "" || key == "" {
		return p + Path(key)
	}
	return p + "." + Path(key)
}

// Index extends the path into a list.
func (p Path) Index(i int) Path { return p.Key(strconv.Itoa(i)) }

// String writes the path as in "links[3].from".
func (p Path) String() string {
	var text strings.Builder
	for step := range strings.SplitSeq(string(p), ".") {
		if _, err := strconv.Atoi(step); err == nil {
			step = "[" + step + "]"
		} else if text.Len() > 0 {
			text.WriteByte('.')
		}
		text.WriteString(step)
	}
	return text.String()
}

// Locate returns the place of the value at path under n or, if that is absent,
// of the nearest value that would hold it. n may be nil.
func (n *Node) Locate(path Path) (place Place) {
	for step := range strings.SplitSeq(string(path)+".", ".") {
		if n == nil {
			break
		}
		if n.Place.Source != nil {
			place = n.Place
		}
		if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(n.Elements()) {
			n = n.Items[i]
		} else {
			n = n.Get(step)
		}
	}
	return place
}

// Fault is what is wrong with the value at a path.
type Fault struct {
	Path  Path
	Cause string
}

// Faultf returns a fault at path.
func Faultf(path Path, format string, args ...any) *Fault {
	return &Fault{path, fmt.Sprintf(format, args...)}
}

// Under returns the fault as seen from further up. A nil fault stays nil.
func (f *Fault) Under(prefix Path) *Fault {
	if f == nil {
		return nil
	}
	return &Fault{prefix.Key(string(f.Path)), f.Cause}
}

// At returns the fault as an error at a place, which the path is added to.
func (f *Fault) At(place Place) *Error {
	e := place.error(f.Cause)
	switch path := f.Path.String(); {
	case e.Place == "":
		e.Place = path
	case path != "" && !strings.HasSuffix(e.Place, " "+path):
		e.Place += " (" + path + ")"
	}
	return e
}
