package utility

import (
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// How many contracts a customer may start within contractLimitDays without staff.
const (
	maxHouseholdContracts = 6
	maxCompanyContracts   = 50
	contractLimitDays     = 30
)

// maxHouseholdYearlyUse is a yearly use that no home reaches, in any unit.
const maxHouseholdYearlyUse = 100_000

var adulthood = contract.Period{Months: 18 * 12}

var (
	msgAskMany = value.NewMessage("utility.ask.many",
		"The customer has started {0} or more supply contracts within 30 days.", "Der Kunde hat in 30 Tagen {0} oder mehr Lieferverträge begonnen.")
	msgAskForecast = value.NewMessage("utility.ask.forecast",
		"A yearly use of {0} is unusual for a household, and sets the instalment.", "Ein Jahresverbrauch von {0} ist für einen Haushalt ungewöhnlich und bestimmt den Abschlag.")
	msgAskMinor    = value.NewMessage("utility.ask.minor", "The customer is under 18.", "Der Kunde ist minderjährig.")
	msgAskRedirect = value.NewMessage("utility.ask.redirect",
		"The new contract changes the invoice address or the account that staff have set for its billing unit.",
		"Der neue Vertrag ändert die Rechnungsanschrift oder das Konto, wie der Kundenservice sie für seine Rechnungseinheit gesetzt hat.")
)

func (s *Service) moveInRule(r *operation.Ruling, in CreateContractInput) error {
	if in.ValidFrom != nil {
		CheckDay(r.Check, "validFrom", *in.ValidFrom, r.Day)
	}
	reasons, err := s.moveInReasons(r.DB, r.Caller, in, r.Day)
	AskStaff(r, reasons)
	return err
}

// moveInReasons says why staff must look at a customer's application.
func (s *Service) moveInReasons(r db.Reader, caller auth.Caller, in CreateContractInput, requestedOn value.Date) ([]task.Reason, error) {
	holder, err := person.Named(r, caller, in.PersonID, "personId")
	if err != nil {
		return nil, err
	}
	reasons, err := s.persons.Concerns(r, holder.ID)
	if err != nil {
		return nil, err
	}
	if born := holder.DateOfBirth; born != nil && !holder.IsCompany() && !adulthood.From(*born).Before(requestedOn) {
		reasons = append(reasons, task.Because(msgAskMinor)...)
	}
	if use := in.total(); use != nil && !holder.IsCompany() && use.GreaterThan(decimal.NewFromInt(maxHouseholdYearlyUse)) {
		reasons = append(reasons, task.Because(msgAskForecast, use.String())...)
	}
	if to := in.InvoiceRecipient; to != nil {
		reasons = append(reasons, task.Because(msgAskRecipient, to.String())...)
	}
	if in.BillingUnitID != nil {
		unit, err := s.expectedUnit(r, *in.BillingUnitID, db.Eq("person_id", holder.ID))
		if err != nil {
			return nil, err
		}
		redirects := in.InvoiceAddress != nil && (unit.InvoiceRecipientName != nil || unit.invoiceAddress.ByStaff)
		if redirects || unit.endedByStaff(value.OrZero(in.BankAccountID)) {
			reasons = append(reasons, task.Because(msgAskRedirect)...)
		}
	}
	limit := maxHouseholdContracts
	if holder.IsCompany() {
		limit = maxCompanyContracts
	}
	recent, err := contract.CountSince(r, holder.ID, value.Schleupen, requestedOn.AddDays(-contractLimitDays).Start(value.Berlin))
	if recent >= limit {
		reasons = append(reasons, task.Because(msgAskMany, strconv.Itoa(limit))...)
	}
	return reasons, err
}

// MoveInOrReferral is MoveInStep as part of a larger request. If the application needs
// staff, only it waits, and the rest goes ahead.
func (s *Service) MoveInOrReferral(tx *event.Tx, check value.Check, caller auth.Caller, in CreateContractInput) (operation.Step, error) {
	if caller.IsStaff() {
		return s.MoveInStep(tx, check, caller, in)
	}
	reasons, err := s.moveInReasons(tx, caller, in, s.Today())
	if err != nil {
		return operation.Step{}, check.Adopt(err)
	}
	if len(reasons) == 0 {
		return s.MoveInStep(tx, check, caller, in)
	}
	_, err = s.checkMoveIn(tx, check, caller, in)
	referral := operation.Referral("createUtilityContract", in, reasons)
	referral.SubjectID = contract.UtilityPrefix.New() // It reads as null until there is a contract.
	return referral, err
}
