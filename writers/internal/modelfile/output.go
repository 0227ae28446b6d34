package modelfile

import (
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/holdfast/holdfast/model"
)

const commentWidth = 200

// Output buffers lines of text, and keeps the first error in writing them.
type Output struct {
	w         io.Writer
	buf       []byte
	flushAt   int
	lineStart int
	err       error
}

// NewOutput returns an Output that writes to w.
func NewOutput(w io.Writer) *Output {
	const flushAt = 64 << 10
	return &Output{w: w, buf: make([]byte, 0, flushAt+1024), flushAt: flushAt}
}

// Text adds text to the line.
func (o *Output) Text(text string) *Output {
	o.buf = append(o.buf, text...)
	return o
}

// Char adds one character.
func (o *Output) Char(c byte) *Output {
	o.buf = append(o.buf, c)
	return o
}

// Name adds a space and a name.
func (o *Output) Name(name []byte) *Output {
	o.buf = append(append(o.buf, ' '), name...)
	return o
}

// Number adds a space and the shortest text that reads back as x.
func (o *Output) Number(x float64) *Output {
	switch whole := int64(x); {
	case float64(whole) != x || math.Abs(x) >= 1e15:
		o.buf = strconv.AppendFloat(append(o.buf, ' '), x, 'g', -1, 64)
	case uint64(whole) < 10:
		o.buf = append(o.buf, ' ', '0'+byte(whole))
	default:
		o.buf = strconv.AppendInt(append(o.buf, ' '), whole, 10)
	}
	return o
}

// Width returns the length of the line so far.
func (o *Output) Width() int { return len(o.buf) - o.lineStart }

// EndLine ends the line.
func (o *Output) EndLine() {
	o.buf = append(o.buf, '\n')
	if len(o.buf) >= o.flushAt {
		_ = o.Flush() // the error is kept
	}
	o.lineStart = len(o.buf)
}

// Flush writes what is buffered, and returns the first error.
func (o *Output) Flush() error {
	if o.err == nil {
		_, o.err = o.w.Write(o.buf)
	}
	o.buf, o.lineStart = o.buf[:0], 0
	return o.err
}

// Header writes the model's name and comments, each line after marker. Whatever they hold comes out as
// printable ASCII in short lines, so none of it can end the comment.
func (o *Output) Header(marker string, m *model.Model) {
	for _, comment := range append([]string{"Model: " + m.Name()}, m.Comments()...) {
		for line := range strings.SplitSeq(comment, "\n") {
			line = printable(line)
			for len(line) > commentWidth {
				cut := strings.LastIndexByte(line[:commentWidth], ' ')
				if cut < commentWidth/2 {
					cut = commentWidth
				}
				o.Text(marker).Char(' ').Text(line[:cut]).EndLine()
				line = strings.TrimLeft(line[cut:], " ")
			}
			o.Text(strings.TrimRight(marker+" "+line, " ")).EndLine()
		}
	}
}

var plainSymbols = strings.NewReplacer("≤", "<=", "≥", ">=", "×", "x", "·", "*", "−", "-", "–", "-", "÷", "/", "’", "'")

func printable(text string) string {
	var out strings.Builder
	for _, r := range plainSymbols.Replace(text) {
		if r >= ' ' && r <= '~' {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}
