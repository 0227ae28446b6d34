package document

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// WriteJSON writes n as JSON, with each row of a table on one line.
func WriteJSON(w io.Writer, n *Node) error {
	p := printer{out: bufio.NewWriter(w)}
	p.jsonBlock(n, "")
	p.write("\n")
	return p.finish()
}

// WriteYAML writes n as YAML, with each row of a table on one line.
func WriteYAML(w io.Writer, n *Node) error {
	p := printer{out: bufio.NewWriter(w), yaml: true}
	if len(n.Items) == 0 {
		p.inline(n)
		p.write("\n")
	}
	p.yamlBlock(n, "", "")
	return p.finish()
}

// String returns n on one line, as [ParseValue] reads it.
func (n *Node) String() string {
	var text strings.Builder
	p := printer{out: bufio.NewWriter(&text), yaml: true}
	p.inline(n)
	_ = p.finish() // a number that is not finite is still printed
	return text.String()
}

type printer struct {
	out  *bufio.Writer
	yaml bool
	err  error
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		_, _ = p.out.WriteString(part) // Flush reports the first error
	}
}

func (p *printer) finish() error {
	if err := p.out.Flush(); err != nil {
		return err
	}
	return p.err
}

// fitsLine reports whether n holds no list of tables.
func fitsLine(n *Node) bool {
	return !slices.ContainsFunc(n.Items, func(item *Node) bool {
		return n.Kind == List && item.Kind == Table || n.Kind == Table && item.Kind == Table && len(item.Items) > 0 || !fitsLine(item)
	})
}

func (p *printer) jsonBlock(n *Node, indent string) {
	if len(n.Items) == 0 || indent != "" && fitsLine(n) {
		p.inline(n)
		return
	}
	opener, closer := brackets(n)
	p.write(opener)
	inner := indent + "  "
	for i, item := range n.Items {
		if i > 0 {
			p.write(",")
		}
		p.write("\n", inner)
		if n.Kind == Table {
			p.write(p.text(item.Key), ": ")
		}
		p.jsonBlock(item, inner)
	}
	p.write("\n", indent, closer)
}

// yamlBlock writes the items of n, the first after lead and the others after indent.
func (p *printer) yamlBlock(n *Node, lead, indent string) {
	for _, item := range n.Items {
		switch {
		case fitsLine(item) && n.Kind == List:
			p.write(lead, "- ")
			p.inline(item)
			p.write("\n")
		case fitsLine(item):
			p.write(lead, p.text(item.Key), ": ")
			p.inline(item)
			p.write("\n")
		case n.Kind == List:
			p.yamlBlock(item, lead+"- ", indent+"  ")
		default:
			p.write(lead, p.text(item.Key), ":\n")
			p.yamlBlock(item, indent+"  ", indent+"  ")
		}
		lead = indent
	}
}

func brackets(n *Node) (opener, closer string) {
	if n.Kind == Table {
		return "{", "}"
	}
	return "[", "]"
}

func (p *printer) inline(n *Node) {
	switch n.Kind {
	case Null:
		p.write("null")
	case Bool:
		p.write(strings.ToLower(n.Text))
	case Number:
		p.write(p.number(n))
	case String, Cell:
		p.write(p.text(n.Text))
	case Broken:
		p.err = n.Place.Errorf("expected a value, found %s", n.Text)
	case List, Table:
		opener, closer := brackets(n)
		p.write(opener)
		for i, item := range n.Items {
			if i > 0 {
				p.write(", ")
			}
			if n.Kind == Table {
				p.write(p.text(item.Key), ": ")
			}
			p.inline(item)
		}
		p.write(closer)
	}
}

func (p *printer) number(n *Node) string {
	if isJSONNumber(n.Text) && !strings.ContainsAny(n.Text, "eE") {
		return n.Text
	}
	v, err := n.Float()
	if err != nil {
		p.err = err
		return n.Text
	}
	text := FormatNumber(v)
	if p.yaml && !strings.Contains(text, ".") {
		return strings.Replace(text, "e", ".0e", 1) // YAML 1.1 readers take 1e-07 for text
	}
	return text
}

// text quotes and escapes a string in the way that JSON and YAML share.
func (p *printer) text(s string) string {
	if p.yaml && isPlain(s) {
		return s
	}
	quoted := append(make([]byte, 0, len(s)+2), '"')
	escaped := false // a mark after an escape would join its last letter if the file were normalised
	for _, r := range s {
		raw := utf16.RuneLen(r) == 2 || strconv.IsPrint(r) && (!escaped || !unicode.IsMark(r))
		switch escaped = !raw; {
		case r == '"', r == '\\':
			quoted = append(quoted, '\\', byte(r))
		case r == '\n':
			quoted = append(quoted, `\n`...)
		case raw:
			quoted = append(quoted, string(r)...)
		default:
			quoted = fmt.Appendf(quoted, `\u%04x`, r)
		}
	}
	return string(append(quoted, '"'))
}

// isPlain reports whether every YAML reader takes s for text without quotes.
func isPlain(s string) bool {
	switch strings.ToLower(s) {
	case "", "null", "true", "false", "yes", "no", "on", "off":
		return false
	}
	for i, r := range s {
		if !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r) && !strings.ContainsRune("_-./ ", r)) {
			return false
		}
	}
	// Quotes let a workbook's writer escape "_x", which starts an escape of its own there.
	return !strings.HasSuffix(s, " ") && !strings.Contains(s, "_x")
}
