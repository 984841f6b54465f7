package person

import (
	"slices"
	"strings"
)

// SamePlace reports whether two addresses on one line are one, however they are spelt.
func SamePlace(a, b string) bool {
	return compact(shortStreet(spelledOut(a))) == compact(shortStreet(spelledOut(b)))
}

// SameAs is SamePlace for two stored addresses.
func (a AddressInput) SameAs(other AddressInput) bool { return SamePlace(a.String(), other.String()) }

// SameWords reports whether two names have the same words, in any order: Müller, Käthe is Kaethe Mueller.
func SameWords(a, b string) bool {
	words := func(name string) []string { return slices.Sorted(strings.FieldsSeq(spelledOut(name))) }
	return slices.Equal(words(a), words(b))
}

// SamePhone reports whether two numbers are one, however they are written.
func SamePhone(a, b string) bool { return phoneDigits(a) == phoneDigits(b) }
