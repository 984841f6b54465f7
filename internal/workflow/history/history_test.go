package history

import (
	"testing"

	"github.com/stadttor/stadttor/internal/domain/person"
)

func TestTheHistoryKeepsNoDataOfAnErasedOrMergedPerson(t *testing.T) {
	for name, c := range map[string]struct {
		person person.Person
		want   string
	}{
		"active": {person.Person{}, "Quast"},
		"erased": {person.Person{Erasure: new(person.Erasure)}, ""},
		"merged": {person.Person{MergedIntoID: "per_2"}, ""},
	} {
		c.person.Name = "Quast"
		if got := describePerson(&c.person).Values["name"]; got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTheHistoryKeepsNoFullIBAN(t *testing.T) {
	account := new(person.BankAccount)
	account.IBAN = "DE02120300000000202051"
	if got, want := describeAccount(account).Values["iban"], "DE****************2051"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
