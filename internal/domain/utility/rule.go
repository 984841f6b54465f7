package utility

import (
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxLeadTime is how far ahead a customer can date a change. A later day is a typing error.
var maxLeadTime = contract.Period{Months: 24}

var (
	msgTooLate   = value.NewMessage("utility.tooLate", "The date must not be after {0}.", "Das Datum darf nicht nach dem {0} liegen.")
	msgBackdated = value.NewMessage("utility.backdated",
		"The start or end of an electricity supply cannot be backdated.", "Beginn und Ende einer Stromlieferung lassen sich nicht rückdatieren.")
)

func (s *Service) registerRules() {
	operation.Admit(s.engine, "setInvoiceAddress", s.SetInvoiceAddress, s.invoiceAddressRule)
	operation.Admit(s.engine, "setInvoiceRecipient", s.SetInvoiceRecipient, s.recipientRule)
	operation.Admit(s.engine, "assignBankAccount", s.AssignBankAccount, s.assignRule)
	operation.Admit(s.engine, "unassignBankAccount", s.UnassignBankAccount, unassignRule)
	operation.Admit(s.engine, "createUtilityContract", s.CreateContract, s.moveInRule)
	operation.Admit(s.engine, "changeInstalment", s.ChangeInstalment, s.instalmentRule)
	operation.Admit(s.engine, "changeTariff", s.ChangeTariff, s.tariffRule)
	operation.Admit(s.engine, "submitMeterReading", s.SubmitReading, s.readingRule)
}

// CheckDay reports a day that is before the day of the request, or too far ahead.
func CheckDay(check value.Check, field string, day, requestedOn value.Date) {
	check.NotPast(field, day, requestedOn)
	check.That(!day.After(maxLeadTime.After(requestedOn)), field, msgTooLate, maxLeadTime.After(requestedOn).String())
}

// AskStaff makes a request wait for each of the reasons.
func AskStaff(r *operation.Ruling, reasons []task.Reason) {
	for _, reason := range reasons {
		r.AskStaff(reason.Key, reason.Args...)
	}
}

// fromToday returns a day that must not be in the past. A customer's day has passed CheckDay, so it can
// be past only because the request waited for staff. It then becomes today.
func (s *Service) fromToday(check value.Check, caller auth.Caller, field string, day value.Date) value.Date {
	if !caller.IsStaff() {
		return contract.Later(day, s.Today())
	}
	check.NotPast(field, day, s.Today())
	return day
}

// supplyDay is fromToday for the start or end of a supply. Market partners accept a past day, except for electricity.
func (s *Service) supplyDay(check value.Check, caller auth.Caller, division, field string, day value.Date) value.Date {
	if !s.catalogue.Division(division).IsElectricity() {
		return day
	}
	check.That(!caller.IsStaff() || !day.Before(s.Today()), field, msgBackdated)
	return s.fromToday(check, caller, field, day)
}
