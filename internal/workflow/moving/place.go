package moving

import (
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgWhichContracts = value.NewMessage("account.whichContracts",
	"It is not certain which supply contracts are at the old address. Name those to end, or give an empty list.",
	"Es ist nicht sicher, welche Lieferverträge zur alten Anschrift gehören. Bitte die zu beendenden angeben oder eine leere Liste.")

// samePlace reports whether two addresses differ only in their spelling. The first may be unknown.
// Unlike AddressInput.SameAs it ignores the town's name, which has many forms for one postal code.
func samePlace(a *person.AddressInput, b person.AddressInput) bool {
	return a != nil && person.SamePlace(a.Line()+", "+a.PostalCode, b.Line()+", "+b.PostalCode)
}

// contractsAtOldAddress returns the supply contracts at the old address. If that is uncertain it
// asks the caller, since a contract that is overlooked goes on being billed.
func (m *move) contractsAtOldAddress() (leaving []value.ID, err error) {
	held, err := contract.HeldBy(m.tx, m.mover.ID, value.Schleupen)
	if err != nil {
		return nil, err
	}
	day := m.in.LastDay
	if m.replaced != nil {
		day = contract.Earlier(day, m.today) // The earlier move may have ended them too soon.
	}
	running, addressUnknown := false, false
	for _, record := range held {
		if status := record.LastSeen.On(day); status == contract.Ended || status == contract.Rejected {
			continue
		}
		supplied, err := utility.SupplyAddress(m.tx, record.ID)
		if err != nil {
			return nil, err
		}
		running, addressUnknown = true, addressUnknown || supplied == nil
		if supplied != nil && samePlace(m.oldAddress, *supplied) {
			leaving = append(leaving, record.ID)
		}
	}
	if addressUnknown || running && len(leaving) == 0 {
		return nil, value.Refuse(value.Required, "contractIds", msgWhichContracts)
	}
	return leaving, nil
}

// checkAddressDiffers refuses a move to the same address, which would let a customer leave a contract early. The
// main address may be the new one already, if the contracts are known to supply another.
func (m *move) checkAddressDiffers(leaving []*contract.Record) error {
	elsewhere := false
	for _, record := range leaving {
		supplied, err := utility.SupplyAddress(m.tx, record.ID)
		if err != nil {
			return err
		}
		m.check.That(!samePlace(supplied, m.in.Address), "address", msgSamePlace)
		elsewhere = elsewhere || supplied != nil
	}
	m.check.That(elsewhere || !samePlace(m.oldAddress, m.in.Address), "address", msgSamePlace)
	return nil
}
