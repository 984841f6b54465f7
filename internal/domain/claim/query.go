package claim

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Filter narrows a list of claims. Fields that are nil match all.
type Filter struct {
	Phase         []Phase
	Open          *bool
	StatusCode    []int
	PersonID      *value.ID
	InvoiceNumber *string
	FileNumber    *string
	Principal     *AmountRange
	Outstanding   *AmountRange
	CreatedBefore *time.Time
	CreatedAfter  *time.Time
	UpdatedAfter  *time.Time
}

func (f Filter) cond(ctx context.Context) (db.Cond, error) {
	principal, principalErr := f.Principal.Cond(ctx, "principal", "principal")
	outstanding, outstandingErr := f.Outstanding.Cond(ctx, "outstanding", "outstanding")
	var open db.Cond
	if f.Open != nil {
		if open = db.In("phase", openPhases); !*f.Open {
			open = db.In("phase", endedPhases)
		}
	}
	return db.And(
		open, principal, outstanding,
		db.MaybeIn("phase", f.Phase),
		db.MaybeIn("status_code", f.StatusCode),
		db.Maybe("person_id = ?", f.PersonID),
		db.Maybe("invoice_number = ?", f.InvoiceNumber),
		db.Maybe("file_number = ?", f.FileNumber),
		db.Maybe("created_at < ?", f.CreatedBefore),
		db.Maybe("created_at > ?", f.CreatedAfter),
		db.Maybe("updated_at > ?", f.UpdatedAfter),
	), cmp.Or(principalErr, outstandingErr)
}

// Order is how a list of claims is sorted.
type Order string

func (o Order) sql() db.Order {
	switch o {
	case "OLDEST_FIRST":
		return db.Asc("created_at")
	case "LAST_UPDATED_FIRST":
		return db.Desc("updated_at")
	case "MOST_OUTSTANDING_FIRST":
		return db.Desc("outstanding")
	default:
		return db.Desc("created_at")
	}
}

// ByIDs returns those of the claims that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Claim, error) {
	found, err := db.ByKeys(s.db.Read(ctx), claims, ids, s.visibleTo(caller))
	for _, c := range found {
		maskClaims(caller, c)
	}
	return found, err
}

// ByFileNumbers returns those of the claims that the caller may see.
func (s *Service) ByFileNumbers(ctx context.Context, caller auth.Caller, numbers []string) (map[string]*Claim, error) {
	found, err := claims.All(s.db.Read(ctx), db.And(db.In("file_number", numbers), s.visibleTo(caller)), db.Asc("file_number"))
	maskClaims(caller, found...)
	byNumber := make(map[string]*Claim, len(found))
	for _, c := range found {
		byNumber[*c.FileNumber] = c
	}
	return byNumber, err
}

// List returns the matching claims that the caller may see.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, order Order, page value.Page) (*value.Connection[*Claim], error) {
	matching, err := filter.cond(ctx)
	if err != nil {
		return nil, err
	}
	found, err := claims.Page(ctx, s.db, db.And(s.visibleTo(caller), matching), order.sql(), page)
	if err != nil {
		return nil, err
	}
	maskClaims(caller, found.Nodes...)
	return found, nil
}

// OfPersons returns each person's claims, newest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Claim], error) {
	pages, err := db.PagesBy(ctx, s.db, claims, "person_id", persons, s.visibleTo(caller), db.Desc("created_at"), page)
	for _, found := range pages {
		maskClaims(caller, found.Nodes...)
	}
	return pages, err
}

// Grouping is what totals are taken by.
type Grouping string

// The groupings.
const (
	ByPhase Grouping = "PHASE"
	ByMonth Grouping = "MONTH"
)

// Total sums up the claims of one phase or of one month.
type Total struct {
	Phase                        *Phase
	Month                        *value.YearMonth
	Count                        int
	Principal, Paid, Outstanding value.Money
}

// Totals sums up the matching claims that the caller may see: by phase in the
// order of a claim's life, or by month in the order of time.
func (s *Service) Totals(ctx context.Context, caller auth.Caller, filter Filter, by Grouping) ([]*Total, error) {
	column := "phase"
	if by == ByMonth {
		column = "month"
	}
	matching, err := filter.cond(ctx)
	if err != nil {
		return nil, err
	}
	where := db.And(s.visibleTo(caller), matching)
	query := `SELECT ` + column + `, COUNT(*), CAST(COALESCE(SUM(principal), 0) AS BIGINT), CAST(SUM(paid) AS BIGINT), CAST(SUM(outstanding) AS BIGINT)
		FROM claims WHERE ` + where.SQL() + ` GROUP BY ` + column + ` ORDER BY ` + column
	totals := []*Total{}
	err = s.db.Read(ctx).Each(query, where.Args(), func(scan db.Scan) error {
		var group string
		total := new(Total)
		totals = append(totals, total)
		if err := scan(&group, &total.Count, &total.Principal, &total.Paid, &total.Outstanding); err != nil {
			return err
		}
		if by != ByMonth {
			total.Phase = new(Phase(group))
			return nil
		}
		total.Month = new(value.YearMonth)
		return total.Month.UnmarshalText([]byte(group))
	})
	if err != nil {
		return nil, err
	}
	if by != ByMonth {
		lifeCycle := slices.Concat(openPhases, endedPhases)
		slices.SortFunc(totals, func(a, b *Total) int { return slices.Index(lifeCycle, *a.Phase) - slices.Index(lifeCycle, *b.Phase) })
	}
	return totals, nil
}
