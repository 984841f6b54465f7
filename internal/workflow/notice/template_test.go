package notice

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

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
		{"bill-issued.de.txt", "Gr\xfc\xdfe\n\n{number}", "UTF-8"},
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

func TestALineWithoutItsValuesIsLeftOut(t *testing.T) {
	templates := Templates{"mail.en.txt": {Title: "{title}", Body: "Hello {name},\n\nA: {body}\nB: {name}\n\n{name}\n\nEnd"}}
	got := templates.render(frame, value.English, fields{"title": "two\nlines", "body": "{title}"})
	if want := (text{Title: "two lines", Body: "A: {title}\n\nEnd"}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
