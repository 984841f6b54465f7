package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxMonthsAfter = 120

// RecoveryCohort is the claims of one month, with what has come in on their debts since.
type RecoveryCohort struct {
	Month                 value.YearMonth
	Claims                int
	HandedOver, Recovered value.Money
	Steps                 []*RecoveryStep
}

// Percent is the share of HandedOver that has come in.
func (c *RecoveryCohort) Percent() *value.Decimal {
	return percent(c.Recovered.Cents, c.HandedOver.Cents)
}

// RecoveryStep is what had come in by the end of a month.
type RecoveryStep struct {
	MonthsAfter int
	Recovered   value.Money
	Percent     *value.Decimal
}

// monthlyRecovery is what came in during one month.
type monthlyRecovery struct {
	month string
	cents int64
}

// RecoveryByCohort returns each month's claims, oldest first, with a step for each of afterMonths that has begun.
func (s *Service) RecoveryByCohort(ctx context.Context, caller auth.Caller, from, until *value.YearMonth, afterMonths []int) ([]*RecoveryCohort, error) {
	if slices.ContainsFunc(afterMonths, func(months int) bool { return months < 0 || months > maxMonthsAfter }) {
		return nil, value.BadInput("each of `afterMonths` must be from 0 to %d", maxMonthsAfter)
	}
	afterMonths = slices.Compact(slices.Sorted(slices.Values(afterMonths)))
	months, err := betweenMonths("month", from, until)
	if err != nil {
		return nil, err
	}
	recoveries, err := s.recoveries(ctx)
	if err != nil {
		return nil, err
	}
	where := db.And(caller.StaffOnly(), months, db.Where("phase <> ?", claim.Rejected))
	cohorts, thisMonth := []*RecoveryCohort{}, value.Today(s.db.Now()).YearMonth().String()
	query := `SELECT month, COUNT(*), CAST(SUM(total) AS BIGINT) FROM claims WHERE ` + where.SQL() + ` GROUP BY month ORDER BY month`
	err = s.db.Read(ctx).Each(query, where.Args(), func(scan db.Scan) error {
		var month string
		c := &RecoveryCohort{Steps: []*RecoveryStep{}}
		err := scan(&month, &c.Claims, &c.HandedOver)
		if err := cmp.Or(err, c.Month.UnmarshalText([]byte(month))); err != nil {
			return err
		}
		c.Recovered = recoveredBy(recoveries[month], thisMonth)
		for _, after := range afterMonths {
			if end := c.Month.AddMonths(after).String(); end <= thisMonth {
				recovered := recoveredBy(recoveries[month], end)
				c.Steps = append(c.Steps, &RecoveryStep{after, recovered, percent(recovered.Cents, c.HandedOver.Cents)})
			}
		}
		cohorts = append(cohorts, c)
		return nil
	})
	return cohorts, err
}

func (s *Service) recoveries(ctx context.Context) (map[string][]monthlyRecovery, error) {
	if err := s.CatchUp(ctx); err != nil {
		return nil, err
	}
	byCohort := map[string][]monthlyRecovery{}
	err := s.db.Read(ctx).Each(`SELECT cohort, month, amount FROM claim_recoveries`, nil, func(scan db.Scan) error {
		var cohort string
		var r monthlyRecovery
		err := scan(&cohort, &r.month, &r.cents)
		byCohort[cohort] = append(byCohort[cohort], r)
		return err
	})
	return byCohort, err
}

func recoveredBy(recoveries []monthlyRecovery, lastMonth string) value.Money {
	sum := value.Euros(0)
	for _, r := range recoveries {
		if r.month <= lastMonth {
			sum.Cents += r.cents
		}
	}
	return sum
}
