package utility

import (
	"cmp"
	"context"
	"strings"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNoMandate = value.NewMessage("utility.noMandate", "This account has no mandate, so it can only take refunds.",
		"Für dieses Konto liegt kein Mandat vor; es kann nur Guthaben empfangen.")
	msgAccountEnds = value.NewMessage("utility.accountEnds", "The account ends on {0}.", "Die Bankverbindung endet am {0}.")
	msgAfterToday  = value.NewMessage("utility.afterToday", "The date must be after today.", "Das Datum muss nach dem heutigen Tag liegen.")
)

// LetterInput says whether and how Schleupen writes to the customer about an account.
type LetterInput struct {
	Send bool        `json:"send"`
	Form *string     `json:"form,omitzero"`
	Date *value.Date `json:"date,omitzero"`
}

// account is a bank account as Schleupen wants it.
type account struct {
	IBAN   string  `json:"iban"`
	BIC    *string `json:"bic,omitzero"`
	Holder *string `json:"holder,omitzero"`
	person.BankDetails
}

type accountChange struct {
	Account account `json:"account"`
	Assignment
	Unit   *unitRef     `json:"billingUnit,omitzero"`
	Letter *LetterInput `json:"letter,omitzero"`
}

// bankCodeSpans says where a country's bank code lies in an IBAN. The account number follows it.
var bankCodeSpans = map[string][2]int{
	"AT": {4, 9}, "BE": {4, 7}, "CH": {4, 9}, "CZ": {4, 8}, "DK": {4, 8}, "ES": {4, 12}, "FR": {4, 14}, "GB": {4, 14},
	"IE": {4, 14}, "IT": {5, 15}, "LI": {4, 9}, "LT": {4, 9}, "LU": {4, 7}, "NL": {4, 8}, "PL": {4, 12}, "PT": {4, 12},
}

// accountOf completes a foreign account from its IBAN, and reports what is still missing.
func accountOf(check value.Check, a *person.BankAccount) account {
	wire := account{a.IBAN, a.BIC, a.Holder, a.BankDetails}
	check.OptionalText("holder", a.Holder, schleupen.MaxAccountHolder)
	check.OptionalText("bankCode", a.BankCode, schleupen.MaxBankCode)
	check.OptionalText("accountNumber", a.AccountNumber, schleupen.MaxAccountNumber)
	if strings.HasPrefix(a.IBAN, "DE") {
		return wire
	}
	if span, ok := bankCodeSpans[a.IBAN[:2]]; ok && len(a.IBAN) > span[1] {
		wire.BankCode = cmp.Or(a.BankCode, new(a.IBAN[span[0]:span[1]]))
		wire.AccountNumber = cmp.Or(a.AccountNumber, new(a.IBAN[span[1]:]))
	}
	check.Require(wire.BIC != nil, "bic")
	check.Require(wire.BankCode != nil, "bankCode")
	check.Require(wire.AccountNumber != nil, "accountNumber")
	return wire
}

func (a account) wire() schleupen.BankAccount {
	return schleupen.BankAccount{
		IBAN: a.IBAN, BIC: value.OrZero(a.BIC), Holder: value.OrZero(a.Holder),
		BankName: cut(value.OrZero(a.BankName), schleupen.MaxBankName), BankCode: value.OrZero(a.BankCode), AccountNumber: value.OrZero(a.AccountNumber),
	}
}

func accountChangeOf(check value.Check, a *person.BankAccount, from value.Date) accountChange {
	return accountChange{Account: accountOf(check, a), Assignment: Assignment{BankAccountID: a.ID, ValidFrom: from}}
}

// accountEnd ends an account's assignment to a unit or, without one, the account.
func accountEnd(check value.Check, a *person.BankAccount, unit *BillingUnit, lastDay value.Date) accountChange {
	// The holder's name is optional here, so drop one that is too long instead of leaving the end to staff.
	if utf8.RuneCountInString(value.OrZero(a.Holder)) > schleupen.MaxAccountHolder {
		a = new(*a)
		a.Holder = nil
	}
	// Schleupen wants a first day here too.
	change := accountChangeOf(check.At("bankAccountId"), a, value.Today(a.CreatedAt))
	if unit != nil {
		change.Unit = unit.ref()
		if i := unit.assignments.indexOf(a.ID); i >= 0 {
			change.Assignment = unit.assignments[i].Assignment
		}
	}
	if change.ValidUntil = &lastDay; change.ValidFrom.After(lastDay) {
		change.ValidFrom = lastDay
	}
	return change
}

