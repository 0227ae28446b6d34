package sheet

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/holdfast/holdfast/internal/document"
)

// MaxCellLength is the most characters that a cell holds.
const MaxCellLength = excelize.TotalCellChars

// Table is a sheet to write: a header and rows of numbers, truth values and text.
type Table struct {
	Name    string
	Columns []Column
	Rows    []Row
}

// Column is a heading. A Text column is formatted so that what a user types there stays text.
type Column struct {
	Name string
	Text bool
}

type styles struct{ header, text int }

// Write writes a workbook for editing by hand. No text in it becomes a formula.
func Write(w io.Writer, tables []Table) (err error) {
	book := excelize.NewFile()
	defer book.Close() //nolint:errcheck // only removes temporary files
	var s styles
	const textFormat = 49
	if s.text, err = book.NewStyle(&excelize.Style{NumFmt: textFormat}); err != nil {
		return err
	}
	shade := excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDE5F0"}}
	if s.header, err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Fill: shade}); err != nil {
		return err
	}
	if err := book.SetSheetName(book.GetSheetName(0), tables[0].Name); err != nil {
		return err
	}
	for _, t := range tables {
		if err := t.write(book, s); err != nil {
			return fmt.Errorf("sheet %q: %w", t.Name, err)
		}
	}
	return book.Write(w)
}

func (t Table) write(book *excelize.File, s styles) error {
	if _, err := book.NewSheet(t.Name); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	if err := t.writeHeader(stream, s); err != nil {
		return err
	}
	for i, row := range t.Rows {
		cells := make([]any, len(row))
		for j, value := range row {
			if cells[j], err = cellFor(value, t.Columns[j], s); err != nil {
				return err
			}
		}
		if err := stream.SetRow(fmt.Sprint("A", i+2), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

func (t Table) writeHeader(stream *excelize.StreamWriter, s styles) error {
	const narrowest, widest = 10, 100
	header := make([]any, len(t.Columns))
	for j, column := range t.Columns {
		header[j] = excelize.Cell{StyleID: s.header, Value: column.Name}
		width := max(narrowest, len(column.Name))
		for _, row := range t.Rows {
			width = max(width, utf8.RuneCountInString(row.Cell(j).Value()))
		}
		if err := stream.SetColWidth(j+1, j+1, float64(min(width, widest)+2)); err != nil {
			return err
		}
		if column.Text {
			if err := stream.SetColStyle(j+1, j+1, s.text); err != nil {
				return err
			}
		}
	}
	if err := stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	return stream.SetRow("A1", header)
}

// cellFor returns a value as excelize takes it.
func cellFor(value *document.Node, column Column, s styles) (any, error) {
	switch {
	case value.Value() == "":
		return nil, nil
	case value.Kind == document.Number:
		return value.Float()
	case value.Kind == document.Bool:
		return strings.EqualFold(value.Text, "true"), nil
	case len(value.Text) > MaxCellLength:
		return nil, value.Place.Errorf("%s is longer than the %d characters that a cell holds", document.Quote(value.Text), MaxCellLength)
	case column.Text:
		return excelize.Cell{StyleID: s.text, Value: value.Text}, nil
	}
	return value.Text, nil
}
