package export

import (
	"encoding/xml"
	"fmt"
	"strings"
)

const (
	formatsURL  = "http://schemas.openxmlformats.org/"
	mainURL     = formatsURL + "spreadsheetml/2006/main"
	relationURL = formatsURL + "officeDocument/2006/relationships"
	sheetMedia  = "application/vnd.openxmlformats-officedocument.spreadsheetml"

	sheetPart = "xl/worksheets/sheet1.xml"
	// sheetStart is a format string that takes the number of columns. It freezes the header row.
	sheetStart = xml.Header + `<worksheet xmlns="` + mainURL + `"><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
		`<cols><col min="1" max="%d" width="22" customWidth="1"/></cols><sheetData>`
	sheetEnd = `</sheetData></worksheet>`

	// firstCustomFormat follows the ids of Excel's own number formats.
	firstCustomFormat = 164
)

type part struct{ name, content string }

// otherParts returns what an xlsx file needs beside its sheet (ECMA-376).
func otherParts(formats []string) []part {
	const relations = `<Relationships xmlns="` + formatsURL + `package/2006/relationships">`
	return []part{
		{"[Content_Types].xml", `<Types xmlns="` + formatsURL + `package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + sheetMedia + `.sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + sheetMedia + `.styles+xml"/>` +
			`<Override PartName="/` + sheetPart + `" ContentType="` + sheetMedia + `.worksheet+xml"/></Types>`},
		{"_rels/.rels", relations + `<Relationship Id="rId1" Type="` + relationURL + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/_rels/workbook.xml.rels", relations + `<Relationship Id="rId1" Type="` + relationURL + `/worksheet" Target="worksheets/sheet1.xml"/>` +
			`<Relationship Id="rId2" Type="` + relationURL + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook xmlns="` + mainURL + `" xmlns:r="` + relationURL + `"><bookViews><workbookView/></bookViews>` +
			`<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`},
		{"xl/styles.xml", styles(formats)},
	}
}

func styles(formats []string) string {
	var numberFormats, cellStyles strings.Builder
	for i, format := range formats {
		fmt.Fprintf(&numberFormats, `<numFmt numFmtId="%d" formatCode="%s"/>`, firstCustomFormat+i, format)
		fmt.Fprintf(&cellStyles, `<xf numFmtId="%d" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`, firstCustomFormat+i)
	}
	return fmt.Sprintf(`<styleSheet xmlns="`+mainURL+`"><numFmts count="%d">%s</numFmts>`+
		`<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>`+
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>`+
		`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>`+
		`<cellXfs count="%[1]d">%[3]s</cellXfs></styleSheet>`, len(formats), &numberFormats, &cellStyles)
}
