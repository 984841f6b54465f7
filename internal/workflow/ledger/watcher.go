package ledger

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// cursorKey names the position in the event log up to which the ledger is up to date.
	cursorKey = "position of the ledger"
	// batch is how many persons or debts are read at once.
	batch = 200
	// retentionYears is how long accounting records are kept, from the end of their year (AO 147, HGB 257).
	retentionYears = 10
)

// Watchers returns the work that keeps the stored ledger up to date.
func (s *Service) Watchers() []event.Watcher {
	if len(s.covers) == 0 {
		return nil
	}
	watchers := []event.Watcher{
		{Name: "account.payments", Every: s.options.Poll, Pass: s.followLog},
		{Name: recoveryWatcher, Every: max(s.options.Poll, 5*time.Second), Pass: s.recoverAll},
		{Name: restoreWatcher, Every: max(s.options.Poll, 5*time.Second), Pass: s.checkForRestore},
		{Name: "account.archive", Every: 24 * time.Hour, Pass: s.purgeArchive},
	}
	if slices.Contains(s.covers, value.Entervo) {
		watchers = append(watchers, event.Watcher{Name: "account.invoices", Every: s.options.InvoicePoll, Pass: func(ctx context.Context, _ *event.Lease) error {
			return s.checkInvoices(ctx, db.Where("watched"))
		}})
	}
	return watchers
}

// followLog syncs the accounts of those whose debits, claims or bookings have changed.
func (s *Service) followLog(ctx context.Context, lease *event.Lease) error {
	for more := true; more; {
		text, err := db.Metadata(s.db.Read(ctx), cursorKey)
		if err != nil {
			return err
		}
		position, _ := strconv.ParseInt(text, 10, 64) // Before the first pass there is none.
		news, err := event.After(s.db.Read(ctx), position, batch)
		if err != nil {
			return err
		}
		if text != "" && news.Position == position {
			break
		}
		persons, err := affectedPersons(s.db.Read(ctx), news.Events, text == "" || news.Gap)
		if err != nil {
			return err
		}
		for chunk := range slices.Chunk(persons, batch) {
			if err := s.syncAll(ctx, chunk); err != nil {
				return err
			}
		}
		err = lease.UpdateUnlocked(ctx, func(tx *event.Tx) error {
			return db.SetMetadata(tx.Tx, cursorKey, strconv.FormatInt(news.Position, 10))
		})
		if err != nil {
			return err
		}
		more = news.More
	}
	return s.checkInvoices(ctx, db.Where("invoice_due"))
}

// affectedPersons returns the persons whose ledger the events may change. With everyone, it returns all who have a
// debt, claim or debit: that is how the first start builds the entries from an earlier release's data.
func affectedPersons(r db.Reader, events []*event.Event, everyone bool) ([]value.ID, error) {
	if everyone {
		return db.Values[value.ID](r, `SELECT person_id FROM debts UNION SELECT person_id FROM claims
			UNION SELECT person_id FROM debit_sessions WHERE `+debit.InLedger.SQL())
	}
	var persons, operations []value.ID
	for _, e := range events {
		if e.Kind == event.DebitSessionUpdated || e.Kind == event.ClaimUpdated {
			persons = append(persons, e.PersonID)
		} else if e.Kind == event.OperationUpdated && e.PersonID != "" {
			operations = append(operations, e.SubjectID)
		}
	}
	passing, err := payments.All(r, db.In("operation_id", operations), db.Asc("id"))
	persons = append(persons, pluck(passing, func(p *Payment) value.ID { return p.PersonID })...)
	return pluck(persons, func(id value.ID) value.ID { return id }), err
}

// syncAll saves the persons' accounts. It opens a transaction only for one that has changed.
func (s *Service) syncAll(ctx context.Context, persons []value.ID) error {
	accounts, err := s.load(s.db.Read(ctx), persons)
	if err != nil {
		return err
	}
	for id, a := range accounts {
		if a.update(); !slices.ContainsFunc(a.debts, (*Debt).needsSaving) {
			continue
		}
		err := s.update(ctx, id, func(tx *event.Tx) error {
			a, err := s.loadOne(tx, id)
			if err != nil || a.recovering { // Recovery saves it when it has read all vendors.
				return err
			}
			return s.save(tx, a)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// checkInvoices reads the matching debts' invoices again, since entervo sends no
// updates. It continues after an invoice that cannot be read.
func (s *Service) checkInvoices(ctx context.Context, which db.Cond) (failure error) {
	for after := value.ID(""); ctx.Err() == nil; {
		list, err := debts.First(s.db.Read(ctx), batch, db.And(which, db.Where("id > ?", after)), db.Asc("id"))
		if len(list) == 0 {
			return cmp.Or(err, failure)
		}
		for _, d := range list {
			after, failure = d.ID, cmp.Or(failure, s.checkInvoice(connectors.WithLowPriority(ctx), d))
		}
	}
	return ctx.Err()
}

func (s *Service) checkInvoice(ctx context.Context, row *Debt) error {
	number := row.invoice.number
	if number == "" { // A claim that may be for an invoice.
		var err error
		if number, err = db.Value[string](s.db.Read(ctx), `SELECT invoice_number FROM claims WHERE id = ?`, row.originID); err != nil {
			return err
		}
	}
	invoice, err := s.invoiceByNumber(ctx, row.PersonID, row.InvoiceID, number)
	if err != nil {
		return err
	}
	return s.update(ctx, row.PersonID, func(tx *event.Tx) error {
		a, err := s.loadOne(tx, row.PersonID, invoice)
		if err != nil || a.recovering {
			return err
		}
		if d := a.debtByID(row.ID); d != nil {
			d.invoice.due = false
		}
		return s.save(tx, a)
	})
}

// purgeArchive removes the debts of erased persons after retentionYears.
func (s *Service) purgeArchive(ctx context.Context, lease *event.Lease) error {
	firstKept := value.Date{Year: value.Today(s.db.Now()).Year - retentionYears, Month: 1, Day: 1}
	old := db.Where("archived AND updated_at < ?", firstKept.Start(value.Berlin))
	if count, err := debts.Count(s.db.Read(ctx), old); count == 0 {
		return err
	}
	// Nothing else writes an archived debt, so this needs no lock.
	return lease.UpdateUnlocked(ctx, func(tx *event.Tx) error {
		if err := entries.Delete(tx.Tx, db.Within("debt_id", "debts", "id", old)); err != nil {
			return err
		}
		return debts.Delete(tx.Tx, old)
	})
}
