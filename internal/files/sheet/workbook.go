package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
)

// workbook is an xlsx file. It is not read with excelize, whose row stream cannot distinguish the
// number 1.234 from the text "1.234", or a date from its formatted text.
type workbook struct {
	parts    *zip.Reader
	sheets   []worksheet
	texts    []string
	formats  []numberFormat
	date1904 bool
}

type worksheet struct {
	Name     string `xml:"name,attr"`
	State    string `xml:"state,attr"`
	Relation string `xml:"id,attr"`
	part     string
}

// numberFormat is what a cell's style says about the meaning of its number.
type numberFormat struct {
	date bool
	// digits is the width to which the number is padded with zeros.
	digits int
}

func readWorkbook(file []byte, options Options) (*Table, error) {
	book, err := openWorkbook(file)
	if err != nil {
		return nil, fmt.Errorf("this is no xlsx workbook, or a damaged one; save it as xlsx or CSV: %w", err)
	}
	var found *Table
	var all, best []string
	most := 0
	for _, sheet := range book.sheets {
		all = append(all, sheet.Name)
		if visible := sheet.State == "" || sheet.State == "visible"; !strings.EqualFold(sheet.Name, options.Sheet) && (options.Sheet != "" || !visible) {
			continue
		}
		rows, err := book.rows(sheet.part)
		if err != nil {
			return nil, fmt.Errorf("the sheet %q is damaged: %w", sheet.Name, err)
		}
		// A cover sheet may contain one known header by chance.
		_, named := findHeader(rows, options.Known)
		if named > 1 {
			best = append(best, sheet.Name)
		}
		if named > most {
			most = named
			if found, err = tableOf(rows, options.Known); err != nil {
				return nil, err
			}
		}
	}
	switch {
	case options.Sheet != "" && !slices.ContainsFunc(all, func(name string) bool { return strings.EqualFold(name, options.Sheet) }):
		return nil, fmt.Errorf("--sheet: the workbook has only %q", all)
	case len(best) > 1:
		return nil, fmt.Errorf("the sheets %q each hold a table; name one with --sheet", best)
	case found == nil:
		return nil, ErrNoHeader
	}
	return found, nil
}

func openWorkbook(file []byte) (*workbook, error) {
	parts, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	var index struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []worksheet `xml:"sheets>sheet"`
	}
	var relations struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := unmarshal(parts, "xl/workbook.xml", &index); err != nil {
		return nil, err
	}
	if err := unmarshal(parts, "xl/_rels/workbook.xml.rels", &relations); err != nil {
		return nil, err
	}
	book := &workbook{parts: parts, sheets: index.Sheets, date1904: index.Properties.Date1904}
	for _, relation := range relations.All {
		part, absolute := strings.CutPrefix(relation.Target, "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch path.Base(relation.Type) {
		case "sharedStrings":
			err = errors.Join(err, book.readTexts(part))
		case "styles":
			err = errors.Join(err, book.readFormats(part))
		}
		if i := slices.IndexFunc(book.sheets, func(s worksheet) bool { return s.Relation == relation.ID }); i >= 0 {
			book.sheets[i].part = part
		}
	}
	return book, err
}

func unmarshal[T any](parts fs.FS, name string, into *T) error {
	part, err := fs.ReadFile(parts, name)
	if err != nil {
		return err
	}
	return xml.Unmarshal(part, into)
}

var (
	// formatDecoration matches literal text, colours and locales in a format.
	formatDecoration = regexp.MustCompile(`"[^"]*"|\\.|\[[^]]*]|[_*].|(?i:general|standard)`)
	zerosOnly        = regexp.MustCompile(`^0+$`)
)

func (b *workbook) readFormats(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	err := unmarshal(b.parts, part, &styles)
	for _, style := range styles.Cells {
		// The standard fixes the formats 14 to 22 as dates and times.
		parsed := numberFormat{date: style.ID >= 14 && style.ID <= 22}
		if i := slices.IndexFunc(styles.Custom, func(f format) bool { return f.ID == style.ID }); i >= 0 {
			code := formatDecoration.ReplaceAllString(styles.Custom[i].Code, "")
			if parsed.date = strings.ContainsAny(code, "dDmMyYhH"); zerosOnly.MatchString(code) {
				parsed.digits = len(code)
			}
		}
		b.formats = append(b.formats, parsed)
	}
	return err
}
