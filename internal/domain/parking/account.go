package parking

import (
	"context"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// AccountEntry is one movement on a contract's account.
type AccountEntry struct {
	Row
	Number      string       `json:"number"`
	TypeCode    *int         `json:"typeCode"`
	CreatedAt   *time.Time   `json:"createdAt"`
	BookedAt    *time.Time   `json:"bookedAt"`
	DueAt       *time.Time   `json:"dueAt"`
	Item        *string      `json:"item"`
	Description *string      `json:"description"`
	Amount      *value.Money `json:"amount"`
}

// AccountEntries returns the cache reference to the movements on a contract's account.
func (s *Service) AccountEntries(span Span) cache.Ref[Span, []*AccountEntry] {
	return s.entries.Ref(span)
}

func (s *Service) fetchEntries(ctx context.Context, span Span) ([]*AccountEntry, error) {
	entries, err := s.client.ListAccountEntries(ctx, span.number, span.period)
	seen := keyCounts{}
	return mapSlice(entries, func(e entervo.AccountEntry) *AccountEntry {
		number := strconv.FormatInt(e.ID, 10)
		return &AccountEntry{
			Row: seen.next(e.BookedAt, number), Number: number, TypeCode: e.Type,
			CreatedAt: instantOf(e.CreatedAt), BookedAt: instantOf(e.BookedAt), DueAt: instantOf(e.DueAt),
			Item: value.OrNil(e.Item), Description: value.OrNil(e.Description), Amount: s.money(e.Amount),
		}
	}), err
}
