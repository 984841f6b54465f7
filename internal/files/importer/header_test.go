package importer

import "testing"

func TestHeadersNameTheirColumnInAnySpelling(t *testing.T) {
	t.Parallel()
	persons, err := KindByName("persons")
	if err != nil {
		t.Fatal(err)
	}
	words, err := persons.headerMap([]string{"Firma, kurz=name", "city=Gemeinde", "Land="})
	if err != nil {
		t.Fatal(err)
	}
	for header, want := range map[string]string{
		"KUNDEN-NUMMER": "customer_number", "STRASSE": "street", "Firma kurz": "name", "gemeinde": "city",
		"Land": "", "Ort": "", "Nachname": "", // Ignored, or their column has another header.
	} {
		got := ""
		if c := words[fold(header)]; c != nil {
			got = c.name()
		}
		if got != want {
			t.Errorf("%q names %q, want %q", header, got, want)
		}
	}
}

func TestKeysThatASpreadsheetChangedLookAlike(t *testing.T) {
	t.Parallel()
	for key, want := range map[string]string{"001234": "1234", "1.234": "1234", "1 234": "1234", "12.34": "12.34", "v-10": "V-10"} {
		if got := looseForm(key); got != want {
			t.Errorf("%q becomes %q, want %q", key, got, want)
		}
	}
}
