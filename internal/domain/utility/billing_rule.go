package utility

import (
	"cmp"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgAskStaffAddress = value.NewMessage("utility.ask.staffAddress",
		"Staff chose this billing unit's invoice address.", "Die Rechnungsanschrift dieser Rechnungseinheit hat der Kundenservice gesetzt.")
	msgAskRecipient = value.NewMessage("utility.ask.recipient", "Invoices are to go to {0}.", "Rechnungen sollen an {0} gehen.")
	msgAskTakeBack  = value.NewMessage("utility.ask.takeBack",
		"Invoices are to go to the contracting party again.", "Rechnungen sollen wieder an den Vertragspartner gehen.")
	msgAskStaffEnded = value.NewMessage("utility.ask.staffEnded",
		"Staff ended the use of the account {0} for this billing unit.", "Der Kundenservice hat die Zuordnung des Kontos {0} zu dieser Rechnungseinheit beendet.")
	msgAskRefunds = value.NewMessage("utility.ask.refunds",
		"Refunds are to go to the account {0}, which {1} holds and which pays nothing.", "Guthaben sollen auf das Konto {0} von {1} gehen, von dem nichts abgebucht wird.")
)

func (s *Service) invoiceAddressRule(r *operation.Ruling, in SetInvoiceAddressInput) error {
	unit, err := s.expectedUnit(r.DB, in.BillingUnitID, r.Caller.Owned("person_id"))
	if err != nil {
		return err
	}
	if unit.invoiceAddress.ByStaff {
		r.AskStaff(msgAskStaffAddress)
	}
	return cmp.Or(r.RefuseIfOvertaken("setInvoiceAddress"), s.persons.AskStaffIfConcerned(r))
}

func (s *Service) recipientRule(r *operation.Ruling, in SetInvoiceRecipientInput) error {
	if to := in.NewRecipient; to != nil {
		r.AskStaff(msgAskRecipient, to.String())
	} else {
		r.AskStaff(msgAskTakeBack) // A customer can name no person but themselves.
	}
	return cmp.Or(r.RefuseIfOvertaken("setInvoiceRecipient"), s.persons.AskStaffIfConcerned(r))
}

func (s *Service) assignRule(r *operation.Ruling, in AssignBankAccountInput) error {
	CheckDay(r.Check, "validFrom", in.ValidFrom, r.Day)
	unit, err := s.expectedUnit(r.DB, in.BillingUnitID, r.Caller.Owned("person_id"))
	if err != nil {
		return err
	}
	account, err := accountHeldBy(r.DB, r.Caller, unit.PersonID, in.BankAccountID)
	if err != nil {
		return err
	}
	if unit.endedByStaff(account.ID) {
		r.AskStaff(msgAskStaffEnded, account.MaskedIBAN())
	}
	if in.Direction != Refunds {
		return nil
	}
	foreign, err := heldByAnother(r, account)
	if foreign {
		r.AskStaff(msgAskRefunds, account.MaskedIBAN(), *account.Holder)
	}
	return err
}

// heldByAnother reports whether an account's holder lacks the customer's name.
func heldByAnother(r *operation.Ruling, account *person.BankAccount) (bool, error) {
	owner, err := person.Named(r.DB, r.Caller, account.PersonID, "bankAccountId")
	if err != nil || account.Holder == nil {
		return false, err
	}
	return !strings.Contains(strings.ToLower(*account.Holder), strings.ToLower(owner.Name)), nil
}

// unassignRule never asks staff, because a payer can always stop direct debits.
func unassignRule(r *operation.Ruling, in UnassignBankAccountInput) error {
	CheckDay(r.Check, "lastDay", in.LastDay, r.Day)
	return nil
}
