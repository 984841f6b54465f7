package ledger

import (
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// claimCopy links a claim to a debt. mediaFinanz shows only totals, in which forwarded payments
// look like the money that it has collected itself. Amounts are in cents.
type claimCopy struct {
	ID value.ID `json:"id"`
	// Base is how much of the debt the claim took over. It is nil until the claim's total is known.
	Base *int64 `json:"base,omitempty"`
	// Credited is the paid total that mediaFinanz last showed.
	Credited int64 `json:"credited,omitempty"`
	// Floor is the part of Credited that mediaFinanz is known to have collected itself.
	Floor int64 `json:"floor,omitempty"`
	// Waived is what ceased to be owed when collection ended. It is nil until then.
	Waived *int64 `json:"waived,omitempty"`

	claim *claim.Claim
}

func (c *claimCopy) source(figure string) source {
	return source{name: string(c.ID) + "/" + figure, vendor: value.MediaFinanz, subjectID: c.ID}
}

// forwardedTo returns the sum of the payments that were, or will be, forwarded to a claim.
func (d *Debt) forwardedTo(c *claimCopy) (cents int64) {
	for _, p := range d.paymentsTo(c.ID) {
		cents += p.Amount.Cents
	}
	return cents
}

// collected returns what mediaFinanz has collected on the claim itself.
func (d *Debt) collected(c *claimCopy) int64 { return max(c.Credited-d.forwardedTo(c), c.Floor) }

// echoed returns how much of the forwarded payments the claim shows.
func (d *Debt) echoed(c *claimCopy) int64 { return c.Credited - d.collected(c) }

// unconfirmedBooking returns what a claim has been credited since staff were asked to book a payment
// there. It counts as their booking, until they say that it is the debtor's own money.
func (d *Debt) unconfirmedBooking(p *Payment) int64 {
	c := d.claimCopy(p.targetID)
	if c == nil {
		return 0
	}
	cents := d.echoed(c)
	for _, other := range d.paymentsTo(c.ID) {
		if !other.listed {
			cents -= other.Amount.Cents
		}
	}
	return max(0, cents)
}

// expectedOpenOnClaim returns what will be open on a claim once all forwarded payments are booked.
func (d *Debt) expectedOpenOnClaim(c *claimCopy) int64 {
	return c.claim.Total.Cents - d.collected(c) - d.forwardedTo(c)
}

// postClaim posts a claim's fees and collected money, and forwards other payments to it.
// mayBeForwarded says that they may have been forwarded already, before a restore.
func (d *Debt) postClaim(c *claimCopy, passOn, mayBeForwarded bool) {
	total := c.claim.Total.Cents
	if total == 0 {
		return
	}
	isNew := c.Base == nil
	if isNew {
		c.Base = new(d.inferBase(c))
		for _, p := range d.payments {
			if p.missingAt == value.MediaFinanz && p.targetID == "" && !p.isCredit() {
				p.targetID = c.ID
			}
		}
	}
	if c.ID == d.originID {
		d.post(c.source("total"), Charge, total, c.claim.CreatedAt)
	} else {
		d.post(c.source("total"), Fee, total-*c.Base, c.claim.CreatedAt)
	}
	d.dropRedundant(c)
	d.post(c.source("paid"), PaymentEntry, -d.collected(c), d.now)
	if c == d.claims[len(d.claims)-1] {
		d.forwardPaymentsToClaim(c, passOn, mayBeForwarded || isNew)
	}

	kind := PaymentEntry
	if lost := c.Credited - c.claim.Paid.Cents; lost > 0 {
		c.Floor, kind = d.collected(c)-lost, Return
	}
	c.Credited = c.claim.Paid.Cents
	d.post(c.source("paid"), kind, -d.collected(c), d.now)
	d.postClaimEnd(c)
}

// inferBase computes Base for a claim that was linked to the debt after it was submitted. Such a claim is
// assumed to cover the whole debt, less the payments that its amount leaves out.
func (d *Debt) inferBase(c *claimCopy) int64 {
	if c.ID == d.originID {
		return 0
	}
	asked, before := c.claim.Total.Cents, d.Open.Cents
	if c.claim.Terms != nil {
		asked -= c.claim.Terms.ReminderFees.Cents
	}
	for _, e := range d.Entries {
		if e.Kind == PaymentEntry || e.Kind == Return {
			before -= e.Amount.Cents
		}
	}
	return max(d.Open.Cents, min(asked, before))
}

// dropRedundant drops the payments that wait for staff and that the claim no longer needs.
func (d *Debt) dropRedundant(c *claimCopy) {
	status := c.claim.Status
	for _, p := range d.paymentsTo(c.ID) {
		if !p.canDrop() {
			continue
		}
		unseen := d.forwardedTo(c)-d.echoed(c) >= p.Amount.Cents && c.Credited == c.claim.Paid.Cents
		ended := !status.Phase.Open() && !c.claim.AccountIsDue()
		paidByDebtor := ended && status.Phase == claim.Paid && !status.PaidDirectly() && p.Reason == PassingOnFailed
		if paidByDebtor || unseen && (ended || d.isRedundant(p)) {
			d.drop(p)
		}
	}
}

// forwardPaymentsToClaim adds a Payment for each amount that was settled elsewhere and that the claim still demands.
func (d *Debt) forwardPaymentsToClaim(c *claimCopy, passOn, mayBeForwarded bool) {
	phase := c.claim.Status.Phase
	var unexplained int64
	if mayBeForwarded {
		unexplained = c.claim.Paid.Cents - d.collected(c) - d.forwardedTo(c)
	}
	for _, part := range d.entriesToForward(c.ID, d.expectedOpenOnClaim(c)-d.owed()) {
		mayBeBooked := part.cents <= unexplained
		if !mayBeBooked && (!phase.Open() || phase == claim.Submitting) {
			continue
		}
		if mayBeBooked {
			unexplained -= part.cents
		}
		c.Floor = d.collected(c)
		doubtful := mayBeBooked || part.entry.source == invoicePaid || mayBeForwarded && c.claim.Terms == nil
		d.addPayment(part.entry, part.cents, value.MediaFinanz, c.ID).route(doubtful, passOn)
	}
}

// postClaimEnd posts what is waived when collection has ended. An invoice or a debit is owed again, without the
// claim's fees if the claim was withdrawn. For a debt that began as the claim, all the rest is waived.
func (d *Debt) postClaimEnd(c *claimCopy) {
	status, kind := c.claim.Status, Correction
	switch added := c.claim.Total.Cents - *c.Base; {
	case status.Phase.Open():
		c.Waived = nil
	case c.Waived != nil || c.claim.AccountIsDue() && !status.Withdrawn():
	case c.ID == d.originID:
		c.Waived = new(min(d.owed(), max(0, c.claim.Total.Cents-c.claim.Paid.Cents)))
		if status.Phase == claim.Closed && !status.Withdrawn() {
			kind = WriteOff
		}
	case status.Withdrawn():
		c.Waived = new(min(d.owed(), added))
	}
	// Money that still comes in for the claim pays what was waived, before it becomes a credit.
	forClaim := c.ID == d.originID || value.OrZero(d.lastPaymentOrWriteOff()).subjectID == c.ID
	if posted, _ := d.sumOf(c.source("end")); posted < 0 && c.Waived != nil && d.Open.Cents < 0 && forClaim {
		c.Waived = new(max(0, *c.Waived+d.Open.Cents))
	}
	d.post(c.source("end"), kind, -value.OrZero(c.Waived), d.now)
}
