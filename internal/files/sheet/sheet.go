// Package sheet reads tables as German offices save them, as CSV or xlsx. It
// never guesses: what is ambiguous or damaged gets an error that names the cause.
package sheet

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxHeaderRow is how many rows are searched for the header.
const maxHeaderRow = 50

// ErrNoHeader is the error for a file in which no row names a known column.
var ErrNoHeader = errors.New("no row names a known column")

// Options tells how to find the table in a file.
type Options struct {
	// Known reports whether a text is a column's header.
	Known func(string) bool
	// Sheet names a workbook's sheet. Without it, only one may hold a table.
	Sheet string
}

// Table is the rows below a header, without the empty ones.
type Table struct {
	Header Row
	Rows   []Row
	// widths are the numbers of cells that a row of a CSV file may have.
	widths []int
}

// Read parses a CSV or xlsx file. It detects the format from the content.
func Read(file []byte, options Options) (*Table, error) {
	switch {
	case bytes.HasPrefix(file, []byte("PK\x03\x04")):
		return readWorkbook(file, options)
	case bytes.HasPrefix(file, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an xls file, or a workbook with a password; save it as xlsx without one, or as CSV")
	default:
		return readCSV(file, options)
	}
}

// Fits reports whether a row's cells line up with the header. In a CSV file they do not
// if a delimiter is missing, or is part of an unquoted text.
func (t *Table) Fits(row Row) bool {
	width, named := row.Width(), t.Header.Width()
	return t.widths == nil || slices.Contains(t.widths, width) && (width <= named || row.filled() <= named)
}

// findHeader returns the first of the top rows that names the most columns, and how many.
func findHeader(rows []Row, known func(string) bool) (index, named int) {
	for i, row := range rows[:min(len(rows), maxHeaderRow)] {
		if count := len(slices.DeleteFunc(row.Cells(), func(c Cell) bool { return !known(c.text) })); count > named {
			index, named = i, count
		}
	}
	return index, named
}

func tableOf(rows []Row, known func(string) bool) (*Table, error) {
	index, named := findHeader(rows, known)
	if named == 0 {
		return nil, ErrNoHeader
	}
	header := rows[index]
	// A printed list repeats its header on each page.
	return &Table{Header: header, Rows: slices.DeleteFunc(rows[index+1:], func(r Row) bool { return r.packed == header.packed })}, nil
}

// Row is one line of a table.
type Row struct {
	// Line counts from 1, as an editor or a spreadsheet shows it.
	Line int
	// packed holds each cell's type, its text and a NUL, so that a row takes little more memory than in its file.
	packed string
}

// appendRow trims and normalises the cells, and appends their row unless all are empty.
func appendRow(rows []Row, line int, cells []Cell) []Row {
	size := 0
	for i := range cells {
		cells[i].text = norm.NFC.String(strings.TrimFunc(cells[i].text, invisible))
		size += len(cells[i].text)
	}
	if size == 0 {
		return rows
	}
	var packed strings.Builder
	packed.Grow(size + 2*len(cells))
	for _, cell := range cells {
		packed.WriteByte('0' + byte(cell.typ))
		packed.WriteString(cell.text)
		packed.WriteByte(0)
	}
	return append(rows, Row{line, packed.String()})
}

func invisible(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

// Width counts the row's cells.
func (r Row) Width() int { return strings.Count(r.packed, "\x00") }

// Cells returns the row's cells from left to right.
func (r Row) Cells() []Cell {
	cells := make([]Cell, 0, r.Width())
	for rest := r.packed; rest != ""; {
		var cell string
		cell, rest, _ = strings.Cut(rest, "\x00")
		cells = append(cells, unpack(cell))
	}
	return cells
}

// Cell returns one cell, counted from 0. Past the row's end it is empty.
func (r Row) Cell(index int) Cell {
	for cell := range strings.SplitSeq(r.packed, "\x00") {
		if index--; index < 0 && cell != "" {
			return unpack(cell)
		}
	}
	return Cell{}
}

func unpack(cell string) Cell { return Cell{cell[1:], cellType(cell[0] - '0')} }

// filled counts the cells up to the last that is not empty.
func (r Row) filled() int {
	count := r.Width()
	for count > 0 && r.Cell(count-1).IsEmpty() {
		count--
	}
	return count
}
