package person

import (
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Addressee is a person with their main address, which is zero where they have none.
type Addressee struct {
	*Person
	Address AddressInput
}

// Addressees returns the matching persons who are verified and neither erased nor merged, by
// customer number. It does no access check.
func Addressees(r db.Reader, where db.Cond) ([]Addressee, error) {
	where = db.And(where, db.Where("unverified IS NULL AND merged_into IS NULL AND erasure = 'null'"))
	found, err := persons.All(r, where, db.Asc("customer_number"))
	if err != nil {
		return nil, err
	}
	all, err := addresses.All(r, db.Within("person_id", "persons", "id", where), db.Desc("position"))
	main := make(map[value.ID]AddressInput, len(found))
	for _, slot := range all {
		main[slot.PersonID] = slot.AddressInput
	}
	addressees := make([]Addressee, len(found))
	for i, p := range found {
		addressees[i] = Addressee{p, main[p.ID]}
	}
	return addressees, err
}
