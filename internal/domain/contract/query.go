package contract

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Filter narrows a list of contracts. Fields that are nil match all.
type Filter struct {
	Vendor   *value.Vendor
	Status   []Status
	Number   *string
	PersonID *value.ID

	StartsOnOrAfter, StartsOnOrBefore *value.Date
	EndsOnOrAfter, EndsOnOrBefore     *value.Date
}

func (f Filter) cond(today value.Date) db.Cond {
	return db.And(
		db.Maybe("vendor = ?", f.Vendor),
		db.MaybeIn(statusOn(today), f.Status),
		db.Maybe("number = ?", f.Number),
		db.Maybe("person_id = ?", f.PersonID),
		db.Maybe("valid_from >= ?", f.StartsOnOrAfter),
		db.Maybe("valid_from <= ?", f.StartsOnOrBefore),
		db.Maybe("end_order >= ? AND end_order < '"+openEnded+"'", f.EndsOnOrAfter),
		db.Maybe("end_order <= ?", f.EndsOnOrBefore),
	)
}

// Order is how a list of contracts is sorted.
type Order string

func (o Order) sql() db.Order {
	switch o {
	case "NEWEST_FIRST":
		return db.Desc("created_at")
	case "ENDS_FIRST":
		return db.Asc("end_order")
	default:
		return db.Asc("created_at")
	}
}

// openEnded stands for no last day, and sorts after every day. A cursor cannot hold NULL.
const openEnded = "9999-99-99"

func (r *Record) endOrder() string {
	if r.LastSeen.ValidUntil == nil {
		return openEnded
	}
	return r.LastSeen.ValidUntil.String()
}

// List returns the matching contracts that the caller may see.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, order Order, page value.Page) (*value.Connection[*Record], error) {
	return records.Page(ctx, s.db, db.And(s.visibleTo(caller), filter.cond(value.Today(s.db.Now()))), order.sql(), page)
}
