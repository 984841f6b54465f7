package person

import "testing"

func TestAPhoneNumberHasOneFormHoweverItIsWritten(t *testing.T) {
	for typed, want := range map[string]string{
		"0341 / 55 66-778": "03415566778", "+49 341 5566778": "03415566778", "+49 (0)341 5566778": "03415566778", "0049-341-5566778": "03415566778",
		"+43 1 5566778": "004315566778",
	} {
		if got := phoneDigits(typed); got != want {
			t.Errorf("%q is %q, want %q", typed, got, want)
		}
	}
}

func TestAddressesAreComparedHoweverTheyAreSpelt(t *testing.T) {
	at := func(street, houseNumber string) AddressInput {
		return AddressInput{Street: &street, HouseNumber: &houseNumber, PostalCode: "04999", City: "Musterbrück", Country: "DE"}
	}
	for _, c := range []struct {
		a, b AddressInput
		same bool
	}{
		{at("Mühlenstraße", "7b"), at("muehlenstr.", "7 B"), true},
		{at("Karl-Marx-Straße", "1"), at("Karl Marx Strasse", "1"), true},
		{at("Am Wall", "1-3"), at("Am Wall", "13"), false},
		{at("Am Wall", "7"), at("Am Wall", "7a"), false},
	} {
		if c.a.SameAs(c.b) != c.same {
			t.Errorf("%s and %s: same is not %v", c.a, c.b, c.same)
		}
	}
}
