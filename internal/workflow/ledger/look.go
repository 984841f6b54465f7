package ledger

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const debtField = "debtId"

var msgNotReturned = value.NewMessage("account.notReturned",
	"This debit has not been returned.", "Diese Lastschrift wurde nicht zurückgegeben.")

// look is the debt that staff name by its invoice's id or its debit's.
type look struct {
	s  *Service
	id value.ID
	// invoice is as entervo had it a moment ago. It can be nil only where id is a debit's.
	invoice *parking.Debt
}

// identify asks entervo for an invoice, since nothing else proves that it exists.
func (l *look) identify(ctx context.Context) (err error) {
	if l.id.Prefix() == parking.InvoicePrefix {
		l.invoice, err = l.s.freshInvoice(ctx, auth.Gateway, l.id, debtField)
	}
	return err
}

// afresh asks both vendors at which the debt can have been paid, and stores their news.
func (l *look) afresh(ctx context.Context) error {
	if err := l.identify(ctx); err != nil {
		return err
	}
	if err := l.refreshDebit(ctx); err != nil {
		return err
	}
	d, err := l.debt(l.s.db.Read(ctx))
	if err != nil || d.Stage() != Returned || d.InvoiceID == "" {
		return err
	}
	if l.invoice == nil && slices.Contains(l.s.covers, value.Entervo) {
		if l.invoice, err = l.s.freshInvoiceOf(ctx, d); err != nil {
			return err
		}
	}
	return l.s.options.Log.Update(ctx, func(tx *event.Tx) error { return l.s.noteInvoice(tx, d.ID, l.invoice) })
}

// freshInvoiceOf also finds an invoice whose id has changed, because its contract was linked anew.
func (s *Service) freshInvoiceOf(ctx context.Context, d *Debt) (*parking.Debt, error) {
	invoice, err := s.options.Parking.FreshDebt(ctx, auth.Gateway, d.InvoiceID)
	if invoice != nil || err != nil {
		return invoice, err
	}
	held, err := contract.HeldBy(s.db.Read(ctx), d.PersonID, value.Entervo)
	for i := 0; i < len(held) && invoice == nil && err == nil; i++ {
		invoice, err = s.options.Parking.FreshDebt(ctx, auth.Gateway, parking.InvoicePrefix.Child(held[i].ID, d.invoiceNumber))
	}
	return invoice, err
}

func (l *look) refreshDebit(ctx context.Context) error {
	id := l.id
	if l.invoice != nil {
		d, err := ofInvoice(l.s.db.Read(ctx), l.invoice.Invoice)
		if err != nil {
			return err
		}
		id = d.debitID
	}
	return l.s.options.Debits.Refresh(ctx, id)
}

func (l *look) debt(r db.Reader) (*Debt, error) {
	if l.id.Prefix() == parking.InvoicePrefix {
		return ofInvoice(r, l.invoice.Invoice)
	}
	session, err := debit.Find(r, l.id)
	if session == nil {
		return nil, cmp.Or[error](err, value.Missing(debtField))
	}
	byDebit, err := ofDebits(r, session)
	switch d := byDebit[session.ID]; {
	case err != nil || d != nil && d.debit != nil:
		return d, err
	case session.Status.Presented():
		return nil, refuse(debtField, paidElsewhere)
	default:
		return nil, value.Refuse(value.Conflict, debtField, msgNotReturned)
	}
}