// AssignBankAccountInput makes one of its holder's accounts pay for a billing unit.
type AssignBankAccountInput struct {
	BillingUnitID, BankAccountID value.ID
	ValidFrom                    value.Date
	Direction                    Direction
	Purpose                      Purpose
	Letter                       *LetterInput
}

// AssignBankAccount assigns an account in Schleupen.
func (s *Service) AssignBankAccount(ctx context.Context, caller auth.Caller, in AssignBankAccountInput, key string) (*operation.Operation, error) {
	m := mutation{"assignBankAccount", key, caller, in.Letter != nil}
	return submit(ctx, s, m, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		unit, err := findForInput(tx, billingUnits, in.BillingUnitID, caller.Owned("person_id"), "billingUnitId")
		if err != nil {
			return operation.Plan{}, err
		}
		a, err := accountHeldBy(tx, caller, unit.PersonID, in.BankAccountID)
		if err != nil {
			return operation.Plan{}, err
		}
		checkUsable(check, a, in.Direction, s.Today())
		change := accountChangeOf(check.At("bankAccountId"), a, s.fromToday(check, caller, "validFrom", in.ValidFrom))
		change.Direction, change.Purpose, change.Letter = in.Direction, in.Purpose, in.Letter
		if letter := in.Letter; letter != nil {
			check.At("letter").OptionalText("form", letter.Form, schleupen.MaxLetterForm)
			check.At("letter").That(letter.Date == nil || letter.Date.After(s.Today()), "date", msgAfterToday)
		}
		p, err := s.newAccountPlanner(tx, check, unit.PersonID, db.Eq("id", unit.ID))
		if err != nil {
			return operation.Plan{}, err
		}
		p.assign(p.units[0], change)
		return operation.Plan{PersonID: unit.PersonID, SubjectID: unit.ID, Steps: p.steps}, nil
	})
}

// UnassignBankAccountInput says until when an account pays for a billing unit.
type UnassignBankAccountInput struct {
	BillingUnitID, BankAccountID value.ID
	LastDay                      value.Date
}

// UnassignBankAccount ends an assignment in Schleupen, even one that the gateway has not seen.
func (s *Service) UnassignBankAccount(ctx context.Context, caller auth.Caller, in UnassignBankAccountInput, key string) (*operation.Operation, error) {
	m := mutation{"unassignBankAccount", key, caller, false}
	return changeUnit(ctx, s, m, in, in.BillingUnitID, func(tx *event.Tx, check value.Check, unit *BillingUnit) (operation.Step, error) {
		a, err := accountHeldBy(tx, caller, unit.PersonID, in.BankAccountID)
		if err != nil {
			return operation.Step{}, err
		}
		lastDay := s.fromToday(check, caller, "lastDay", in.LastDay)
		// A later end would prolong an assignment that has been ended.
		if i := unit.assignments.indexOf(a.ID); i >= 0 {
			if last := unit.assignments[i].ValidUntil; last != nil && !lastDay.Before(*last) {
				check.Fail(value.Conflict, "lastDay", msgAccountEnds, last.String())
			}
		}
		change := accountEnd(check, a, unit, lastDay)
		change.EndedByStaff = change.EndedByStaff || caller.IsStaff()
		return s.changeAccount.Step(change), nil
	})
}

func accountHeldBy(r db.Reader, caller auth.Caller, holder, id value.ID) (*person.BankAccount, error) {
	a, err := person.NamedBankAccount(r, caller, id, "bankAccountId")
	if err == nil && a.PersonID != holder {
		return nil, value.Missing("bankAccountId")
	}
	return a, err
}

func checkUsable(check value.Check, a *person.BankAccount, direction Direction, today value.Date) {
	if a.ValidUntil != nil {
		check.Fail(value.Conflict, "bankAccountId", msgAccountEnds, a.ValidUntil.String())
	}
	switch {
	case direction == Refunds:
	case a.Mandate == nil:
		check.Fail(value.Conflict, "bankAccountId", msgNoMandate)
	default:
		_ = check.Adopt(a.CheckMandate(today, "bankAccountId")) // It returns only user errors.
	}
}
