package importer

import (
	"fmt"
	"strings"

	"github.com/stadttor/stadttor/internal/files/sheet"
)

// divisionCode returns the code that the tariff file has for a text, or else the text.
func divisionCode(f *file, text string) string {
	if known := f.catalogue.FindDivision(text); known != nil {
		return known.Code
	}
	return text
}

// division reads the division. It must be in the tariff file, since
// Schleupen would refuse every write with an unknown one.
func (r *row) division() string {
	text, divisions := r.key(division), r.file.catalogue.Divisions()
	if len(divisions) == 0 {
		r.warn(division, "no tariff file is set (STADTTOR_SCHLEUPEN_TARIFFS), so divisions and tariffs are stored unchecked")
	} else if r.file.catalogue.FindDivision(text) == nil {
		codes := make([]string, len(divisions))
		for i, d := range divisions {
			codes[i] = d.Code
		}
		r.fail(division, fmt.Sprintf("the tariff file has no division %q; give %s, or add it to that file", text, strings.Join(codes, ", ")))
	}
	return divisionCode(r.file, text)
}

// tariff reads the tariff. An unknown one is only a warning, since old
// contracts can have a tariff that is no longer offered.
func (r *row) tariff(division string) *string {
	text := readNonEmpty(r, tariff, sheet.Cell.Code)
	if text == nil || r.file.catalogue.FindDivision(division) == nil {
		return text
	}
	if known := r.file.catalogue.FindTariff(division, *text); known != nil {
		return &known.Code
	}
	r.warn(tariff, fmt.Sprintf("the tariff file has no tariff %q in the division %s, so its contracts show no name or price", *text, division))
	return text
}
