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

// mediaFinanz finds a claim only by its invoice number. So each claim for a debt has a number that a
// restored database can work out: one of two that follow from the debt, or one noted at Micropayment.

const (
	// sparePrefix gives a debt a second number, for when an unrelated claim has its first.
	sparePrefix = "ST-"
	// lostClaimWait is how long a payer waits for mediaFinanz, whose outage must not stop a payment.
	lostClaimWait = 3 * time.Second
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

// claimNumber is the default invoice number of the debt's next claim. mediaFinanz takes each once.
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

// checkClaimNumber refuses a number that neither follows from the debt nor can be noted on a returned debit.
func (d *Debt) checkClaimNumber(number string) error {
	if number == "" || slices.Contains(d.claimNumbers(), number) || slices.ContainsFunc(d.debits, returned) {
		return nil
	}
	return value.Refuse(value.Invalid, "invoiceNumber", msgOwnNumberOnly, d.claimNumber(), sparePrefix+d.claimNumber())
}

// noteClaimNumber stores a number that staff chose at Micropayment, before the claim is sent.
func (s *Service) noteClaimNumber(ctx context.Context, d *Debt, number string) error {
	session := last(d.debits, returned)
	if session == nil || slices.Contains(d.claimNumbers(), number) {
		return nil
	}
	return s.options.Debits.StoreClaimNumber(ctx, session, number)
}

// claimSearch says how to look for a debt's lost claim.
type claimSearch struct {
	// restored takes any claim with the number. Otherwise one with an invoice's bare number must also have its amount.
	restored bool
	// unsent is a claim of the debt's that is about to be sent. Its number is asked for too.
	unsent   value.ID
	invoices []*parking.Debt
}

// findLostClaim asks mediaFinanz about a debt that can have been handed over without
// this database. It reports whether such a claim now holds the debt.
func (s *Service) findLostClaim(ctx context.Context, d *Debt, search claimSearch) (held bool, err error) {
	collecting := d.inCollection() && d.ClaimID() != search.unsent
	if !slices.Contains(s.covers, value.MediaFinanz) || collecting || d.foreign || d.archived || !d.mayHandOverByDate() && !d.Overdue() {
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

func (s *Service) holdForLostClaim(ctx context.Context, d *Debt, search claimSearch, number string, total value.Money) (held bool, err error) {
	err = s.update(ctx, d.PersonID, func(tx *event.Tx) error {
		held = false
		a, stored, err := s.open(tx, &debtRef{id: d.ID, personID: d.PersonID}, search.invoices...)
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
		// There is no open task if staff have said before that the claim is another's.
		opened, err := task.Find(tx, t.Kind, t.Cause)
		if held = opened != nil; !held || stored.openTask(t) != nil {
			return err
		}
		return noticeRestore(tx)
	})
	return held, err
}

// tryFindLostClaim is findLostClaim for a request, which goes ahead if mediaFinanz does not answer.
func (s *Service) tryFindLostClaim(ctx context.Context, ref *debtRef) error {
	a, err := s.loadOne(s.db.Read(ctx), ref.personID, ref.invoice)
	if err != nil || a.debtByID(ref.id) == nil || a.debtByID(ref.id).Open.Cents <= 0 {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, lostClaimWait)
	defer cancel()
	_, err = s.findLostClaim(ctx, a.debtByID(ref.id), claimSearch{invoices: []*parking.Debt{ref.invoice}})
	if ctx.Err() != nil || vendorIsDown(err) {
		return nil
	}
	return err
}

// nextClaimCause starts the cause of an UnlinkedClaim task, which so closes when the debt gets a claim.
func (d *Debt) nextClaimCause() string { return fmt.Sprint(d.ID, " ", d.submittedClaims(), " ") }
