package export

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

const columnWidth = 22

type workbook struct {
	*excelize.File
	file  io.Writer
	sheet *excelize.StreamWriter
	rows  int
	// styles are by number format.
	styles map[string]int
}

// NewXLSX returns a table whose cells have types, so that Excel guesses none.
func NewXLSX(file io.Writer) Table {
	return &workbook{File: excelize.NewFile(), file: file, styles: map[string]int{}}
}

func (w *workbook) start(columns int) (err error) {
	if w.sheet, err = w.NewStreamWriter(w.GetSheetName(0)); err != nil {
		return err
	}
	return cmp.Or(
		w.sheet.SetColWidth(1, columns, columnWidth),
		w.sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}

func (w *workbook) add(row []cell) error {
	if w.rows++; w.rows > excelize.TotalRows {
		return fmt.Errorf("a sheet holds only %d rows; narrow the filter, or write CSV", excelize.TotalRows)
	}
	if w.sheet == nil {
		if err := w.start(len(row)); err != nil {
			return err
		}
	}
	cells := make([]any, len(row))
	for i, c := range row {
		if c.text == "" {
			continue
		}
		// The library would cut it short without a word.
		if len(c.text) > excelize.TotalCellChars && len(utf16.Encode([]rune(c.text))) > excelize.TotalCellChars {
			return fmt.Errorf("column %d has more than the %d characters that a cell holds; leave it out, or write CSV", i+1, excelize.TotalCellChars)
		}
		content, format := c.typed()
		style, err := w.style(format)
		if err != nil {
			return err
		}
		cells[i] = excelize.Cell{Value: content, StyleID: style}
	}
	return w.sheet.SetRow(fmt.Sprint("A", w.rows), cells)
}

// typed returns what the library takes for a cell, and its number format.
func (c cell) typed() (content any, format string) {
	switch c.kind {
	case number:
		return c.number.InexactFloat64(), strings.TrimSuffix("0."+strings.Repeat("0", int(max(0, -c.number.Exponent()))), ".")
	case truth:
		return c.truth, "General"
	case day:
		return c.time, `dd\.mm\.yyyy`
	case instant:
		return c.time, `dd\.mm\.yyyy hh:mm:ss`
	default:
		return c.text, "@"
	}
}

func (w *workbook) style(format string) (style int, err error) {
	if style = w.styles[format]; style == 0 {
		style, err = w.NewStyle(&excelize.Style{CustomNumFmt: &format})
		w.styles[format] = style
	}
	return style, err
}

func (w *workbook) finish() error {
	if err := w.sheet.Flush(); err != nil {
		return err
	}
	return w.Write(w.file)
}
