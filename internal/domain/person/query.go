package person

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Filter narrows a list of persons. Fields that are nil match all.
type Filter struct {
	Search         *string
	CustomerNumber []string
	Kind           *Kind
	PostalCode     *string
	CreatedBefore  *time.Time
	CreatedAfter   *time.Time
}

// Order is how a list of persons is sorted.
type Order string

func (o Order) sql() db.Order {
	switch o {
	case "NAME":
		return db.Asc("search_text")
	case "NEWEST_FIRST":
		return db.Desc("created_at")
	default:
		return db.Asc("customer_number")
	}
}

// List returns the matching persons that the caller may see.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, order Order, page value.Page) (*value.Connection[*Person], error) {
	found, err := s.matching(value.OrZero(filter.Search))
	if err != nil {
		return nil, err
	}
	where := db.And(
		caller.Owned("id"),
		db.Where("id NOT IN (SELECT id FROM persons WHERE merged_into IS NOT NULL)"), // By the small index, not each row.
		db.MaybeIn("customer_number", filter.CustomerNumber),
		db.Maybe("kind = ?", filter.Kind),
		db.Maybe("created_at < ?", filter.CreatedBefore),
		db.Maybe("created_at > ?", filter.CreatedAfter),
		s.livingIn(value.OrZero(filter.PostalCode)),
	)
	return persons.PageCountedBy(ctx, s.db, db.And(where, found.forPage), db.And(where, found.forCount), order.sql(), page)
}
