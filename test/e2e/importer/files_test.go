//go:build unix

package importer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/test/rig"
)

func saved(t *testing.T, as encoding.Encoding, text string) string {
	encoded, err := as.NewEncoder().String(text)
	rig.Must(t, err)
	return encoded
}

// workbook has a cover sheet, and then a sheet for each table. The formats are by cell, on the first of those.
func workbook(t testing.TB, formats map[string]string, tables ...[][]any) string {
	book := excelize.NewFile()
	defer book.Close()
	rig.Must(t, book.SetCellStr("Sheet1", "A1", "Deckblatt"))
	for i, table := range tables {
		sheet := fmt.Sprint("Tabelle", i+1)
		_, err := book.NewSheet(sheet)
		rig.Must(t, err)
		for line, cells := range table {
			rig.Must(t, book.SetSheetRow(sheet, fmt.Sprint("A", line+1), &cells))
		}
	}
	for cell, format := range formats {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		rig.Must(t, err)
		rig.Must(t, book.SetCellStyle("Tabelle1", cell, cell, style))
	}
	file, err := book.WriteToBuffer()
	rig.Must(t, err)
	return file.String()
}

func asText(csv string) (table [][]any) {
	for line := range strings.Lines(csv) {
		var cells []any
		for cell := range strings.SplitSeq(strings.TrimSpace(line), ";") {
			cells = append(cells, cell)
		}
		table = append(table, cells)
	}
	return table
}

// Once a file is imported, a variant of it is read right if it changes nothing.
func TestEveryKindOfFileIsReadAsOfficesSaveIt(t *testing.T) {
	o := start(t)
	for _, kind := range []string{"persons", "utility-contracts", "parking-contracts", "claims", "bills"} {
		file := strings.NewReplacer("Musterstadt", "Müßingen", "Strom 2024", "Wärme, 12 €").Replace(o.template(kind))
		header, rows, _ := strings.Cut(file, "\n")
		quoted := `"` + strings.NewReplacer(";", `","`, "\n", "\"\n\"").Replace(strings.TrimSpace(file)) + `"`
		o.imports(kind, file, " added, 0 changed, 0 unchanged")
		for name, variant := range map[string]string{
			"commas and quotes":  quoted,
			"BOM and CRLF":       "\ufeff" + strings.ReplaceAll(file, "\n", "\r\n"),
			"CR":                 strings.ReplaceAll(file, "\n", "\r"),
			"Windows-1252":       saved(t, charmap.Windows1252, file),
			"UTF-16 with tabs":   saved(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(file, ";", "\t")),
			"UTF-16 without BOM": saved(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), file),
			"decomposed umlauts": norm.NFD.String(file),
			"title and gaps":     "sep=;\nExport \"Bestand\", Stand heute;;\n\n" + strings.ToUpper(header) + "\n;;\n" + rows + "\n" + strings.ToUpper(header) + "\n\n",
			"padding":            strings.ReplaceAll(file, ";", "\u00a0; "),
			"closing delimiters": header + "\n" + strings.ReplaceAll(rows, "\n", ";\n"),
			"xlsx":               workbook(t, nil, append([][]any{{"Bestand"}, {}}, asText(file)...)),
		} {
			if status, printed := o.run(kind, variant); status != 0 || !strings.Contains(printed, kind+": 0 added, 0 changed") || strings.Contains(printed, " 0 unchanged") {
				t.Errorf("%s, %s: status %d: %s", kind, name, status, printed)
			}
		}
	}
}

