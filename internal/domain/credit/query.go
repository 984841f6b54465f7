package credit

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Filter narrows a list of reports. Fields that are nil match all.
type Filter struct {
	Status                      []Status
	Product                     []string
	SubjectKind                 *person.Kind
	Monitored                   *bool
	MonitoringEndsWithinDays    *int
	IndexWorsened               *bool
	IndexAtLeast                *int
	CreatedAfter, CreatedBefore *time.Time
}

// Order is how a list of reports is sorted.
type Order string

var orders = map[Order]db.Order{
	"":                      db.Desc("created_at"),
	"NEWEST_FIRST":          db.Desc("created_at"),
	"OLDEST_FIRST":          db.Asc("created_at"),
	"WORST_INDEX_FIRST":     db.Desc("solvency_index"),
	"MOST_WORSENED_FIRST":   db.Desc("index_change"),
	"MONITORING_ENDS_FIRST": db.Asc("monitored_until"),
}

// maxDaysAhead is beyond any end that the vendor allows, and far from openEnded.
const maxDaysAhead = 5000

func (f Filter) where(today value.Date) (db.Cond, error) {
	var ending db.Cond
	if days := f.MonitoringEndsWithinDays; days != nil {
		if *days < 0 || *days > maxDaysAhead {
			return db.Never, value.BadInput("`filter.monitoringEndsWithinDays` must be from 0 to %d", maxDaysAhead)
		}
		ending = db.Where("monitored_until BETWEEN ? AND ?", today, today.AddDays(*days))
	}
	return db.And(
		db.MaybeIn("status", f.Status),
		db.MaybeIn("product", f.Product),
		db.Maybe("EXISTS (SELECT 1 FROM persons WHERE persons.id = person_id AND kind = ?)", f.SubjectKind),
		optionalCond(f.Monitored, "monitored_until >= ?", today),
		ending,
		optionalCond(f.IndexWorsened, "index_change > 0"),
		db.Maybe("solvency_index > 0 AND solvency_index >= ?", f.IndexAtLeast),
		db.Maybe("created_at > ?", f.CreatedAfter),
		db.Maybe("created_at < ?", f.CreatedBefore),
	), nil
}

// optionalCond returns a condition, its negation, or no condition, for true, false and nil.
func optionalCond(wanted *bool, sql string, args ...any) db.Cond {
	switch {
	case wanted == nil:
		return db.Cond{}
	case *wanted:
		return db.Where(sql, args...)
	default:
		return db.Where("NOT ("+sql+")", args...)
	}
}

// ByIDs returns those of the reports that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Report, error) {
	return db.ByKeys(s.db.Read(ctx), reports, ids, s.visibleTo(caller))
}

// List returns the reports that the caller may see. The default order is newest first.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, order Order, page value.Page) (*value.Connection[*Report], error) {
	where, err := filter.where(s.today())
	if err != nil {
		return nil, err
	}
	by, known := orders[order]
	if !known {
		return nil, value.BadInput("`orderBy` names no order")
	}
	return reports.Page(ctx, s.db, db.And(s.visibleTo(caller), where), by, page)
}

// OfPersons returns the reports about each person, newest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Report], error) {
	return db.PagesBy(ctx, s.db, reports, "person_id", persons, s.visibleTo(caller), db.Desc("created_at"), page)
}
