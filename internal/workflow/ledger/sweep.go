package ledger

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	sweepWatcher = "account.sweep"
	sweepEvery   = time.Hour
	// fullSweepKey names the metadata that holds the last day on which all sweptMonths were read.
	fullSweepKey = "day of the invoice sweep"
	// sweptMonths covers the limitation period: three years from the end of the invoice's year (BGB 195, 199).
	sweptMonths = 48
	// invoicesPerTransaction is how many invoices share a transaction.
	invoicesPerTransaction = 50
)

// InvoiceSweep returns the watcher that stores a debt for each of entervo's invoices, so that
// reports also count those that nobody has paid or handed over through the gateway.
func (s *Service) InvoiceSweep() event.Watcher {
	return event.Watcher{Name: sweepWatcher, Every: sweepEvery, Pass: s.sweep}
}

// sweep reads this month and the last in each pass, and the earlier ones once a day.
func (s *Service) sweep(ctx context.Context, lease *event.Lease) error {
	today, months := value.Today(s.db.Now()), sweptMonths
	if last, err := db.Metadata(s.db.Read(ctx), fullSweepKey); err != nil {
		return err
	} else if last == today.String() {
		months = 2
	}
	var failure error
	for ago := 0; ago < months && ctx.Err() == nil; ago++ {
		_, err := s.storeMonth(connectors.WithLowPriority(ctx), today.YearMonth().AddMonths(-ago), 20*time.Hour)
		failure = cmp.Or(failure, err)
	}
	if failure != nil {
		return failure
	}
	return lease.UpdateUnlocked(ctx, func(tx *event.Tx) error { return db.SetMetadata(tx.Tx, fullSweepKey, today.String()) })
}

// ListedInvoice is an invoice in entervo's list.
type ListedInvoice struct {
	*parking.InvoiceMatch
	// Debt is nil if the invoice's contract is linked to no person, or entervo no longer has its details.
	Debt *Debt
	// CreditErr is what CheckNoCredit says about the debtor.
	CreditErr error

	// read is the invoice as just read from entervo. It is nil if the stored debt was recent enough.
	read *parking.Debt
}

// InvoicesOfMonth returns a month's invoices with their debts, oldest first. It makes
// one call for entervo's list, which does not say what is paid, and one for each invoice
// that is new or was last seen unpaid over maxAge ago.
func (s *Service) InvoicesOfMonth(ctx context.Context, month value.YearMonth, maxAge time.Duration) ([]*ListedInvoice, error) {
	listed, err := s.storeMonth(ctx, month, maxAge)
	if err != nil {
		return nil, err
	}
	for some := range slices.Chunk(withOwner(listed), batch) {
		accounts, err := s.load(s.db.Read(ctx), pluck(some, (*ListedInvoice).personID), rereadInvoices(some)...)
		if err != nil {
			return nil, err
		}
		for _, a := range accounts {
			a.update()
		}
		for _, i := range some {
			a := accounts[i.personID()]
			i.CreditErr = a.checkNoCredit("")
			i.Debt = last(a.debts, func(d *Debt) bool { return d.invoice.number == i.Number() })
		}
	}
	return listed, nil
}

func (i *ListedInvoice) personID() value.ID { return i.Invoice.Contract.PersonID }

func withOwner(listed []*ListedInvoice) []*ListedInvoice {
	return slices.DeleteFunc(slices.Clone(listed), func(i *ListedInvoice) bool { return i.Invoice == nil })
}

func rereadInvoices(listed []*ListedInvoice) (read []*parking.Debt) {
	for _, i := range listed {
		if i.read != nil {
			read = append(read, i.read)
		}
	}
	return read
}

// storeMonth stores a debt for each invoice of a month. It continues after an
// invoice that cannot be read, and returns the first error.
func (s *Service) storeMonth(ctx context.Context, month value.YearMonth, maxAge time.Duration) (listed []*ListedInvoice, failure error) {
	// With a lowest number, the search is a single call.
	filter := parking.InvoiceFilter{MinNumber: new(1), Period: parking.Period{From: new(month.FirstDay()), Until: new(month.LastDay())}}
	found, err := s.options.Parking.FindInvoices(ctx, auth.Gateway, filter, value.Page{First: math.MaxInt})
	if err != nil {
		return nil, err
	}
	for _, match := range slices.Backward(found.Nodes) {
		listed = append(listed, &ListedInvoice{InvoiceMatch: match})
	}
	for some := range slices.Chunk(listed, invoicesPerTransaction) {
		failure = cmp.Or(failure, s.storeInvoices(ctx, some, s.db.Now().Add(-maxAge)))
	}
	return listed, failure
}

