package person

import (
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// FullName is the name for a letter. A company's includes its further lines.
func (who Identity) FullName() string {
	parts := []string{value.OrZero(who.FirstName), who.Name}
	if who.Kind == Legal {
		parts = append(parts, value.OrZero(who.SecondName), value.OrZero(who.NameAddition1), value.OrZero(who.NameAddition2))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}
