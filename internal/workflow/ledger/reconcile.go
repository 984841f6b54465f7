package ledger

import (
	"errors"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// reconcile stores a debt, and brings its payments in line with its debit and its
// claim. It goes by how they stand, not by what happened, so a repeat changes nothing.
func (s *Service) reconcile(tx *event.Tx, d *Debt) error {
	if err := d.save(tx); err != nil {
		return err
	}
	known, err := payments.All(tx, db.Eq("debt_id", d.ID), db.Asc("received_at"))
	if err != nil {
		return err
	}
	if err := d.forgetRejectedClaim(tx, known); err != nil {
		return err
	}
	if d.debit != nil {
		for _, t := range d.debit.BackPayments() {
			seen := slices.ContainsFunc(known, func(p *Payment) bool { return p.transactionID == t.ID })
			if seen || t.Amount.Cents <= 0 || t.Amount.Currency != value.EUR {
				continue
			}
			if err := s.noteBackPayment(tx, d, t); err != nil {
				return err
			}
		}
	}
	return d.tellEntervo(tx, known)
}

// forgetRejectedClaim readdresses what was meant for a claim that never came about.
func (d *Debt) forgetRejectedClaim(tx *event.Tx, known []*Payment) error {
	for _, p := range known {
		if d.claim != nil || p.missingAt != value.MediaFinanz || p.ClosedAt != nil {
			continue
		}
		if p.missingAt = d.holder(); p.missingAt == p.ReceivedBy {
			p.missingAt = ""
		}
		if err := payments.Update(tx.Tx, p); err != nil {
			return err
		}
	}
	return nil
}

// noteBackPayment stores a back payment together with the write that passes it
// on, which is why that happens exactly once.
func (s *Service) noteBackPayment(tx *event.Tx, d *Debt, t *debit.Transaction) error {
	p := d.newPayment(t.Amount, value.Micropayment, t.At)
	p.transactionID, p.missingAt = t.ID, value.MediaFinanz
	switch {
	case d.claim == nil:
		p.missingAt = ""
	case d.Stage() != InCollection:
		p.Reason = CollectionEnded
	case !s.options.PassOnPayments || !slices.Contains(s.covers, value.MediaFinanz):
		p.Reason = PassingOnIsOff
	case d.claim.ID != d.claimID:
		// The claim was made elsewhere, and may have had this deducted.
		p.Reason = OriginUnknown
	default:
		p.Reason = PassingOnFailed
		if err := s.passOn(tx, d, p); err != nil {
			return err
		}
	}
	return payments.Insert(tx.Tx, p)
}

// passOn leaves a payment without an operation if mediaFinanz's rules do not allow it.
func (s *Service) passOn(tx *event.Tx, d *Debt, p *Payment) error {
	paidOn := value.Today(p.ReceivedAt)
	if p.ReceivedAt.After(tx.Now) {
		paidOn = value.Today(tx.Now)
	}
	request := operation.Request{Caller: auth.Gateway, Mutation: "bookClaimPayment", Key: string(p.ID)}
	op, err := s.options.Engine.Enqueue(tx, request, func(tx *event.Tx) (operation.Plan, error) {
		return s.options.Claims.PlanDirectPayment(tx, d.claim, p.Amount.Input(), paidOn)
	})
	if _, refused := errors.AsType[value.UserErrors](err); refused {
		return nil
	}
	p.OperationID = value.OrZero(op).ID
	return err
}

// tellEntervo lists an invoice for staff while it is paid and entervo has it open.
// A return takes it off the list again.
func (d *Debt) tellEntervo(tx *event.Tx, known []*Payment) error {
	listed := slices.IndexFunc(known, func(p *Payment) bool { return p.missingAt == value.Entervo && p.ClosedAt == nil })
	switch due := d.Stage() == Paid && d.invoiceOpen.Cents > 0; {
	case due && listed < 0:
		p := d.newPayment(d.invoiceOpen, d.holder(), tx.Now)
		p.missingAt, p.Reason = value.Entervo, NoVendorCall
		return payments.Insert(tx.Tx, p)
	case !due && listed >= 0:
		return payments.Delete(tx.Tx, db.Eq("id", known[listed].ID))
	default:
		return nil
	}
}

// noteInvoice lists for staff what entervo has received on a debt that is owed
// elsewhere. It is not passed on: it could be staff's own booking of money that
// the holder has already.
func (s *Service) noteInvoice(tx *event.Tx, debtID value.ID, invoice *parking.Debt) error {
	found, err := stored(tx, db.Eq("id", debtID))
	if err != nil || len(found) == 0 || invoice == nil || invoice.Obstacle == parking.AmountUnknown {
		return err
	}
	d, open := found[0], value.Euros(0)
	d.InvoiceID = invoice.Invoice.ID
	if invoice.Open {
		open.Cents = invoice.Payment.Open.Cents
	}
	if err := s.reconcile(tx, d); err != nil || !d.watched || open.Cents >= d.invoiceOpen.Cents {
		return err
	}
	p := d.newPayment(value.Euros(d.invoiceOpen.Cents-open.Cents), value.Entervo, tx.Now)
	p.missingAt, p.Reason, d.invoiceOpen = d.holder(), OriginUnknown, open
	if err := payments.Insert(tx.Tx, p); err != nil {
		return err
	}
	return d.save(tx)
}
