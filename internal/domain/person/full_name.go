package person

import (
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// The values of Honorific.
const (
	Mr = "Herr"
	Ms = "Frau"
)

// honorifics has the usual spellings of Schleupen's salutation codes, which each installation chooses.
var honorifics = map[string]string{"herr": Mr, "hr": Mr, "he": Mr, "h": Mr, "mr": Mr, "frau": Ms, "fr": Ms, "ms": Ms, "mrs": Ms}

// Honorific returns Mr or Ms, or "" for any other salutation.
func (d NameDetails) Honorific() string {
	return honorifics[strings.ToLower(strings.TrimSuffix(value.OrZero(d.Salutation), "."))]
}

// FullName is the name for a letter. A company's includes its further lines.
func (who Identity) FullName() string {
	parts := []string{value.OrZero(who.FirstName), who.Name}
	if who.Kind == Legal {
		parts = append(parts, value.OrZero(who.SecondName), value.OrZero(who.NameAddition1), value.OrZero(who.NameAddition2))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}
