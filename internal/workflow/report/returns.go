package report

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ReturnRate says how many of a month's collected debits have come back.
type ReturnRate struct {
	Month                  value.YearMonth
	Debits, Returned       int64
	Amount, ReturnedAmount value.Money
}

// Percent is the share of the debits that came back.
func (r *ReturnRate) Percent() *value.Decimal { return percent(r.Returned, r.Debits) }

// AmountPercent is the share of the amount that came back.
func (r *ReturnRate) AmountPercent() *value.Decimal {
	return percent(r.ReturnedAmount.Cents, r.Amount.Cents)
}

// ReturnRates returns the rate of each month in which debits in euros were made, oldest first.
func (s *Service) ReturnRates(ctx context.Context, caller auth.Caller, from, until *value.YearMonth) ([]*ReturnRate, error) {
	months, err := betweenMonths("month", from, until)
	if err != nil {
		return nil, err
	}
	// The expression keeps SQLite on the index by month, which holds every column.
	where := db.And(caller.StaffOnly(), months, db.Eq("currency", value.EUR), db.In("status || ''", []debit.Status{debit.Charged, debit.Reversed, debit.Repaid}))
	rates := []*ReturnRate{}
	err = s.db.Read(ctx).Each(`SELECT month, COUNT(*), CAST(SUM(amount) AS BIGINT),
		COUNT(*) FILTER (WHERE returned_at > 0), CAST(COALESCE(SUM(amount) FILTER (WHERE returned_at > 0), 0) AS BIGINT)
		FROM debit_sessions WHERE `+where.SQL()+` GROUP BY month ORDER BY month`, where.Args(), func(scan db.Scan) error {
		var month string
		rate := new(ReturnRate)
		rates = append(rates, rate)
		err := scan(&month, &rate.Debits, &rate.Amount, &rate.Returned, &rate.ReturnedAmount)
		return cmp.Or(err, rate.Month.UnmarshalText([]byte(month)))
	})
	return rates, err
}
