package sheet

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestEveryEncodingIsReadWhereverItsFirstUmlautIs(t *testing.T) {
	encodings := map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 with BOM": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16LE with BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16BE with BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	}
	for name, as := range encodings {
		for _, before := range []int{0, 150, 5000} {
			for _, last := range []string{"Plain", "Müller", "Groß", "José", "12 €", "„Zur Post“ – Größe", "Ärzte & Söhne", "Weiß\n"} {
				file, err := as.NewEncoder().String("Nr;Name\n" + strings.Repeat("1;Meier\n", before) + "2;" + last)
				if err != nil {
					t.Fatal(err)
				}
				table, err := Read([]byte(file), Options{Known: func(header string) bool { return header == "Nr" || header == "Name" }})
				if err != nil {
					t.Errorf("%s, %q after %d rows: %v", name, last, before, err)
				} else if got := table.Rows[before].Cell(1).String(); got != strings.TrimSpace(last) {
					t.Errorf("%s, %q after %d rows: got %q", name, last, before, got)
				}
			}
		}
	}
}