func (s *Service) storeInvoices(ctx context.Context, listed []*ListedInvoice, oldest time.Time) error {
	rows, err := debts.All(s.db.Read(ctx), db.In("invoice_number", pluck(listed, (*ListedInvoice).Number)), db.Asc("id"))
	if err != nil {
		return err
	}
	var calls errgroup.Group
	calls.SetLimit(contractsAtOnce)
	for _, i := range listed {
		switch row := last(rows, func(d *Debt) bool { return d.invoice.number == i.Number() }); {
		case i.Invoice == nil && row != nil && row.Stage == Invoiced:
			err = cmp.Or(err, s.releaseInvoice(ctx, row))
		case i.Invoice != nil && (row == nil || row.InvoiceID != i.Invoice.ID || row.needsRecheck(oldest)):
			calls.Go(func() (err error) {
				i.read, err = s.readListedInvoice(ctx, i.Invoice)
				return err
			})
		}
	}
	return cmp.Or(calls.Wait(), s.storeRereadInvoices(ctx, rereadInvoices(listed)), err)
}

// needsRecheck reports whether the debt is an unpaid invoice that only
// entervo collects, and was last read before oldest.
func (d *Debt) needsRecheck(oldest time.Time) bool {
	return d.Stage == Invoiced && d.invoice.obstacle != parking.NothingOpen && value.OrZero(d.invoice.seenAt).Before(oldest)
}

// readListedInvoice reads an invoice through the cache, so that a contract's invoices share one call for its details.
func (s *Service) readListedInvoice(ctx context.Context, invoice *parking.Invoice) (*parking.Debt, error) {
	detailsRef, paymentRef := s.options.Parking.Details(invoice.Contract), s.options.Parking.Payment(invoice)
	details, detailsErr := detailsRef.Source.Get(ctx, detailsRef.Key)
	payment, paymentErr := paymentRef.Source.Get(ctx, paymentRef.Key)
	if err := cmp.Or(detailsErr, paymentErr); err != nil {
		return nil, err
	}
	if details.Stale || payment.Stale {
		return nil, errStale
	}
	invoice.Freshness.AsOf = slices.MinFunc([]time.Time{details.AsOf, payment.AsOf}, time.Time.Compare)
	return s.options.Parking.DebtOf(invoice, payment.Value, details.Value), nil
}

// storeRereadInvoices stores the invoices' debts. They came through the cache, so they do not count as fresh.
func (s *Service) storeRereadInvoices(ctx context.Context, invoices []*parking.Debt) error {
	persons := pluck(invoices, func(i *parking.Debt) value.ID { return i.Invoice.Contract.PersonID })
	if len(persons) == 0 {
		return nil
	}
	return s.options.Log.UpdateFor(ctx, persons, func(tx *event.Tx) error {
		for _, id := range persons {
			if recovering, err := isRecovering(tx, id); err != nil {
				return err
			} else if recovering { // Recovery reads their invoices itself.
				continue
			}
			theirs := slices.DeleteFunc(slices.Clone(invoices), func(i *parking.Debt) bool { return i.Invoice.Contract.PersonID != id })
			if err := s.storeAccount(tx, id, tx.Now, theirs); err != nil {
				return err
			}
		}
		return nil
	})
}

// storeAccount updates and stores a person's account as of now, with a debt for each of the invoices.
func (s *Service) storeAccount(tx *event.Tx, personID value.ID, now time.Time, invoices []*parking.Debt) error {
	accounts, err := s.load(tx, []value.ID{personID}, invoices...)
	if err != nil {
		return err
	}
	a := accounts[personID]
	a.now = now
	for _, d := range a.debts {
		d.now = now
		if d.seen == nil {
			continue
		}
		// Force a save, so that the time of the read is stored even if nothing else has changed.
		if d.keep = true; d.stored != "" {
			d.stored = "outdated"
		}
	}
	return s.saveChange(tx, a)
}

// releaseInvoice removes an invoice from a person's account after its contract was unlinked from them.
func (s *Service) releaseInvoice(ctx context.Context, row *Debt) error {
	contractID, _, _ := parking.InvoicePrefix.Split(row.InvoiceID)
	if linked, err := db.Value[int](s.db.Read(ctx), `SELECT COUNT(*) FROM contracts WHERE id = ?`, contractID); linked > 0 || err != nil {
		return err
	}
	return s.update(ctx, row.PersonID, func(tx *event.Tx) error {
		err := tx.Exec(`UPDATE debts SET invoice_number = NULL, invoice_id = NULL WHERE id = ? AND stage = ?`, row.ID, Invoiced)
		if err == nil {
			_, err = s.syncAccount(tx, row.PersonID)
		}
		return err
	})
}
