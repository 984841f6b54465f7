package export

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
)

// The limits of a sheet.
const (
	maxRows      = 1 << 20
	maxCellChars = 1<<15 - 1
)

// workbook streams one sheet. Only tests use excelize:
// it calls methods by reflection, so the linker would keep every method of every package.
type workbook struct {
	archive *zip.Writer
	// sheet keeps its first error until it is flushed.
	sheet *bufio.Writer
	rows  int
	// formats are the number formats in use. A cell's style is a position in it.
	formats []string
}

// NewXLSX returns a table whose cells have types, so that Excel guesses none.
func NewXLSX(file io.Writer) Table {
	return &workbook{archive: zip.NewWriter(file), formats: []string{"General"}}
}

func (w *workbook) add(row []cell) error {
	if w.rows++; w.rows > maxRows {
		return fmt.Errorf("a sheet holds only %d rows; narrow the filter, or write CSV", maxRows)
	}
	if w.sheet == nil {
		part, err := w.archive.Create(sheetPart)
		if err != nil {
			return err
		}
		w.sheet = bufio.NewWriter(part)
		fmt.Fprintf(w.sheet, sheetStart, len(row))
	}
	fmt.Fprintf(w.sheet, `<row r="%d">`, w.rows)
	for i, c := range row {
		if c.text == "" {
			continue
		}
		if len(c.text) > maxCellChars && len(utf16.Encode([]rune(c.text))) > maxCellChars {
			return fmt.Errorf("column %d has more than the %d characters that a cell holds; leave it out, or write CSV", i+1, maxCellChars)
		}
		cellType, content, format := c.xmlParts()
		if !slices.Contains(w.formats, format) {
			w.formats = append(w.formats, format)
		}
		fmt.Fprintf(w.sheet, `<c r="%s%d" s="%d" t="%s">%s</c>`, columnName(i), w.rows, slices.Index(w.formats, format), cellType, content)
	}
	_, err := w.sheet.WriteString(`</row>`)
	return err
}

func (w *workbook) finish() error {
	fmt.Fprint(w.sheet, sheetEnd)
	if err := w.sheet.Flush(); err != nil {
		return err
	}
	for _, p := range otherParts(w.formats) {
		part, err := w.archive.Create(p.name)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(part, xml.Header+p.content); err != nil {
			return err
		}
	}
	return w.archive.Close()
}

// columnName counts A to Z, then AA.
func columnName(index int) string {
	letter := string(rune('A' + index%26))
	if index < 26 {
		return letter
	}
	return columnName(index/26-1) + letter
}

func (c cell) xmlParts() (cellType, content, format string) {
	switch c.kind {
	case kindNumber:
		return "n", "<v>" + c.number.String() + "</v>", strings.TrimSuffix("0."+strings.Repeat("0", int(max(0, -c.number.Exponent()))), ".")
	case kindBool:
		return "b", map[bool]string{true: "<v>1</v>", false: "<v>0</v>"}[c.boolean], "General"
	case kindDate:
		return "n", "<v>" + serialDay(c.time) + "</v>", `dd\.mm\.yyyy`
	case kindDateTime:
		return "n", "<v>" + serialDay(c.time) + "</v>", `dd\.mm\.yyyy hh:mm:ss`
	default:
		return "inlineStr", `<is><t xml:space="preserve">` + escaped(c.text) + "</t></is>", "@"
	}
}

// serialDay returns t as an Excel date: the days of wall-clock time since 30 December 1899.
func serialDay(t time.Time) string {
	const unixEpoch, secondsPerDay = 25569, 24 * 60 * 60
	_, offset := t.Zone()
	return strconv.FormatFloat(unixEpoch+float64(t.Unix()+int64(offset))/secondsPerDay, 'f', -1, 64)
}

// needsEscape matches characters that XML cannot hold, and text that Excel would take for an _xHHHH_ escape.
var needsEscape = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]|_x[0-9A-Fa-f]{4}`)

func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(needsEscape.ReplaceAllStringFunc(text, func(match string) string { // A Builder does not fail.
		runes := []rune(match)
		return fmt.Sprintf("_x%04X_%s", runes[0], string(runes[1:]))
	})))
	return out.String()
}
