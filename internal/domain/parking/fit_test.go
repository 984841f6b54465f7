package parking

import (
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/domain/person"
)

func TestAnAddressIsFittedToEntervosLimits(t *testing.T) {
	for _, test := range []struct {
		in           Address
		street, city string
		whole        bool
	}{
		{Address{Street: "Hauptstraße", HouseNumber: "112-114 a", City: "Köln"}, "Hauptstraße 112-114 a", "Köln", true},
		{Address{Street: "Weg", HouseNumber: "1", City: "Rothenburg ob der Tauber"}, "Weg 1", "Rothenburg o.d. Tauber", true},
		{Address{Street: "Bürgermeister-Dr.-Schleicher-Straße", HouseNumber: "12", City: "Ulm"}, "Bgm.-Dr.-Schleicher-Str. 12", "Ulm", true},
		{Address{Street: strings.Repeat("ä", 40), HouseNumber: "7b", City: "Ulm"}, strings.Repeat("ä", 28) + " 7b", "Ulm", false},
	} {
		got, whole := test.in.fitted()
		if got.Street != test.street || got.City != test.city || got.HouseNumber != "" || whole != test.whole {
			t.Errorf("%+v: got %+v and %v", test.in, got, whole)
		}
	}
}

func TestANameIsSpreadOverTwoLines(t *testing.T) {
	company := func(name, second string) person.Identity {
		return person.Identity{Kind: person.Legal, Name: name, NameDetails: person.NameDetails{SecondName: &second}}
	}
	for _, test := range []struct {
		who  person.Identity
		want addressee
	}{
		{person.Identity{Kind: person.Natural, Name: "Öz", FirstName: new("Ada")}, addressee{Name: "Ada Öz"}},
		{company("Hof KG", "Fuhrpark"), addressee{Title: "Firma", Name: "Hof KG", SecondLine: "Fuhrpark"}},
		{company("Gemeinnützige Wohnungsbau Musterbrück GmbH", "Süd"), addressee{Title: "Firma", Name: "Gemeinnützige Wohnungsbau", SecondLine: "Musterbrück GmbH Süd"}},
		{company(strings.Repeat("ü", 70), ""), addressee{Title: "Firma", Name: strings.Repeat("ü", 33), SecondLine: strings.Repeat("ü", 31), Cut: true}},
	} {
		if got := addresseeOf(test.who); got != test.want {
			t.Errorf("got %+v, want %+v", got, test.want)
		}
	}
}

func TestAPlateIsFoundInEverySpelling(t *testing.T) {
	for _, typed := range []string{"MBÜ ST 4", "mbüst4", " MBU\u0308-ST-4 "} {
		if plateKey(typed) != "MBÜST4" || !slices.Contains(plateSpellings(typed), "MBÜ-ST 4") {
			t.Errorf("%q: got the key %q and %q", typed, plateKey(typed), plateSpellings(typed))
		}
	}
}
