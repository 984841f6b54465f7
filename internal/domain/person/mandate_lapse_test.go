package person

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func day(year int, month time.Month, number int) value.Date {
	return value.DateOf(time.Date(year, month, number, 0, 0, 0, 0, time.UTC))
}

func TestAMandateHoldsFor36MonthsAfterItsLastUse(t *testing.T) {
	stored := time.Date(2026, 5, 10, 12, 0, 0, 0, time.UTC)
	for name, c := range map[string]struct {
		account BankAccount
		last    value.Date
	}{
		"never used":           {BankAccount{Mandate: &Mandate{SignedOn: day(2015, 1, 2)}, ConfirmedAt: &stored}, day(2018, 1, 2)},
		"used":                 {BankAccount{Mandate: &Mandate{SignedOn: day(2015, 1, 2)}, MandateUsedOn: new(day(2025, 7, 31))}, day(2028, 7, 31)},
		"signed on a leap day": {BankAccount{Mandate: &Mandate{SignedOn: day(2024, 2, 29)}, ConfirmedAt: &stored}, day(2027, 2, 28)},
		"imported":             {BankAccount{Mandate: &Mandate{SignedOn: day(2015, 1, 2)}, CreatedAt: stored}, day(2029, 5, 10)},
		"on an ended account":  {BankAccount{Mandate: &Mandate{SignedOn: day(2026, 1, 2)}, CreatedAt: stored, ValidUntil: new(day(2026, 6, 30))}, day(2026, 6, 30)},
	} {
		if !c.account.MandateHolds(c.last) || c.account.MandateHolds(c.last.AddDays(1)) {
			t.Errorf("%s: the last day is not %s", name, c.last)
		}
	}
	if new(BankAccount).MandateHolds(day(2026, 1, 1)) {
		t.Error("an account without a mandate may be debited")
	}
}
