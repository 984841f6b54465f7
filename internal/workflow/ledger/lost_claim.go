package ledger

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// mediaFinanz finds a claim only by its invoice number. So a restored database must be able to work that number out:
// it is one of two that are derived from the debt, or it is stored with a debit at Micropayment.

const (
	// sparePrefix gives a debt a second number, for when an unrelated claim has its first.
	sparePrefix = "ST-"
	// lostClaimTimeout is how long a request waits for mediaFinanz, whose outage must not stop a payment.
	lostClaimTimeout = 3 * time.Second
)

var (
	msgUnlinkedClaim = value.NewMessage("account.task.unlinkedClaim",
		"mediaFinanz has a claim for {1} with this debt's number, {0}, which the gateway lacks. If it is for this debt, look up its file number and call linkClaim with the debtId; otherwise say DONE.",
		"mediaFinanz hat eine Forderung über {1} mit der Nummer dieser Forderung, {0}, die dem Gateway fehlt. Gehört sie hierher, bitte das Aktenzeichen nachsehen und linkClaim mit der debtId aufrufen; sonst DONE.")
	msgOwnNumberOnly = value.NewMessage("account.ownNumberOnly",
		"This debt goes to collection as {0}, or as {1} if that is taken. Put any other number in the reason.",
		"Diese Forderung geht als {0} ins Inkasso, oder als {1}, falls das vergeben ist. Eine andere Nummer gehört in den Forderungsgrund.")
)

// submittedClaims counts the debt's claims that mediaFinanz is known to have.
func (d *Debt) submittedClaims() int {
	if c := d.claim(); c != nil && c.Status.Phase == claim.Submitting {
		return len(d.claims) - 1
	}
	return len(d.claims)
}

// claimNumber is the default invoice number of the debt's next claim. mediaFinanz accepts each number once.
func (d *Debt) claimNumber() string {
	number := d.invoice.number
	if s := d.session(d.originID); s != nil {
		number = s.Reference
	} else if c := d.claimCopy(d.originID); c != nil {
		number = c.claim.InvoiceNumber
	}
	if earlier := d.submittedClaims(); earlier > 0 {
		number += "-" + strconv.Itoa(earlier+1)
	}
	return number
}

// claimNumbers returns all invoice numbers that the debt's next claim can have.
func (d *Debt) claimNumbers() []string {
	own := d.claimNumber()
	if own == "" {
		return nil
	}
	numbers := []string{own, sparePrefix + own}
	for _, s := range d.debits {
		if s.ClaimNumber != "" {
			numbers = append(numbers, s.ClaimNumber)
		}
	}
	return numbers
}

// checkClaimNumber refuses a number that is not derived from the debt and cannot be stored with a returned debit.
func (d *Debt) checkClaimNumber(number string) error {
	if number == "" || slices.Contains(d.claimNumbers(), number) || slices.ContainsFunc(d.debits, returned) {
		return nil
	}
	return value.Refuse(value.Invalid, "invoiceNumber", msgOwnNumberOnly, d.claimNumber(), sparePrefix+d.claimNumber())
}

// storeClaimNumber stores a number that staff chose with the debit at Micropayment, before the claim is sent.
func (s *Service) storeClaimNumber(ctx context.Context, d *Debt, number string) error {
	session := last(d.debits, returned)
	if session == nil || slices.Contains(d.claimNumbers(), number) {
		return nil
	}
	return s.options.Debits.StoreClaimNumber(ctx, session, number)
}

// claimSearch says how to look for a debt's lost claim.
type claimSearch struct {
	// restored accepts any claim with the number. Otherwise a claim with a
	// plain invoice number must also match the amount.
	restored bool
	// unsent is the debt's claim that is about to be sent, if any. Its number is searched for too.
	unsent   value.ID
	invoices []*parking.Debt
}

// findLostClaim asks mediaFinanz whether it has a claim for the debt that the database
// lacks. It reports whether such a claim now blocks the debt.
func (s *Service) findLostClaim(ctx context.Context, d *Debt, search claimSearch) (held bool, err error) {
	collecting := d.inCollection() && d.ClaimID() != search.unsent
	if !slices.Contains(s.covers, value.MediaFinanz) || collecting || d.foreign || d.archived || !d.dueDateAllowsHandOver() && !d.Overdue() {
		return false, nil
	}
	for _, number := range d.claimNumbers() {
		if known, err := claim.HasInvoiceNumber(s.db.Read(ctx), number, search.unsent); err != nil {
			return false, err
		} else if known {
			continue
		}
		total, err := s.options.Claims.TotalAtVendor(ctx, number)
		if err != nil {
			return false, err
		}
		if total == nil || !search.restored && d.invoice.number != "" && number == d.claimNumber() && !d.fits(nil, *total) {
			continue
		}
		if held, err = s.holdForLostClaim(ctx, d, search, number, *total); held || err != nil {
			return held, err
		}
	}
	return false, nil
}

// holdForLostClaim opens the task that blocks the debt, and starts the recovery if that task is new.
func (s *Service) holdForLostClaim(ctx context.Context, d *Debt, search claimSearch, number string, total value.Money) (held bool, err error) {
	err = s.update(ctx, d.PersonID, func(tx *event.Tx) error {
		held = false
		a, stored, err := s.openDebt(tx, &debtRef{id: d.ID, personID: d.PersonID}, search.invoices...)
		if err != nil || stored.inCollection() && stored.ClaimID() != search.unsent {
			return err
		}
		if err := s.saveChange(tx, a); err != nil {
			return err
		}
		t := task.Task{
			Kind: UnlinkedClaim, Cause: stored.nextClaimCause() + number, PersonID: d.PersonID, SubjectID: stored.ID,
			Reasons: task.Because(msgUnlinkedClaim, number, total.String()),
		}
		if err := task.Open(tx, t); err != nil {
			return err
		}
		// There is no open task if staff have already decided that the claim belongs to another debt.
		opened, err := task.Find(tx, t.Kind, t.Cause)
		if held = opened != nil; !held || stored.openTask(t) != nil {
			return err
		}
		return handleDetectedRestore(tx, d.PersonID)
	})
	return held, err
}

// tryFindLostClaim is findLostClaim for a request, which goes ahead if mediaFinanz does not answer.
func (s *Service) tryFindLostClaim(ctx context.Context, ref *debtRef) error {
	a, err := s.loadOne(s.db.Read(ctx), ref.personID, ref.invoice)
	if err != nil || a.debtByID(ref.id) == nil || a.debtByID(ref.id).Open.Cents <= 0 {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, lostClaimTimeout)
	defer cancel()
	_, err = s.findLostClaim(ctx, a.debtByID(ref.id), claimSearch{invoices: []*parking.Debt{ref.invoice}})
	if ctx.Err() != nil || vendorIsDown(err) {
		return nil
	}
	return err
}

// nextClaimCause is the prefix of an UnlinkedClaim task's cause. It changes
// when the debt gets a claim, which closes the task.
func (d *Debt) nextClaimCause() string { return fmt.Sprint(d.ID, " ", d.submittedClaims(), " ") }
