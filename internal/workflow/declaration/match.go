package declaration

import (
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var vendorByPrefix = map[value.Prefix]value.Vendor{contract.UtilityPrefix: value.Schleupen, contract.ParkingPrefix: value.Entervo}

func namedContract(r db.Reader, caller auth.Caller, id value.ID) (*contract.Record, error) {
	return contract.Named(r, caller, vendorByPrefix[id.Prefix()], id, "contractId")
}

// match returns the contract that a declaration is about, or nil. Anyone can
// type into a portal's form, so both numbers and the name must agree.
func match(r db.Reader, caller auth.Caller, id *value.ID, who *Declarant) (*contract.Record, error) {
	switch {
	case id != nil:
		return namedContract(r, caller, *id)
	case who == nil || who.ContractNumber == nil:
		return nil, nil
	}
	var matches []*contract.Record
	for _, vendor := range vendorByPrefix {
		records, err := contract.WithNumber(r, vendor, strings.TrimSpace(*who.ContractNumber))
		if err != nil {
			return nil, err
		}
		for _, record := range records {
			holder, err := person.Named(r, auth.Gateway, record.PersonID, "")
			if err != nil {
				return nil, err
			}
			if holder.ID == caller.PersonID || caller.IsStaff() && who.isPerson(holder) {
				matches = append(matches, record)
			}
		}
	}
	if len(matches) != 1 {
		return nil, nil
	}
	return matches[0], nil
}

// isPerson reports whether the declarant gave a person's customer number, and each word of their name.
func (who *Declarant) isPerson(p *person.Person) bool {
	typed := nameWords(who.Name)
	lacking := func(word string) bool { return !slices.Contains(typed, word) }
	return strings.TrimSpace(value.OrZero(who.CustomerNumber)) == p.CustomerNumber && !slices.ContainsFunc(nameWords(p.Name), lacking)
}

func nameWords(name string) []string {
	return strings.Fields(strings.ReplaceAll(strings.ToLower(name), ",", " "))
}
