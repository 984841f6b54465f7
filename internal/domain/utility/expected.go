package utility

import (
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// applyUnfinished applies the unfinished writes to a unit, which must then not be stored. Schleupen can take hours to
// confirm a write by staff, and a customer's write queued behind it would undo it.
func (s *Service) applyUnfinished(r db.Reader, unit *BillingUnit) error {
	accounts, err := s.changeAccount.Unfinished(r, unit.ID)
	if err != nil {
		return err
	}
	for _, w := range accounts {
		unit.assignments.put(w.In.Assignment, w.Op.Sequence)
	}
	addresses, err := s.addAddress.Unfinished(r, unit.ID)
	for _, w := range addresses {
		// A customer's write may still fail or be cancelled, so it does not clear the flag.
		unit.invoiceAddress.ByStaff = unit.invoiceAddress.ByStaff || w.In.ByStaff
	}
	return err
}

// expectedUnit returns the unit that a customer's input names, with its unfinished writes applied.
func (s *Service) expectedUnit(r db.Reader, id value.ID, visible db.Cond) (*BillingUnit, error) {
	unit, err := findForInput(r, billingUnits, id, visible, "billingUnitId")
	if err != nil {
		return nil, err
	}
	return unit, s.applyUnfinished(r, unit)
}

// expectedInstalments returns a contract's instalments, including unfinished changes by staff.
func (s *Service) expectedInstalments(r db.Reader, t *Terms) (Schedule[value.Money], error) {
	unfinished, err := s.changeInstalment.Unfinished(r, t.ContractID)
	expected := t.Instalments
	for _, w := range unfinished {
		if !byCustomer(w.Op) {
			expected = expected.With(Dated[value.Money]{From: w.In.ValidFrom, Value: w.In.Amount, Sequence: w.Op.Sequence})
		}
	}
	return expected, err
}
