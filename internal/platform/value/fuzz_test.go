package value_test

import (
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func FuzzDatesAreReadAsWritten(f *testing.F) {
	for _, seed := range []string{"2024-02-29", "2023-02-29", "2026-03", "2026-13", "0000-00-00", "9999-12-31", "31.12.2026", "2026-1-1", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if day, err := value.ParseDate(text); err == nil && day.String() != text {
			t.Errorf("%q became the day %s", text, day)
		}
		if month, err := value.ParseYearMonth(text); err == nil && (month.String() != text || month.LastDay().YearMonth() != month) {
			t.Errorf("%q became the month %s, which ends on %s", text, month, month.LastDay())
		}
	})
}

func FuzzMoneyIsNeverRounded(f *testing.F) {
	for _, seed := range []string{"10.50", "-0.01", "1.005", "1,50", "1e2000000", "92233720368547758.07", "92233720368547758.08", ".5", ""} {
		f.Add(seed, "EUR")
	}
	f.Add("0.5", "JPY")
	f.Fuzz(func(t *testing.T, text, currency string) {
		amount, err := value.ParseDecimal(text)
		if err != nil {
			return
		}
		if len(amount.String()) > len(text) {
			t.Errorf("%q grew to %s", text, amount)
		}
		if money, err := value.NewMoney(amount.Decimal, currency); err == nil && !money.Amount().Equal(amount.Decimal) {
			t.Errorf("%q became %s", text, money)
		}
	})
}