func TestAWorkbooksNumbersAndDatesAreReadByValue(t *testing.T) {
	o := start(t)
	born, header := time.Date(1964, 2, 1, 0, 0, 0, 0, time.UTC), []any{"Kundennummer", "Name", "PLZ", "Geburtsdatum", "Telefon", "Hausnummer"}
	o.imports("persons", workbook(t, map[string]string{"A2": "000000", "C2": "00000", "D2": "mm/dd/yy"}, [][]any{header, {42, "Zahl", 4999, born, nil, 7}}), "1 added")
	o.person("000042", "dateOfBirth addresses { postalCode houseNumber }").Is(`{"dateOfBirth": "1964-02-01", "addresses": [{"postalCode": "04999", "houseNumber": "7"}]}`)
	o.refuses("persons", workbook(t, nil, [][]any{header, {}, {1234567890123456789, "Lang", 4999, 23408, 341555010, born}}),
		"line 3, column Kundennummer: a spreadsheet has rounded", "column PLZ: A German postal code", "column Geburtsdatum: 23408 is a year alone, or a spreadsheet's count of days",
		"column Telefon: a spreadsheet has made this a number", "column Hausnummer: a spreadsheet has turned this into the date 1964-02-01")

	readings := [][]any{{"Kundennummer", "Vertrag", "Sparte", "Abschlag", "Zähler", "Zählerstand", "Ablesedatum"}, {"000042", 1, "GA", 0.1 + 1234.6, 5, 12.345, born}}
	o.imports("utility-contracts", workbook(t, map[string]string{"D2": `#,##0 "EUR"`}, readings), "1 added")
	o.person("000042", "contracts { nodes { ... on UtilityContract { instalment { amount } meters { registers { lastReading { value } } } } } }").Get("contracts.nodes").
		Is(`[{"instalment": {"amount": "1234.70"}, "meters": [{"registers": [{"lastReading": {"value": "12.345"}}]}]}]`)

	two := workbook(t, nil, asText("Kundennummer;Name\n1;Eins"), asText("Kundennummer;Name\n2;Zwei"))
	o.refuses("persons", two, "each hold a table; name one with --sheet")
	o.imports("persons", two, "1 added", "--sheet=Tabelle2")
	o.person("2", "name").Is(`{"name": "Zwei"}`)
}

func TestHeadersAndFilesThatNeedHelp(t *testing.T) {
	o := start(t)
	foreign := lines("Debitor,Firma,Name,Anschrift,plz,ORT,land", `8,Gasthaus "Zur Post",Kurz,Straße des 17. Juni 3 a,1010,Wien,Österreich`, "9,Fach AG,,Postfach 10 20,04999,Musterbrück,")
	o.refuses("persons", foreign, "the column customer_number (Kundennummer) is missing", "--map HEADER=customer_number")
	o.imports("persons", foreign, `the column "Name" is unknown`, "--map=Debitor=customer_number,Firma=name", "--map=street=Anschrift")
	const selection = "name addresses { street houseNumber poBox country }"
	o.person("8", selection).Is(`{"name": "Gasthaus \"Zur Post\"", "addresses": [{"street": "Straße des 17. Juni", "houseNumber": "3 a", "poBox": null, "country": "AT"}]}`)
	o.person("9", selection).Get("addresses").Is(`[{"street": null, "houseNumber": null, "poBox": "10 20", "country": "DE"}]`)

	for content, cause := range map[string]string{
		"":                                      "a header row with customer_number, name is needed",
		"Kundennummer;Name;Nachname\n":          `the headers "Name" and "Nachname" both name the column name`,
		"Kundennummer;Name\n1;\"Offen\n2;Zu\n":  "line 2: a cell starts with a quote",
		"Kundennummer;Name;Ort\n1;A;B\n2;Abgeb": "line 3: the row has 2 cells and the header 3",
		"Kundennummer;Name\n1;Müller\n2;K\xf6n": "line 2, column Name: its umlauts are garbled",
		"Kundennummer;Name;Art\n1;A;Verein":     `"Verein" is no kind of person`,
		"\xd0\xcf\x11\xe0":                      "this is an xls file",
		"PK\x03\x04":                            "no xlsx workbook",
		"%PDF\x00\x01":                          "neither text nor xlsx",
	} {
		o.refuses("persons", content, cause)
	}
	for flag, cause := range map[string]string{"--map=A=B": "give HEADER=COLUMN", "--as-of=gestern": `--as-of: "gestern" is not a date`} {
		status, printed := o.run("persons", foreign, flag)
		rig.Contains(t, printed, cause)
		rig.Equal(t, status, 1)
	}
	o.refuses("people", foreign, "give persons, utility-contracts")
}
