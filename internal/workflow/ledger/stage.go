package ledger

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

// Stage says who is collecting a debt now. It never decides the amount.
type Stage string

// The stages.
const (
	Invoiced     Stage = "INVOICED"
	BeingDebited Stage = "BEING_DEBITED"
	Returned     Stage = "RETURNED"
	InCollection Stage = "IN_COLLECTION"
	Paid         Stage = "PAID"
	Closed       Stage = "CLOSED"
	Credit       Stage = "CREDIT"
)

func (s Stage) label(ctx context.Context) string { return timeline.DebtLabel(ctx, s) }

// StageLabel is the stage in the request's language.
func (d *Debt) StageLabel(ctx context.Context) string { return d.Stage.label(ctx) }

func (d *Debt) currentStage() Stage {
	c := d.claim()
	switch {
	case d.debitUnderWay() != nil:
		return BeingDebited
	case d.Open.Cents < 0:
		return Credit
	case d.inCollection() && (d.Open.Cents > 0 || c.Total.Cents == 0):
		return InCollection
	case d.Open.Cents == 0:
		return d.finalStage()
	case c != nil && c.Status.Phase == claim.Closed && !c.Status.Withdrawn():
		return Closed
	case slices.ContainsFunc(d.debits, returned) || d.invoice.number == "" && d.debit() != nil:
		return Returned
	case d.invoice.number != "":
		return Invoiced
	default:
		return Closed
	}
}

// finalStage returns the stage of a debt on which nothing is open.
func (d *Debt) finalStage() Stage {
	writtenOff, _ := d.sumOf(writeOffs)
	c := d.claim()
	paidElsewhere := slices.ContainsFunc(d.Entries, func(e *Entry) bool { return e.Kind == PaymentEntry && e.source != invoicePaid })
	switch {
	case writtenOff < 0, c != nil && c.ID == d.originID && c.Status.Phase == claim.Closed && value.OrZero(d.claimCopy(c.ID).Waived) > 0:
		return Closed
	case paidElsewhere:
		return Paid
	case d.invoice.number != "":
		return Invoiced
	default:
		return Closed
	}
}

// collector returns the vendor under which a balance shows the debt.
func (d *Debt) collector() value.Vendor {
	switch d.Stage {
	case Invoiced:
		return value.Entervo
	case InCollection, Closed:
		return value.MediaFinanz
	case Credit:
		if e := d.lastPaymentOrWriteOff(); e != nil && e.vendor != "" {
			return e.vendor
		}
	}
	return value.Micropayment
}
