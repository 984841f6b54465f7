package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/stadttor/stadttor/connectors/plaintext"
)

func readCSV(file []byte, options Options) (*Table, error) {
	text, err := decode(file)
	if err != nil {
		return nil, err
	}
	// The delimiter is the one under which the header names the most columns.
	delimiter, most := ';', 0
	for _, candidate := range ";,\t|" {
		top, _ := parseCSV(text, candidate, maxHeaderRow) // A wrong delimiter makes quotes look broken.
		if _, named := findHeader(top, options.Known); named > most {
			delimiter, most = candidate, named
		}
	}
	rows, err := parseCSV(text, delimiter, math.MaxInt)
	if err != nil {
		return nil, err
	}
	table, err := tableOf(rows, options.Known)
	if err != nil {
		return nil, err
	}
	// Some programs end the header, or all rows but the header, with one more delimiter.
	table.widths = []int{table.Header.Width()}
	if usual := usualWidth(table.Rows); usual >= table.Header.filled() {
		table.widths = append(table.widths, usual)
	}
	return table, nil
}

// usualWidth returns the width that most rows have, or 0.
func usualWidth(rows []Row) int {
	counts := map[int]int{}
	for _, row := range rows {
		width := row.Width()
		if counts[width]++; counts[width] > len(rows)/2 {
			return width
		}
	}
	return 0
}

// decode returns the file as UTF-8, with lines that end in LF or CRLF.
func decode(file []byte) ([]byte, error) {
	text, err := plaintext.Decode(file, "")
	if err != nil {
		return nil, err
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("this is neither text nor xlsx; save it as CSV in UTF-8, or as xlsx")
	}
	if bytes.Count(text, []byte("\r")) > 2*bytes.Count(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	return bytes.TrimSuffix(text, []byte("\x1a")), nil // The DOS end-of-file marker.
}

// parseCSV returns up to limit rows. With an error, they are those before it.
func parseCSV(text []byte, delimiter rune, limit int) (rows []Row, err error) {
	reader := newCSVReader(text, delimiter)
	var cells []Cell
	for len(rows) < limit {
		start := reader.InputOffset()
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		var line int
		if parseErr, ok := errors.AsType[*csv.ParseError](err); !ok {
			line, _ = reader.FieldPos(0)
		} else if line, record = parseErr.StartLine, parseBareQuotes(text[start:reader.InputOffset()], delimiter, parseErr); record == nil {
			return rows, fmt.Errorf("line %d: a cell starts with a quote and does not end with one, so rows cannot be told apart; quote the whole cell, and double the quotes within it", line)
		}
		cells = cells[:0]
		for _, field := range record {
			cells = append(cells, Cell{text: field})
		}
		rows = appendRow(rows, line, cells)
	}
	return rows, nil
}

// parseBareQuotes parses a record such as `7;Gasthaus "Zur Post"`, and returns nil for any other parse error. Only
// this record is parsed leniently, so that an open quote cannot swallow the following ones.
func parseBareQuotes(text []byte, delimiter rune, parseErr *csv.ParseError) []string {
	if !errors.Is(parseErr, csv.ErrBareQuote) {
		return nil
	}
	reader := newCSVReader(text, delimiter)
	reader.LazyQuotes = true
	record, _ := reader.Read() // It is nil with an error.
	return record
}

func newCSVReader(text []byte, delimiter rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = delimiter, -1, true
	reader.TrimLeadingSpace = delimiter != '\t'
	return reader
}
