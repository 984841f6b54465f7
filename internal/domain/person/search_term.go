package person

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	minPhoneDigits = 6
	// maxHouseDigits is the longest number that is read as a house number and not as part of a customer number.
	maxHouseDigits = 3
)

// term is one word of a search, in each form in which it can match. A form that it does not have is "".
type term struct {
	name, email, postalCode, phone string
	street, city, houseNumber      string
	// born has two days where the century is left out.
	born []string
}

func termOf(word string) (t term) {
	lower := strings.ToLower(word)
	if strings.HasPrefix(word, "@") {
		return term{email: lower}
	}
	if t.email = " " + lower; strings.Contains(word, "@") {
		return t
	}
	t.name, t.phone, t.born = foldTextLong(word), phoneIn(word), daysIn(word)
	t.houseNumber, t.city = compact(word), " "+t.name+" "
	// "Mühlen Straße" finds Mühlenstraße.
	if t.street = " " + shortStreet(t.name); slices.Contains([]string{" str", " weg", " platz", " allee", " gasse"}, t.street) {
		t.street = t.street[1:]
	}
	if strings.ContainsFunc(word, unicode.IsDigit) {
		t.postalCode = strings.ToUpper(word)
	}
	return t
}

// phoneIn returns what a text matches in an entry's phones: a whole number, or one without its area code.
func phoneIn(text string) string {
	if digits := phoneDigits(text); phoneForm.MatchString(strings.Replace(text, "(+", "+(", 1)) && len(digits) >= minPhoneDigits {
		return digits + " "
	}
	return ""
}

func daysIn(text string) []string {
	for _, layout := range []string{time.DateOnly, "2.1.2006", "2/1/2006", "02012006"} {
		if day, err := time.Parse(layout, text); err == nil {
			return []string{value.DateOf(day).String()}
		}
	}
	if day, err := time.Parse("2.1.06", text); err == nil {
		rest := value.DateOf(day).String()[2:]
		return []string{"19" + rest, "20" + rest}
	}
	return nil
}

func has(text, part string) bool { return part != "" && strings.Contains(text, part) }

// matchesPerson reports whether the term matches anything but a street, house or town.
func (t *term) matchesPerson(e *indexEntry) bool {
	return has(e.names, t.name) || has(e.emails, t.email) || has(e.phones, t.phone) || slices.Contains(t.born, e.born) ||
		t.postalCode != "" && slices.ContainsFunc(e.addresses, func(h indexAddress) bool { return strings.HasPrefix(h.postalCode, t.postalCode) })
}

func (t *term) isShortNumber() bool {
	return len(t.name) <= maxHouseDigits && strings.ContainsFunc(t.name, unicode.IsDigit)
}

// matchesHouseNumber reports whether the term fits the house number: 7, b and 7b all match 7b.
func (t *term) matchesHouseNumber(h *indexAddress) bool {
	digits := strings.TrimRightFunc(h.houseNumber, unicode.IsLetter)
	return t.houseNumber != "" && (t.houseNumber == h.houseNumber || t.houseNumber == digits || t.houseNumber == h.houseNumber[len(digits):])
}

// terms are all the words of a search.
type terms []term

func (ts terms) match(e *indexEntry) bool {
	all := len(ts) > 0
	for i := 0; all && i < len(ts); i++ {
		all = ts[i].matchesPerson(e)
	}
	for i := 0; !all && i < len(e.addresses); i++ {
		all = ts.matchWithAddress(e, &e.addresses[i])
	}
	return all
}

// matchWithAddress is match where some words may belong to one address. Next to a street, a short number
// is a house number. A house number or a town alone matches nobody.
func (ts terms) matchWithAddress(e *indexEntry, h *indexAddress) bool {
	identified := false
	for i := range ts {
		switch t := &ts[i]; {
		case has(h.street, t.street), len(ts) > 1 && !t.isShortNumber() && t.matchesPerson(e):
			identified = true
		case len(ts) == 1 || !t.matchesHouseNumber(h) && !has(h.city, t.city):
			return false
		}
	}
	return identified
}
