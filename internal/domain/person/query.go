package person

import (
	"context"
	"strings"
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

const (
	byName      Order = "NAME"
	newestFirst Order = "NEWEST_FIRST"
)

func (o Order) sql() db.Order {
	switch o {
	case byName:
		return db.Asc("search_text")
	case newestFirst:
		return db.Desc("created_at")
	default:
		return db.Asc("customer_number")
	}
}

// List returns the matching persons that the caller may see.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, order Order, page value.Page) (*value.Connection[*Person], error) {
	if text := strings.TrimSpace(value.OrZero(filter.Search)); text != "" {
		return s.search(ctx, caller, text, filter, order, page)
	}
	where := db.And(
		caller.Owned("id"),
		db.Where("id NOT IN (SELECT id FROM persons WHERE merged_into IS NOT NULL)"), // This form uses the small index instead of reading each row.
		db.MaybeIn("customer_number", filter.CustomerNumber),
		db.Maybe("kind = ?", filter.Kind),
		db.Maybe("created_at < ?", filter.CreatedBefore),
		db.Maybe("created_at > ?", filter.CreatedAfter),
		s.byPostalCode(filter.postalCode()),
	)
	return persons.Page(ctx, s.db, where, order.sql(), page)
}

func (f Filter) postalCode() string {
	return strings.ToUpper(strings.TrimSpace(value.OrZero(f.PostalCode)))
}

// byPostalCode matches the persons whose postal code has this prefix, or all if it is empty.
func (s *Service) byPostalCode(postalCode string) db.Cond {
	if postalCode == "" {
		return db.Cond{}
	}
	return db.Within("id", "addresses", "person_id", s.db.StartsWith("postal_code", postalCode))
}
