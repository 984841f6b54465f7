package report

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// DebtFilter narrows debts. Fields that are nil match all.
type DebtFilter struct {
	Stage                  []ledger.Stage
	Vendor                 []value.Vendor
	Open, Overdue, Payable *bool
	Amount                 *claim.AmountRange
	AgeBand                *DebtAgeBand
	PersonID               *value.ID
}

// DebtOrder is how a list of debts is sorted.
type DebtOrder string

var debtOrders = map[DebtOrder]db.Order{
	"OLDEST_FIRST": db.Asc("created_at"), "NEWEST_FIRST": db.Desc("created_at"), "LARGEST_FIRST": db.Desc("open_amount"),
}

// DebtAgeBand is a range of days since a debt began.
type DebtAgeBand string

// ageBands are in order of age. Each ends where the next begins.
var ageBands = []struct {
	name     DebtAgeBand
	firstDay int
}{{"DAYS_0_TO_30", 0}, {"DAYS_31_TO_60", 31}, {"DAYS_61_TO_90", 61}, {"DAYS_91_TO_180", 91}, {"DAYS_181_TO_365", 181}, {"OVER_365_DAYS", 366}}

func inBand(band int, today value.Date) db.Cond {
	var from, until *value.Date
	if band > 0 {
		until = new(today.AddDays(-ageBands[band].firstDay))
	}
	if band+1 < len(ageBands) {
		from = new(today.AddDays(1 - ageBands[band+1].firstDay))
	}
	return between("created_at", from, until)
}

// collectors says which vendor has a debt at each stage. Nobody collects one that is paid, or a credit.
var collectors = map[ledger.Stage]value.Vendor{
	ledger.Invoiced: value.Entervo, ledger.BeingDebited: value.Micropayment, ledger.Returned: value.Micropayment,
	ledger.InCollection: value.MediaFinanz, ledger.Closed: value.MediaFinanz,
}

// CollectorOf returns the vendor that collects a debt at a stage. It is nil for a paid debt and for a credit.
func CollectorOf(stage ledger.Stage) *value.Vendor { return value.OrNil(collectors[stage]) }

// stages returns the stages that the filter matches.
func (f DebtFilter) stages() []ledger.Stage {
	all := append(slices.Sorted(maps.Keys(collectors)), ledger.Paid, ledger.Credit)
	return slices.DeleteFunc(all, func(stage ledger.Stage) bool {
		return f.Stage != nil && !slices.Contains(f.Stage, stage) || f.Vendor != nil && !slices.Contains(f.Vendor, collectors[stage])
	})
}

// withExplicitStages lists the stages even if all are wanted. That lets the database
// use the covering indexes that begin with the stage and the age.
func (f DebtFilter) withExplicitStages() DebtFilter {
	if f.PersonID == nil && (f.AgeBand != nil || value.OrZero(f.Open) || value.OrZero(f.Overdue) || value.OrZero(f.Payable)) {
		f.Stage = f.stages()
	}
	return f
}

// isOpen is the condition of the index debts_open, which a query must repeat to use it.
var isOpen = db.Where("open_amount <> 0")

// boolFilter matches the open debts that meet cond if wanted is true, all
// other debts if it is false, and all if it is nil.
func boolFilter(wanted *bool, cond db.Cond) db.Cond {
	switch cond = db.And(isOpen, cond); {
	case wanted == nil:
		return db.Cond{}
	case *wanted:
		return cond
	default:
		return db.Where("NOT ("+cond.SQL()+")", cond.Args()...)
	}
}

