package ledger

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxUsualFees is how far a claim may exceed a debt through reminder and return fees, in cents.
const maxUsualFees = 1000

func (a *account) addDebt(id value.ID, createdAt time.Time) *Debt {
	d := &Debt{ID: id, PersonID: a.personID, Open: value.Euros(0), CreatedAt: createdAt, now: a.now, keep: true}
	a.debts = append(a.debts, d)
	return d
}

// attachDebits adds each debit to its debt. A debit without a known debt becomes a debt or credit of its own.
func (a *account) attachDebits() {
	for _, s := range a.sessions {
		d := last(a.debts, func(d *Debt) bool { return d.originID == s.ID })
		if d == nil && s.DebtID != "" {
			d = cmp.Or(a.debtByID(s.DebtID), a.recreateLostDebt(s.DebtID, s.CreatedAt))
		}
		if d == nil && s.Status.Presented() {
			// The id includes the person, since a debit moves to another person when a vendor key is corrected.
			d = a.addDebt(Prefix.Child(s.ID, a.personID.Unique()), s.CreatedAt)
			d.originID = s.ID
		}
		if d != nil {
			d.debits = append(d.debits, s)
		}
	}
}

// recreateLostDebt creates a debit's debt again after a restore has lost it. It returns nil if it cannot, or need not.
func (a *account) recreateLostDebt(id value.ID, at time.Time) *Debt {
	subject := SubjectOf(id)
	if a.debtByID(id) != nil {
		return nil
	}
	if c := last(a.claims, func(c *claim.Claim) bool { return c.ID == subject }); c != nil {
		return a.addClaim(c)
	}
	_, number, isInvoice := parking.InvoicePrefix.Split(subject)
	if !isInvoice {
		return nil
	}
	if d := last(a.debts, func(d *Debt) bool { return d.invoice.number == number }); d != nil {
		return d
	}
	d := a.addDebt(id, at)
	d.InvoiceID, d.invoice.number, d.invoice.due = subject, number, true
	return d
}

// attachInvoice adds an invoice to its debt. stored is the debt with the invoice's number, of any person, or nil.
func (a *account) attachInvoice(invoice *parking.Debt, stored *Debt) {
	i := invoice.Invoice
	d := last(a.debts, func(d *Debt) bool { return d.invoice.number == i.Number() })
	if d == nil {
		d = a.addDebt(Prefix.ID(string(i.ID)), *cmp.Or(i.IssuedAt, &a.now))
		d.InvoiceID, d.invoice.number, d.keep = i.ID, i.Number(), false
		// Its contract was linked to someone else, for whom it has been debited or handed over.
		d.foreign = stored != nil && stored.Stage != Invoiced
	}
	d.observe(invoice)
}

func (a *account) addClaim(c *claim.Claim) *Debt {
	d := a.addDebt(Prefix.ID(string(c.ID)), c.CreatedAt)
	d.originID, d.claims = c.ID, []*claimCopy{{ID: c.ID, claim: c}}
	return d
}

// attachClaims removes rejected and unlinked claims from their debts, and creates a debt for each claim that has none.
func (a *account) attachClaims() {
	for _, d := range a.debts {
		for _, tie := range d.claims {
			tie.claim = last(a.claims, func(c *claim.Claim) bool { return c.ID == tie.ID })
		}
		d.claims = slices.DeleteFunc(d.claims, func(tie *claimCopy) bool { return tie.claim == nil })
	}
	for _, c := range a.claims {
		if a.debtByID(c.ID) == nil {
			a.addClaim(c)
		}
	}
}

// matchClaims links a claim that names no debt to the one that it clearly belongs to: the debtor's
// returned debit with that reference, or their invoice with that number and amount.
func (a *account) matchClaims() {
	for _, own := range slices.Clone(a.debts) {
		c := own.claim()
		if !own.isStandaloneClaim() {
			continue
		}
		d := last(a.debts, func(d *Debt) bool {
			return len(d.claims) == 0 && !d.foreign && slices.Contains(d.claimNumbers(), c.InvoiceNumber) &&
				(d.invoice.number == "" || d.fits(c.Principal, c.Total))
		})
		if d != nil {
			a.moveClaim(own, d)
		} else if _, err := strconv.ParseUint(c.InvoiceNumber, 10, 63); err == nil && own.claims[0].Base == nil && c.Total.Cents > 0 {
			own.invoice.due = true
		}
	}
}

// isStandaloneClaim reports whether a debt consists of only a claim, which may turn out to belong to another debt.
func (d *Debt) isStandaloneClaim() bool {
	return len(d.claims) == 1 && d.claims[0].ID == d.originID && len(d.debits)+len(d.payments) == 0 &&
		!slices.ContainsFunc(d.Entries, func(e *Entry) bool { return e.subjectID != d.originID })
}

func (a *account) moveClaim(from, to *Debt) {
	c := from.claim()
	to.claims, to.keep = append(to.claims, &claimCopy{ID: c.ID, claim: c}), true
	from.claims, from.originID, from.invoice.due = nil, "", false
	if from.stored == "" {
		a.debts = slices.DeleteFunc(a.debts, func(d *Debt) bool { return d == from })
	}
}

// fits reports whether a claim's amounts are those of the debt. principal is nil where it is not known.
func (d *Debt) fits(principal *value.Money, total value.Money) bool {
	return slices.ContainsFunc([]int64{d.invoice.charge, d.Open.Cents}, func(cents int64) bool {
		if principal != nil {
			return cents > 0 && principal.Cents == cents
		}
		return cents > 0 && total.Cents >= cents && total.Cents <= cents+maxUsualFees
	})
}
