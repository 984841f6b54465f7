package utility

import (
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// expect brings the writes under way into a unit, which must then not be stored. Schleupen can take
// hours to confirm one of staff's, and a customer's that is queued behind it would undo it.
func (s *Service) expect(r db.Reader, unit *BillingUnit) error {
	accounts, err := s.changeAccount.Unfinished(r, unit.ID)
	if err != nil {
		return err
	}
	for _, w := range accounts {
		unit.assignments.put(w.In.Assignment, w.Op.Sequence)
	}
	addresses, err := s.addAddress.Unfinished(r, unit.ID)
	for _, w := range addresses {
		// A customer's write may yet fail, or be cancelled, so it lifts nothing.
		unit.invoiceAddress.ByStaff = unit.invoiceAddress.ByStaff || w.In.ByStaff
	}
	return err
}

// expectedUnit returns the unit that a customer's input names, as expect leaves it.
func (s *Service) expectedUnit(r db.Reader, id value.ID, visible db.Cond) (*BillingUnit, error) {
	unit, err := named(r, billingUnits, id, visible, "billingUnitId")
	if err != nil {
		return nil, err
	}
	return unit, s.expect(r, unit)
}

// expectedInstalments returns a contract's instalments with those of staff's that are under way.
func (s *Service) expectedInstalments(r db.Reader, t *Terms) (Schedule[value.Money], error) {
	underWay, err := s.changeInstalment.Unfinished(r, t.ContractID)
	expected := t.Instalments
	for _, w := range underWay {
		if !byCustomer(w.Op) {
			expected = expected.With(Dated[value.Money]{From: w.In.ValidFrom, Value: w.In.Amount, Sequence: w.Op.Sequence})
		}
	}
	return expected, err
}
