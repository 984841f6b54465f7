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

// optionalReadTimeout limits a read whose result is optional.
const optionalReadTimeout = 3 * time.Second

// PollInterval is how often a subscription checks a contract's Fingerprint. entervo is called only
// when a cache entry has expired, however many subscribers there are.
func (s *Service) PollInterval() time.Duration { return max(s.ttl/4, 100*time.Millisecond) }

// Fingerprint returns a hash of a contract's details, consumers and invoices, or "" if entervo
// does not answer. A change of status or dates emits an event instead.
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

// refreshDates returns a Request.Before that updates the contracts' stored dates for a plan that
// checks against them. While entervo is down, the stored dates are used.
func (s *Service) refreshDates(caller auth.Caller, ids ...value.ID) func(context.Context) error {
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
