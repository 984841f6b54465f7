package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxReconciledDays bounds the differences that one request holds in memory.
const maxReconciledDays = 92

// ReconciledVendor is a vendor that holds money.
type ReconciledVendor string

// DifferenceReason is why the ledger and a vendor differ.
type DifferenceReason string

// The reasons.
const (
	NotForADebt            DifferenceReason = "NOT_FOR_A_DEBT"
	PaidElsewhere          DifferenceReason = "PAID_ELSEWHERE"
	OnlyInLedger           DifferenceReason = "ONLY_IN_LEDGER"
	NotPaidOut             DifferenceReason = "NOT_PAID_OUT"
	CollectedInOtherPeriod DifferenceReason = "COLLECTED_IN_OTHER_PERIOD"
	UnlinkedClaim          DifferenceReason = "UNLINKED_CLAIM"
	PayoutTotal            DifferenceReason = "PAYOUT_TOTAL"
	NotInLedger            DifferenceReason = "NOT_IN_LEDGER"
)

// Reconciliation compares the money that came in at a vendor with what the ledger has of it.
type Reconciliation struct {
	AtVendor, InLedger value.Money
	// Items add up to Difference.
	Items []*ReconciliationDifference
}

// ReconciliationDifference is one transaction, claim or payout on which the two differ.
type ReconciliationDifference struct {
	Reason DifferenceReason
	// Reference is the vendor's key for it.
	Reference string
	// SubjectID is the debit or claim, if there is one.
	SubjectID          value.ID
	AtVendor, InLedger value.Money
}

// ReconciliationReasonTotal sums up the differences that have one reason.
type ReconciliationReasonTotal struct {
	Reason     DifferenceReason
	Count      int
	Difference value.Money
}

// Difference is positive where the vendor has more.
func (r *Reconciliation) Difference() value.Money {
	return value.Euros(r.AtVendor.Cents - r.InLedger.Cents)
}

// Difference is positive where the vendor has more.
func (d *ReconciliationDifference) Difference() value.Money {
	return value.Euros(d.AtVendor.Cents - d.InLedger.Cents)
}

// Key orders the differences, and is unique among them.
func (d *ReconciliationDifference) Key() string {
	return string(d.Reason) + " " + d.Reference + " " + string(d.SubjectID)
}

// Reasons returns a total for each reason that occurs, by name.
func (r *Reconciliation) Reasons() []*ReconciliationReasonTotal {
	totals := []*ReconciliationReasonTotal{}
	for _, d := range r.Items {
		i, found := slices.BinarySearchFunc(totals, d.Reason, func(t *ReconciliationReasonTotal, reason DifferenceReason) int { return cmp.Compare(t.Reason, reason) })
		if !found {
			totals = slices.Insert(totals, i, &ReconciliationReasonTotal{Reason: d.Reason})
		}
		totals[i].Count++
		totals[i].Difference = value.Euros(totals[i].Difference.Cents + d.Difference().Cents)
	}
	return totals
}

// add counts one item on both sides, and keeps it if they differ.
func (r *Reconciliation) add(d ReconciliationDifference) {
	r.AtVendor.Cents += d.AtVendor.Cents
	r.InLedger.Cents += d.InLedger.Cents
	if d.AtVendor.Cents != d.InLedger.Cents {
		r.Items = append(r.Items, &d)
	}
}

// Reconcile compares a vendor's money with the ledger for a period. until
// defaults to today, and from to the first day of until's month.
func (s *Service) Reconcile(ctx context.Context, caller auth.Caller, vendor ReconciledVendor, from, until *value.Date) (*Reconciliation, error) {
	until = cmp.Or(until, new(value.Today(s.db.Now())))
	from = cmp.Or(from, new(until.YearMonth().FirstDay()))
	if err := cmp.Or(caller.Require(auth.Analyst, auth.Agent), checkDays(from, until)); err != nil {
		return nil, err
	}
	if !until.Before(from.AddDays(maxReconciledDays)) {
		return nil, value.BadInput("from `from` to `until` there may be at most %d days", maxReconciledDays)
	}
	r := &Reconciliation{AtVendor: value.Euros(0), InLedger: value.Euros(0)}
	if value.Vendor(vendor) == value.MediaFinanz {
		return r, s.reconcilePayouts(ctx, caller, r, *from, *until)
	}
	return r, s.reconcileDebits(ctx, r, *from, *until)
}
