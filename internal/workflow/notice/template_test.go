package notice

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestEveryKindHasATemplateInEachLanguage(t *testing.T) {
	templates, err := LoadTemplates("")
	if err != nil || len(templates) != len(kinds)*len(languageCodes) {
		t.Fatalf("%d templates for %d kinds: %v", len(templates), len(kinds), err)
	}
}

func TestAFaultyTemplateIsNamedWithItsFault(t *testing.T) {
	for _, c := range []struct{ name, file, want string }{
		{"bill.de.txt", "Title\n\n{number}", "no template has this name"},
		{"bill-issued.de.txt", "Title\n{number}", "then an empty line"},
		{"bill-issued.de.txt", "Title\n\n{number} {Betrag}", "no placeholder {Betrag}"},
		{"bill-issued.de.txt", "PK\x03\x04\x00\n\n{number}", "plain text"},
		{"bill-issued.de.txt", "Title\n\n{number} { amount }", "belongs to no placeholder"},
		{"bill-issued.de.txt", "Title\n\n\x1b[32m{number}", "plain text"},
		{"bill-issued.de.txt", "Title\n\n{{number}}", "belongs to no placeholder"},
		{"debit-announced.en.txt", "Title\n\n{amount} {day} {mandate_reference}", "must use {creditor_id}"},
	} {
		directory := t.TempDir()
		if err := os.WriteFile(filepath.Join(directory, c.name), []byte(c.file), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := LoadTemplates(directory); err == nil || !strings.Contains(err.Error(), c.name+": ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.file, err, c.want)
		}
	}
	if _, err := LoadTemplates(filepath.Join(t.TempDir(), "missing")); err == nil {
		t.Error("a missing directory was accepted")
	}
}

func TestATemplateIsReadAsEditorsSaveIt(t *testing.T) {
	const file = "Grüße\n\nNr. {number}\nüber {amount} €\n"
	windows, _ := charmap.Windows1252.NewEncoder().String(file)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)
	for name, saved := range map[string]string{
		"Windows-1252": windows, "UTF-16": wide, "BOM": "\ufeff" + file, "decomposed": norm.NFD.String(file),
		"no-break spaces": strings.ReplaceAll(file, " ", "\u00a0"),
		"CRLF":            strings.ReplaceAll(file, "\n", "\r\n"), "CR": strings.ReplaceAll(file, "\n", "\r"), "blanks": strings.ReplaceAll(file, "\n", " \t\n"),
	} {
		directory := t.TempDir()
		if err := os.WriteFile(filepath.Join(directory, "Bill-Issued.de.TXT"), []byte(saved), 0o600); err != nil {
			t.Fatal(err)
		}
		templates, err := LoadTemplates(directory)
		if got, want := templates["bill-issued.de.txt"], (text{"Grüße", "Nr. {number}\nüber {amount} €"}); got != want || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestALineWithoutItsValuesIsLeftOut(t *testing.T) {
	templates := Templates{"mail.en.txt": {Title: "{title}", Body: "Hello {name},\n\nA: {body}\nB: {name}\n\n{name}\n\nEnd"}}
	got := templates.render(frame, value.English, fields{"title": "two\nlines", "body": "{title}"})
	if want := (text{Title: "two lines", Body: "A: {title}\n\nEnd"}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
