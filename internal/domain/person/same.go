package person

import (
	"slices"
	"strings"
)

// SamePlace reports whether two one-line addresses are the same, ignoring spelling.
func SamePlace(a, b string) bool {
	return compact(shortStreet(foldTextLong(a))) == compact(shortStreet(foldTextLong(b)))
}

// SameAs is SamePlace for two stored addresses.
func (a AddressInput) SameAs(other AddressInput) bool { return SamePlace(a.String(), other.String()) }

// SameWords reports whether two names have the same words, in any order: Müller, Käthe is Kaethe Mueller.
func SameWords(a, b string) bool {
	words := func(name string) []string { return slices.Sorted(strings.FieldsSeq(foldTextLong(name))) }
	return slices.Equal(words(a), words(b))
}

// SamePhone reports whether two phone numbers are the same, ignoring formatting.
func SamePhone(a, b string) bool { return phoneDigits(a) == phoneDigits(b) }
