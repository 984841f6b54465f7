package moving

import (
	"testing"

	"github.com/stadttor/stadttor/internal/domain/person"
)

func TestAnotherSpellingIsNoOtherPlace(t *testing.T) {
	t.Parallel()
	home := person.AddressInput{Street: new("Große Müllerstraße"), HouseNumber: new("3a"), PostalCode: "04999"}
	for _, c := range []struct {
		street, number, postalCode string
		want                       bool
	}{
		{"grosse Mueller-Str.", "3 A", "04999", true},
		{"Große Müllerstrasse", "3a", " 04999", true},
		{"Große Müllerstraße", "3b", "04999", false},
		{"Große Müllerstraße", "3a", "04998", false},
	} {
		if got := samePlace(&home, person.AddressInput{Street: &c.street, HouseNumber: &c.number, PostalCode: c.postalCode}); got != c.want {
			t.Errorf("%v: got %t", c, got)
		}
	}
}
