package claim

import (
	"cmp"
	"context"
	"reflect"
	"strings"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxFileNumber = 50

var (
	msgOtherDebtor = value.NewMessage("claim.otherDebtor",
		"This claim belongs to another person.", "Diese Forderung gehört zu einer anderen Person.")
	msgBeingSubmitted = value.NewMessage("claim.beingSubmitted",
		"A claim for this invoice is being handed over. Wait for its operation, or settle it.",
		"Eine Forderung zu dieser Rechnung wird gerade übergeben. Bitte den Vorgang abwarten oder entscheiden.")
	msgNotLinked = value.NewMessage("claim.notLinked",
		"A claim that was submitted here stays with its debtor.", "Eine hier übergebene Forderung bleibt bei ihrem Schuldner.")
	msgWritesUnderWay = value.NewMessage("claim.writesUnderWay",
		"A write to this claim has not ended yet.", "Ein Schreibvorgang zu dieser Forderung ist noch nicht beendet.")
)

// LinkInput names a claim that exists at mediaFinanz, and its debtor. A field
// that is nil is left as it is.
type LinkInput struct {
	PersonID      value.ID
	FileNumber    string
	InvoiceNumber *string
	Reason        *string
	Principal     *value.MoneyInput
	HandedOverOn  *value.Date
}

// UnlinkInput names a claim that was linked to the wrong person.
type UnlinkInput struct{ ClaimID value.ID }

// Link assigns a claim at mediaFinanz to an existing person, and reports whether that changed
// anything. It calls no vendor: a running gateway fetches the status and the account. If it
// returns value.UserErrors, it has written nothing.
func Link(tx *event.Tx, in LinkInput) (c *Claim, changed bool, err error) {
	in.FileNumber = strings.TrimSpace(in.FileNumber)
	in.InvoiceNumber = value.OrNil(strings.TrimSpace(value.OrZero(in.InvoiceNumber)))
	principal, err := in.checked(value.Today(tx.Now))
	if err != nil {
		return nil, false, err
	}
	if c, err = claims.Find(tx, db.Eq("file_number", in.FileNumber)); c == nil && err == nil {
		c, err = in.claimForNewFile(tx)
		changed = true
	}
	if err != nil {
		return nil, false, err
	}
	if c.PersonID != in.PersonID {
		return nil, false, value.Refuse(value.Conflict, "fileNumber", msgOtherDebtor)
	}
	// The data of a claim that was submitted here takes precedence over an imported list.
	if before := *c; c.Terms == nil {
		c.InvoiceNumber = cmp.Or(value.OrZero(in.InvoiceNumber), c.InvoiceNumber)
		c.Reason, c.Principal = cmp.Or(in.Reason, c.Reason), cmp.Or(principal, c.Principal)
		if in.HandedOverOn != nil && *in.HandedOverOn != value.Today(c.CreatedAt) {
			c.CreatedAt = in.HandedOverOn.Start(value.Berlin).UTC()
		}
		changed = changed || !reflect.DeepEqual(before, *c)
	}
	if !changed {
		return c, false, nil
	}
	return c, true, save(tx, c)
}

// IsLinked reports whether a file number is a person's.
func IsLinked(r db.Reader, fileNumber string) (bool, error) {
	c, err := claims.Find(r, db.Eq("file_number", fileNumber))
	return c != nil, err
}

func (in LinkInput) checked(today value.Date) (principal *value.Money, err error) {
	check := value.NewCheck()
	check.Text("fileNumber", in.FileNumber, maxFileNumber)
	check.OptionalText("invoiceNumber", in.InvoiceNumber, maxInvoiceNumber)
	check.OptionalText("reason", in.Reason, mediafinanz.MaxReasonLength)
	if in.Principal != nil {
		principal = new(check.Euros("principal", *in.Principal, 1))
	}
	if in.HandedOverOn != nil {
		check.NotFuture("handedOverOn", *in.HandedOverOn, today)
	}
	return principal, check.Err()
}

// claimForNewFile returns the claim for a new file number: the person's claim for that
// invoice if its answer was lost, or else a new one.
func (in LinkInput) claimForNewFile(tx *event.Tx) (*Claim, error) {
	seen, err := unlinked.Find(tx, db.Eq("file_number", in.FileNumber))
	if err != nil {
		return nil, err
	}
	remote := value.OrZero(seen).InvoiceNumber
	if remote != nil && in.InvoiceNumber != nil && *remote != *in.InvoiceNumber {
		return nil, value.Refuse(value.Invalid, "invoiceNumber", msgOtherInvoice, *remote)
	}
	invoiceNumber := value.OrZero(cmp.Or(remote, in.InvoiceNumber))
	c, err := claims.Find(tx, db.Eq("invoice_number", invoiceNumber), db.Where("file_number IS NULL AND phase <> ?", Rejected))
	switch {
	case err != nil:
		return nil, err
	case c != nil && c.Status.Phase == Submitting:
		return nil, value.Refuse(value.Conflict, "fileNumber", msgBeingSubmitted)
	case c == nil || c.PersonID != in.PersonID:
		c = &Claim{
			ID: Prefix.New(), PersonID: in.PersonID, InvoiceNumber: invoiceNumber, CreatedAt: tx.Now,
			Standing: Standing{Status: Status{Phase: Unknown}},
		}
	}
	c.statusDue++
	c.accountDue++
	return c, c.assignFile(tx, in.FileNumber)
}

// Unlink undoes Link, so that the claim belongs to no person.
func (s *Service) Unlink(ctx context.Context, caller auth.Caller, in UnlinkInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "unlinkClaim", Key: key, Input: in}
	return s.submitForClaim(ctx, request, in.ClaimID, func(tx *event.Tx, c *Claim) (operation.Plan, error) {
		if c.Terms != nil {
			return operation.Plan{}, value.Refuse(value.Conflict, "claimId", msgNotLinked)
		}
		err := cmp.Or(checkIdle(tx, s.pay, c), checkIdle(tx, s.withdraw, c), checkIdle(tx, s.observe, c), checkIdle(tx, s.annotate, c), checkIdle(tx, s.message, c))
		if err != nil {
			return operation.Plan{}, err
		}
		if err := claims.Delete(tx.Tx, db.Eq("id", c.ID)); err != nil {
			return operation.Plan{}, err
		}
		emitUpdate(tx, c, false)
		plan := operation.Plan{PersonID: c.PersonID, SubjectID: c.ID, StaffOnly: true}
		return plan, updateUnlinked(tx, *c.FileNumber, c.InvoiceNumber, func(s *Standing) { *s = c.Standing })
	})
}

// checkIdle fails while a write of one kind to the claim has not ended.
func checkIdle[In any](r db.Reader, kind *operation.Kind[In, struct{}], c *Claim) error {
	writes, err := kind.Unfinished(r, c.ID)
	if len(writes) > 0 {
		return value.Refuse(value.Conflict, "claimId", msgWritesUnderWay)
	}
	return err
}
