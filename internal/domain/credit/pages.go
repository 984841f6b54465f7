package credit

import (
	"context"
	"errors"
	"iter"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var errCannotPage = errors.New("the vendor has more to list, but does not name a new page")

// pages reads a vendor's list to its end. read returns a page, the reference of
// the next, and whether there is one.
func pages[P any](read func(reference string) (page *P, next string, more bool, err error)) iter.Seq2[*P, error] {
	return func(yield func(*P, error) bool) {
		seen := map[string]bool{}
		for reference := ""; !seen[reference]; {
			seen[reference] = true
			page, next, more, err := read(reference)
			if !yield(page, err) || err != nil || !more {
				return
			}
			reference = next
		}
		yield(nil, errCannotPage)
	}
}

// largestMailboxPage is the most lines that the vendor's lists are known to hold.
const largestMailboxPage = 500

// mailboxPages iterates over the mailbox directory. If the vendor has more but names no next
// page, it asks again for the largest page.
func (s *Service) mailboxPages(ctx context.Context, query creditreform.MailboxQuery) iter.Seq2[*creditreform.MailboxPage, error] {
	return pages(func(reference string) (*creditreform.MailboxPage, string, bool, error) {
		query.Page = reference
		page, err := s.client.MailboxDirectory(ctx, query)
		if err == nil && page.More && page.NextPage == "" && query.PageSize == 0 {
			query.PageSize = largestMailboxPage
			if larger, err := s.client.MailboxDirectory(ctx, query); err == nil {
				page = larger
			}
		}
		return page, value.OrZero(page).NextPage, value.OrZero(page).More, err
	})
}

func (s *Service) monitoringPages(ctx context.Context, query creditreform.MonitoringQuery) iter.Seq2[*creditreform.MonitoringPage, error] {
	return pages(func(reference string) (*creditreform.MonitoringPage, string, bool, error) {
		query.Page, query.PageSize = reference, creditreform.MaxMonitoringPageSize
		page, err := s.client.MonitoringStatus(ctx, query)
		next := value.OrZero(page).NextPage
		return page, next, next != "", err
	})
}

// affectsAllCalls reports whether the next call would fail in the same way.
func affectsAllCalls(err error) bool {
	class := connectors.ClassOf(err)
	return class == connectors.NotSent || class == connectors.Denied || errors.Is(err, event.ErrLeaseLost)
}

// forEach handles each item, and stops only after a failure that affects all calls.
func forEach[T any](items []T, handle func(T) error) (failures error) {
	for _, item := range items {
		err := handle(item)
		if failures = errors.Join(failures, err); affectsAllCalls(err) {
			break
		}
	}
	return failures
}

// updateOrders runs a watcher's transaction under the locks of the persons who have the orders.
func (s *Service) updateOrders(ctx context.Context, lease *event.Lease, references []string, change func(*event.Tx) error) error {
	known := db.In("reference_number", references)
	persons, err := db.Values[value.ID](s.db.Read(ctx), `SELECT DISTINCT person_id FROM credit_reports WHERE `+known.SQL(), known.Args()...)
	if err != nil {
		return err
	}
	// The extra lock covers the orders that belong to nobody yet.
	return lease.UpdateFor(ctx, append(persons, "creditreform orders"), change)
}

func referencesOf[T interface{ Reference() string }](orders []T) []string {
	references := make([]string, len(orders))
	for i, order := range orders {
		references[i] = order.Reference()
	}
	return references
}
