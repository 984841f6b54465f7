package report

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// LedgerTotalFilter narrows the entries that are summed up. Fields that are nil match all.
type LedgerTotalFilter struct {
	From, Until *value.Date
	Kind        []ledger.EntryKind
	Vendor      []value.Vendor
}

// LedgerEntryFilter narrows a list of entries.
type LedgerEntryFilter struct {
	LedgerTotalFilter
	PersonID *value.ID
}

// LedgerEntryOrder is how a list of entries is sorted.
type LedgerEntryOrder string

var entryOrders = map[LedgerEntryOrder]db.Order{"OLDEST_FIRST": db.Asc("at"), "NEWEST_FIRST": db.Desc("at")}

// Entries returns a page of the matching entries.
func (s *Service) Entries(ctx context.Context, caller auth.Caller, f LedgerEntryFilter, order LedgerEntryOrder, page value.Page) (*value.Connection[*ledger.Entry], error) {
	if err := checkDays(f.From, f.Until); err != nil {
		return nil, err
	}
	kind, vendor := "kind", "vendor"
	if f.PersonID != nil { // An expression keeps SQLite on the person's index.
		kind, vendor = "kind || ''", "vendor || ''"
	} else if f.Vendor != nil { // The vendor's index holds the kind too.
		kind = "kind || ''"
	}
	return s.ledger.PageOfEntries(ctx, caller, db.And(
		caller.StaffOnly(), between("at", f.From, f.Until), db.MaybeIn(kind, f.Kind), db.MaybeIn(vendor, f.Vendor), db.Maybe("person_id = ?", f.PersonID),
	), entryOrders[order], page)
}

// LedgerGrouping is what entries are summed up by.
type LedgerGrouping string

// LedgerTotal sums up a group of entries. Fields that they are not grouped by are nil.
type LedgerTotal struct {
	Month  *value.YearMonth
	Day    *value.Date
	Kind   *ledger.EntryKind
	Vendor *value.Vendor
	Count  int
	Amount value.Money
}

// LedgerTotals sums up the matching entries, oldest first.
func (s *Service) LedgerTotals(ctx context.Context, caller auth.Caller, f LedgerTotalFilter, by []LedgerGrouping) ([]*LedgerTotal, error) {
	if err := cmp.Or(checkDays(f.From, f.Until), s.CatchUp(ctx)); err != nil {
		return nil, err
	}
	var columns, groups []string
	for _, column := range []string{"month", "day", "kind", "vendor"} {
		if slices.Contains(by, LedgerGrouping(strings.ToUpper(column))) {
			columns, groups = append(columns, column), append(groups, column)
		} else {
			columns = append(columns, "NULL")
		}
	}
	where := db.And(caller.StaffOnly(), db.Maybe("day >= ?", f.From), db.Maybe("day <= ?", f.Until), db.MaybeIn("kind", f.Kind), db.MaybeIn("vendor", f.Vendor))
	query := `SELECT ` + strings.Join(columns, ", ") + `, CAST(COALESCE(SUM(entries), 0) AS BIGINT), CAST(COALESCE(SUM(amount), 0) AS BIGINT)
		FROM ledger_days WHERE ` + where.SQL()
	if list := strings.Join(groups, ", "); list != "" {
		query += ` GROUP BY ` + list + ` ORDER BY ` + list
	}
	totals := []*LedgerTotal{}
	err := s.db.Read(ctx).Each(query, where.Args(), func(scan db.Scan) error {
		var month *string
		total := new(LedgerTotal)
		totals = append(totals, total)
		err := scan(&month, &total.Day, &total.Kind, &total.Vendor, &total.Count, &total.Amount)
		if total.Vendor = value.OrNil(value.OrZero(total.Vendor)); month == nil || err != nil {
			return err
		}
		total.Month = new(value.YearMonth)
		return total.Month.UnmarshalText([]byte(*month))
	})
	return totals, err
}
