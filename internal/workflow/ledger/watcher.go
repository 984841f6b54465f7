package ledger

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// cursorFact is the position in the event log up to which debts are reconciled.
	cursorFact = "position of account.payments"
	// batch keeps each transaction short.
	batch = 200
)

// Watchers returns the work that notices payments.
func (s *Service) Watchers() []event.Watcher {
	var watchers []event.Watcher
	// With one vendor there is nobody to pass a payment on to.
	if len(s.covers) < 2 {
		return watchers
	}
	if slices.Contains(s.covers, value.Entervo) {
		watchers = append(watchers, event.Watcher{Name: "account.invoices", Every: s.options.InvoicePoll, Pass: s.checkInvoices})
	}
	return append(watchers, event.Watcher{Name: "account.payments", Every: s.options.Poll, Pass: s.followLog})
}

// followLog reconciles the debts of those whose debits or claims have changed.
func (s *Service) followLog(ctx context.Context, lease *event.Lease) error {
	for {
		text, err := db.Fact(s.db.Read(ctx), cursorFact)
		if err != nil {
			return err
		}
		position, _ := strconv.ParseInt(text, 10, 64) // Before the first pass there is none.
		news, err := event.After(s.db.Read(ctx), position, batch)
		if err != nil || news.Position == position {
			return err
		}
		if news.Gap {
			err = s.eachBatch(ctx, db.Cond{}, func(list []*Debt) error {
				ids := pluck(list, func(d *Debt) value.ID { return d.ID })
				return lease.Update(ctx, func(tx *event.Tx) error { return s.reconcileAll(tx, db.In("id", ids)) })
			})
			if err != nil {
				return err
			}
		}
		relevant := slices.DeleteFunc(news.Events, func(e *event.Event) bool {
			return e.Kind != event.DebitSessionUpdated && e.Kind != event.ClaimUpdated
		})
		err = lease.Update(ctx, func(tx *event.Tx) error {
			if err := s.reconcileAll(tx, db.In("person_id", pluck(relevant, func(e *event.Event) value.ID { return e.PersonID }))); err != nil {
				return err
			}
			return db.SetFact(tx.Tx, cursorFact, strconv.FormatInt(news.Position, 10))
		})
		if err != nil || !news.More {
			return err
		}
	}
}

func (s *Service) reconcileAll(tx *event.Tx, which db.Cond) error {
	list, err := stored(tx, which)
	for i := 0; i < len(list) && err == nil; i++ {
		err = s.reconcile(tx, list[i])
	}
	return err
}

// checkInvoices asks entervo, which reports nothing by itself. It goes on past an invoice that cannot be read.
func (s *Service) checkInvoices(ctx context.Context, lease *event.Lease) (failure error) {
	err := s.eachBatch(ctx, db.Where("watched"), func(list []*Debt) error {
		for _, d := range list {
			invoice, err := s.freshInvoiceOf(connectors.WithLowPriority(ctx), d)
			if err == nil {
				err = lease.Update(ctx, func(tx *event.Tx) error { return s.noteInvoice(tx, d.ID, invoice) })
			}
			failure = cmp.Or(failure, err)
		}
		return ctx.Err()
	})
	return cmp.Or(err, failure)
}

// eachBatch hands out the matching debts without their debits and claims.
func (s *Service) eachBatch(ctx context.Context, which db.Cond, use func([]*Debt) error) error {
	for after := value.ID(""); ; {
		list, err := debts.First(s.db.Read(ctx), batch, db.And(which, db.Where("id > ?", after)), db.Asc("id"))
		if len(list) == 0 {
			return err
		}
		if err := use(list); err != nil {
			return err
		}
		after = list[len(list)-1].ID
	}
}
