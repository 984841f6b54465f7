package export

import (
	"encoding/csv"
	"io"
	"regexp"
)

var (
	formula = regexp.MustCompile(`^(?:[\t\r\n]|[\s\pZ]*[=+\-@＝＋－＠])`)
	// numeric matches what Excel may read as a number, a date or a time: 04999, 1-3, 12/14, 1E5, 5
	// a. It matches no quote, so the text cannot break out of ="...".
	numeric = regexp.MustCompile(`^ *[(.,]?[0-9][0-9 .,:/()%€eE+-]{0,200}(?: [aApP][mM]?)?$`)
	// plainInteger matches a whole number that Excel shows unchanged.
	plainInteger = regexp.MustCompile(`^(?:0|[1-9][0-9]{0,10})$`)
)

type csvTable struct {
	file    io.Writer
	records *csv.Writer
	started bool
}

// NewCSV returns a table in the form that a German Excel opens on a double click.
func NewCSV(file io.Writer) Table {
	records := csv.NewWriter(file)
	records.Comma, records.UseCRLF = ';', true
	return &csvTable{file: file, records: records}
}

func (t *csvTable) add(row []cell) error {
	if !t.started {
		t.started = true
		// Without the byte order mark, Excel takes UTF-8 for Windows-1252.
		if _, err := io.WriteString(t.file, "\ufeff"); err != nil {
			return err
		}
	}
	record := make([]string, len(row))
	for i, c := range row {
		if record[i] = c.text; c.kind == kindText {
			record[i] = escapeForExcel(c.text)
		}
	}
	return t.records.Write(record)
}

// escapeForExcel keeps Excel from running a text as a formula or converting it. CSV quotes prevent neither.
func escapeForExcel(text string) string {
	switch {
	case formula.MatchString(text):
		return "'" + text
	case numeric.MatchString(text) && !plainInteger.MatchString(text):
		return `="` + text + `"`
	default:
		return text
	}
}

func (t *csvTable) finish() error {
	t.records.Flush()
	return t.records.Error()
}
