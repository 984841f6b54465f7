package debit

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxMonthsAgo = 1200

// Filter narrows sessions. Fields that are nil match all.
type Filter struct {
	Status                        []Status
	PayerID                       *value.ID
	CreatedAfter, CreatedBefore   *time.Time
	ReturnedAfter, ReturnedBefore *time.Time
	// ReturnedMonthsAgo names a calendar month in Berlin; 0 is this one.
	ReturnedMonthsAgo *int
}

// Order is how a list of sessions is sorted.
type Order string

var orders = map[Order]db.Order{
	"":              db.Desc("created_at"),
	"NEWEST":        db.Desc("created_at"),
	"OLDEST":        db.Asc("created_at"),
	"LARGEST":       db.Desc("amount"),
	"LAST_RETURNED": db.Desc("returned_at"),
}

func (s *Service) matching(caller auth.Caller, f Filter) (db.Cond, error) {
	conds := []db.Cond{
		s.visibleTo(caller),
		db.MaybeIn("status", f.Status),
		db.Maybe("person_id = ?", f.PayerID),
		db.Maybe("created_at > ?", f.CreatedAfter),
		db.Maybe("created_at < ?", f.CreatedBefore),
		db.Maybe("returned_at > ?", f.ReturnedAfter),
		db.Maybe("returned_at > 0 AND returned_at < ?", f.ReturnedBefore),
	}
	if ago := f.ReturnedMonthsAgo; ago != nil {
		if *ago < 0 || *ago > maxMonthsAgo {
			return db.Never, value.BadInput("`returnedMonthsAgo` must be from 0 to %d", maxMonthsAgo)
		}
		month := value.Today(s.db.Now()).YearMonth().AddMonths(-*ago)
		conds = append(conds, db.Where("returned_at >= ? AND returned_at < ?",
			month.FirstDay().Start(value.Berlin), month.AddMonths(1).FirstDay().Start(value.Berlin)))
	}
	return db.And(conds...), nil
}

// ByIDs returns those of the sessions that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Session, error) {
	found, err := db.ByKeys(s.db.Read(ctx), sessions, ids, s.visibleTo(caller))
	for _, session := range found {
		maskFor(caller, session)
	}
	return found, err
}

// List returns the matching sessions that the caller may see, by default the newest first.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, order Order, page value.Page) (*value.Connection[*Session], error) {
	where, err := s.matching(caller, filter)
	if err != nil {
		return nil, err
	}
	found, err := sessions.Page(ctx, s.db, where, orders[order], page)
	if err == nil {
		maskFor(caller, found.Nodes...)
	}
	return found, err
}

// OfPersons returns each person's sessions, newest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Session], error) {
	pages, err := db.PagesBy(ctx, s.db, sessions, "person_id", persons, s.visibleTo(caller), db.Desc("created_at"), page)
	for _, found := range pages {
		maskFor(caller, found.Nodes...)
	}
	return pages, err
}

// Grouping is what totals are grouped by.
type Grouping string

// The groupings.
const (
	ByStatus Grouping = "STATUS"
	ByMonth  Grouping = "MONTH"
)

// Total sums up the sessions of one status or month, in one currency.
type Total struct {
	Status       *Status
	Month        *value.YearMonth
	Count        int
	Amount, Open value.Money
}

// Totals sums up the matching sessions that the caller may see.
func (s *Service) Totals(ctx context.Context, caller auth.Caller, filter Filter, by Grouping) ([]*Total, error) {
	where, err := s.matching(caller, filter)
	if err != nil {
		return nil, err
	}
	groups := "status, currency"
	if by == ByMonth {
		groups = "month, currency"
	}
	query := `SELECT ` + groups + `, COUNT(*), CAST(SUM(amount) AS BIGINT), CAST(COALESCE(SUM(open_amount), 0) AS BIGINT)
		FROM debit_sessions WHERE ` + where.SQL() + ` GROUP BY ` + groups + ` ORDER BY ` + groups
	totals := []*Total{}
	err = s.db.Read(ctx).Each(query, where.Args(), func(scan db.Scan) error {
		var group string
		total := new(Total)
		if err := scan(&group, &total.Amount.Currency, &total.Count, &total.Amount.Cents, &total.Open.Cents); err != nil {
			return err
		}
		total.Open.Currency = total.Amount.Currency
		totals = append(totals, total)
		if by == ByMonth {
			total.Month = new(value.YearMonth)
			return total.Month.UnmarshalText([]byte(group))
		}
		total.Status = new(Status(group))
		return nil
	})
	return totals, err
}