func (s *Service) matchingDebts(ctx context.Context, caller auth.Caller, f DebtFilter) (db.Cond, error) {
	today := value.Today(s.db.Now())
	amount, err := f.Amount.Cond(ctx, "open_amount", "amount")
	conds := []db.Cond{
		caller.StaffOnly(), db.Where("NOT archived"), amount, db.Maybe("person_id = ?", f.PersonID),
		boolFilter(f.Open, db.Cond{}), boolFilter(f.Overdue, ledger.WhereOverdue(today)), boolFilter(f.Payable, s.ledger.WherePayable()),
	}
	if f.Stage != nil || f.Vendor != nil {
		conds = append(conds, db.In("stage", f.stages()))
	}
	for i, band := range ageBands {
		if value.OrZero(f.AgeBand) == band.name {
			conds = append(conds, inBand(i, today))
		}
	}
	return db.And(conds...), err
}

// Debts returns a page of the matching debts.
func (s *Service) Debts(ctx context.Context, caller auth.Caller, filter DebtFilter, order DebtOrder, page value.Page) (*value.Connection[*ledger.Debt], error) {
	if order != "LARGEST_FIRST" {
		filter = filter.withExplicitStages()
	}
	where, err := s.matchingDebts(ctx, caller, filter)
	if err != nil {
		return nil, err
	}
	return s.ledger.PageOfDebts(ctx, caller, where, debtOrders[order], page)
}

// DebtGrouping is what debts are summed up by.
type DebtGrouping string

// DebtTotal sums up a group of open debts. Fields that they are not grouped by are nil.
type DebtTotal struct {
	AgeBand *DebtAgeBand
	Vendor  *value.Vendor
	Stage   *ledger.Stage
	Count   int
	Open    value.Money
}

type debtGroup struct {
	band   int
	vendor value.Vendor
	stage  ledger.Stage
}

// DebtTotals sums up the matching debts on which something is open, youngest first.
func (s *Service) DebtTotals(ctx context.Context, caller auth.Caller, filter DebtFilter, by []DebtGrouping) ([]*DebtTotal, error) {
	filter.Open = cmp.Or(filter.Open, new(true))
	where, err := s.matchingDebts(ctx, caller, filter.withExplicitStages())
	if err != nil {
		return nil, err
	}
	// One statement gives a consistent snapshot, and each of its parts reads one range of the index in order.
	var parts []string
	var args []any
	for i := range ageBands {
		cond := db.And(where, isOpen, inBand(i, value.Today(s.db.Now())))
		parts = append(parts, `SELECT CAST(? AS BIGINT), stage, COUNT(*), CAST(SUM(open_amount) AS BIGINT) FROM debts WHERE `+cond.SQL()+` GROUP BY stage`)
		args = append(append(args, i), cond.Args()...)
	}
	groups := map[debtGroup]*DebtTotal{}
	err = s.db.Read(ctx).Each(strings.Join(parts, " UNION ALL "), args, func(scan db.Scan) error {
		var row debtGroup
		var count int
		var cents int64
		if err := scan(&row.band, &row.stage, &count, &cents); err != nil {
			return err
		}
		key, total := row.groupBy(by)
		total = cmp.Or(groups[key], total)
		total.Count, total.Open, groups[key] = total.Count+count, value.Euros(total.Open.Cents+cents), total
		return nil
	})
	totals := []*DebtTotal{}
	for _, key := range slices.SortedFunc(maps.Keys(groups), debtGroup.compare) {
		totals = append(totals, groups[key])
	}
	return totals, err
}

// groupBy returns the group that a row falls into, and its empty total.
func (row debtGroup) groupBy(by []DebtGrouping) (key debtGroup, total *DebtTotal) {
	total = new(DebtTotal)
	if slices.Contains(by, "AGE_BAND") {
		key.band, total.AgeBand = row.band, &ageBands[row.band].name
	}
	if slices.Contains(by, "VENDOR") {
		key.vendor, total.Vendor = collectors[row.stage], CollectorOf(row.stage)
	}
	if slices.Contains(by, "STAGE") {
		key.stage, total.Stage = row.stage, &row.stage
	}
	return key, total
}

func (row debtGroup) compare(other debtGroup) int {
	return cmp.Or(row.band-other.band, cmp.Compare(row.vendor, other.vendor), cmp.Compare(row.stage, other.stage))
}
