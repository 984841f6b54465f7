package parking

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// optionalReadTimeout bounds a read whose result the caller can do without.
const optionalReadTimeout = 3 * time.Second

// PollInterval is how often a subscription takes a contract's Fingerprint. entervo
// is asked only when a cache entry has ended, however many are subscribed.
func (s *Service) PollInterval() time.Duration { return max(s.ttl/4, 100*time.Millisecond) }

// Fingerprint changes with a contract's details, consumers and invoices, and is
// "" where entervo does not answer. A changed standing raises an event instead.
func (s *Service) Fingerprint(ctx context.Context, c *Contract) string {
	ctx, cancel := context.WithTimeout(connectors.WithLowPriority(ctx), optionalReadTimeout)
	defer cancel()
	summary, summaryErr := s.summaries.Get(ctx, c.lastKey())
	details, detailsErr := value.OrZero(summary.Value).Details, error(nil)
	if details == nil && summaryErr == nil {
		cached, err := s.details.Get(ctx, c.key())
		details, detailsErr = cached.Value, err
	}
	consumers, consumersErr := s.consumers.Get(ctx, c.key())
	invoices, invoicesErr := s.invoices.Get(ctx, c.key())
	encoded, err := json.Marshal(struct {
		Name      string
		Details   *Details
		Consumers []ConsumerData
		Invoices  []InvoiceData
	}{value.OrZero(summary.Value).Name, details, consumers.Value, invoices.Value})
	if cmp.Or(summaryErr, detailsErr, consumersErr, invoicesErr, err) != nil {
		return ""
	}
	return digest(string(encoded))
}

// refreshing brings the contracts' stored dates up to date, ahead of a plan that
// checks against them. With entervo down, the stored dates are used.
func (s *Service) refreshing(caller auth.Caller, ids ...value.ID) func(context.Context) error {
	return func(ctx context.Context) error {
		records, err := contract.New(s.db, []value.Vendor{value.Entervo}).ByIDs(ctx, caller, ids)
		var keys []key
		for _, record := range records {
			keys = append(keys, (&Contract{record}).lastKey())
		}
		ctx, cancel := context.WithTimeout(ctx, optionalReadTimeout)
		defer cancel()
		s.summaries.GetMany(ctx, keys)
		return err
	}
}
