package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// scan streams a part. For each element that ends, it calls done with the element's name, the
// attributes of the cell or row that is open, and the text in <v> and <t> since the last <c> or <si>.
func (b *workbook) scan(name string, done func(element string, attributes []xml.Attr, text []byte) error) error {
	part, err := b.parts.Open(name)
	if err != nil {
		return err
	}
	defer part.Close()
	var text []byte
	var row, cell []xml.Attr
	inText, phonetic := false, false
	for decoder := xml.NewDecoder(part); err == nil; {
		var token xml.Token
		if token, err = decoder.RawToken(); errors.Is(err, io.EOF) {
			return nil
		}
		switch token := token.(type) {
		case xml.StartElement:
			switch inText = token.Name.Local == "v" || token.Name.Local == "t"; token.Name.Local {
			case "row":
				row = token.Attr
			case "c", "si":
				cell, text, phonetic = token.Attr, text[:0], false
			case "rPh":
				phonetic = true
			}
		case xml.CharData:
			if inText && !phonetic {
				text = append(text, token...)
			}
		case xml.EndElement:
			if inText = false; token.Name.Local == "row" {
				cell = row
			}
			err = done(token.Name.Local, cell, text)
		}
	}
	return err
}

func (b *workbook) readTexts(part string) error {
	return b.scan(part, func(element string, _ []xml.Attr, text []byte) error {
		if element == "si" {
			b.texts = append(b.texts, unescape(string(text)))
		}
		return nil
	})
}

var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape decodes the _xHHHH_ escapes of characters that XML cannot hold.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // The pattern admits nothing else.
		return string(rune(max(r, 1)))               // NUL would end a packed cell.
	})
}

func (b *workbook) rows(part string) (rows []Row, err error) {
	var cells []Cell
	line := 0
	err = b.scan(part, func(element string, attributes []xml.Attr, text []byte) error {
		switch element {
		case "row":
			stated, _ := strconv.Atoi(attribute(attributes, "r")) // Without a number, it is the next.
			line = max(line+1, stated)
			rows, cells = appendRow(rows, line, cells), cells[:0]
		case "c":
			ref := attribute(attributes, "r")
			cell, err := b.cell(attribute(attributes, "t"), attribute(attributes, "s"), string(text))
			if err != nil {
				return fmt.Errorf("cell %s: %w", ref, err)
			}
			for len(cells) < columnOf(ref)-1 {
				cells = append(cells, Cell{})
			}
			cells = append(cells, cell)
		}
		return nil
	})
	return rows, err
}

// columnOf returns 28 for the cell reference AB7, and 0 for an invalid one.
func columnOf(ref string) (column int) {
	const maxColumns = 1 << 14
	for _, letter := range strings.ToUpper(strings.TrimRight(ref, "0123456789")) {
		if column = column*26 + int(letter-'A') + 1; letter < 'A' || letter > 'Z' || column > maxColumns {
			return 0
		}
	}
	return column
}

// timeOf returns the wall-clock time that a number of days stands for.
func (b *workbook) timeOf(days float64) time.Time {
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.date1904 {
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Unix(start.Unix()+int64(math.Round(days*24*60*60)), 0).UTC()
}

func attribute(attributes []xml.Attr, name string) string {
	for _, a := range attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (b *workbook) cell(kind, style, text string) (Cell, error) {
	switch {
	case text == "":
		return Cell{}, nil
	case kind == "s":
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= len(b.texts) {
			return Cell{}, errors.New("its text is missing")
		}
		return Cell{text: b.texts[index]}, nil
	case kind == "d":
		return Cell{text, asDate}, nil
	case kind == "b":
		return Cell{text: strings.ToUpper(strconv.FormatBool(text == "1"))}, nil
	case kind != "" && kind != "n":
		return Cell{text: unescape(text)}, nil
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return Cell{}, errors.New("it holds no number")
	}
	var format numberFormat
	if index, _ := strconv.Atoi(style); index >= 0 && index < len(b.formats) { // Without a style, it has the first.
		format = b.formats[index]
	}
	if format.date && number >= 0 {
		return Cell{strings.TrimSuffix(b.timeOf(number).Format(time.DateTime), " 00:00:00"), asDate}, nil
	}
	// A spreadsheet shows 15 digits; further ones are the noise of binary fractions.
	if number, err = strconv.ParseFloat(strconv.FormatFloat(number, 'e', exactDigits-1, 64), 64); err != nil {
		return Cell{}, err
	}
	text = strconv.FormatFloat(number, 'f', -1, 64)
	return Cell{strings.Repeat("0", max(0, format.digits-len(text))) + text, asNumber}, nil
}
