package person

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// lapseMonths is how long a SEPA mandate stays valid without use.
	lapseMonths = 36
	// renewalMonths is how close to lapsing a mandate must be for an import to extend it. An import
	// of unchanged data then writes it once in two years, not every day.
	renewalMonths = 12
)

var (
	msgNoMandate = value.NewMessage("mandate.none", "This account has no mandate.", "Für dieses Konto liegt kein Mandat vor.")
	msgLapsed    = value.NewMessage("mandate.lapsed",
		"The mandate lapsed after {0}, when it had not been used for 36 months. A new one is needed.",
		"Das Mandat ist nach dem {0} verfallen, weil es 36 Monate nicht genutzt wurde. Es ist ein neues nötig.")
)

// MandateLastDay returns the last day on which the mandate is valid unless it is used again, or nil without a mandate.
func (a *BankAccount) MandateLastDay() *value.Date {
	if a.Mandate == nil {
		return nil
	}
	since := a.Mandate.SignedOn
	if used := a.lastUse(); used != nil && used.After(since) {
		since = *used
	}
	last := since.YearMonth().AddMonths(lapseMonths).LastDay()
	last.Day = min(last.Day, since.Day)
	return &last
}

func (a *BankAccount) lastUse() *value.Date {
	if a.MandateUsedOn == nil && a.ConfirmedAt == nil { // Only an import has written it.
		return new(value.Today(a.CreatedAt))
	}
	return a.MandateUsedOn
}

// MandateHolds reports whether the account may be debited on a day.
func (a *BankAccount) MandateHolds(day value.Date) bool { return a.CheckMandate(day, "") == nil }

// CheckMandate returns a user error for a field unless the account may be debited on a day.
func (a *BankAccount) CheckMandate(day value.Date, field string) error {
	switch last := a.MandateLastDay(); {
	case last == nil:
		return value.Refuse(value.Conflict, field, msgNoMandate)
	case a.ValidUntil != nil && day.After(*a.ValidUntil):
		return value.Refuse(value.Conflict, field, msgAccountEnded, a.ValidUntil.String())
	case day.After(*last):
		return value.Refuse(value.Conflict, field, msgLapsed, last.String())
	default:
		return nil
	}
}

// RecordMandateUse restarts a mandate's 36 months, if the account still has it. Call it for each approved debit.
func RecordMandateUse(tx *event.Tx, accountID value.ID, mandate Mandate) error {
	account, err := bankAccounts.Find(tx, db.Eq("id", accountID))
	if account == nil || value.OrZero(account.Mandate) != mandate {
		return err
	}
	account.MandateUsedOn = new(value.Today(tx.Now))
	return bankAccounts.Update(tx.Tx, account)
}

// markUsedByExport counts an exported mandate as used, since the gateway cannot see its use at the vendors.
func (a *BankAccount) markUsedByExport(isNew bool, now time.Time) {
	if a.Mandate == nil {
		return
	}
	if isNew || a.MandateLastDay().Before(value.Today(now.AddDate(0, renewalMonths, 0))) {
		a.MandateUsedOn = new(value.Today(now))
	}
}
