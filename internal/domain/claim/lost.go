package claim

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// clockSkew is how far mediaFinanz's clock may be behind ours.
const clockSkew = 5 * time.Minute

var (
	msgFileTaken = value.NewMessage("claim.fileTaken",
		"Another claim has this file number.", "Dieses Aktenzeichen gehört zu einer anderen Forderung.")
	msgOtherInvoice = value.NewMessage("claim.otherInvoice",
		"mediaFinanz has this file under the invoice number {0}.", "mediaFinanz führt diese Akte unter der Rechnungsnummer {0}.")
)

// lookUpSubmission resolves a lost answer to newClaim. The only claim with our invoice number is ours if it
// has our amount and is no older than our request. Any other case is left to staff.
func (s *Service) lookUpSubmission(ctx context.Context, w *submitWrite) (operation.Verdict, error) {
	fileNumber, unique, err := s.uniqueFile(ctx, w.In.InvoiceNumber)
	if !unique {
		return operation.NotFound, err
	}
	id := mediafinanz.ByInvoiceNumber(w.In.InvoiceNumber)
	account, err := s.fetchAccount(ctx, id)
	if err != nil {
		return operation.Undecided, err
	}
	history, err := s.client.GetClaimHistory(ctx, id)
	if err != nil {
		return operation.Undecided, err
	}
	older := slices.ContainsFunc(history, func(entry mediafinanz.HistoryEntry) bool {
		return !entry.Time.IsZero() && entry.Time.Before(w.Op.CreatedAt.Add(-clockSkew))
	})
	// The manual does not say whether the total includes the fees for a returned debit.
	total := w.In.total().Cents
	sameAmount := account.Total.Cents == total || account.Total.Cents == total-w.In.Terms.ReturnDebitFees.Cents
	if older || !sameAmount {
		return operation.Undecided, nil
	}
	w.Out.FileNumber = fileNumber
	return operation.Done, nil
}

// uniqueFile reports whether exactly one claim at mediaFinanz has an invoice
// number. Only a feed can name its file number, which is "" until then.
func (s *Service) uniqueFile(ctx context.Context, invoiceNumber string) (fileNumber string, unique bool, err error) {
	// In this order, a second claim that turns up in between cannot be the one returned.
	seen, err := unlinked.Find(s.db.Read(ctx), db.Eq("invoice_number", invoiceNumber))
	if err != nil {
		return "", false, err
	}
	_, err = s.client.GetClaimStatus(ctx, mediafinanz.ByInvoiceNumber(invoiceNumber))
	if errors.Is(err, connectors.ErrNotFound) {
		return "", false, nil
	}
	return value.OrZero(seen).FileNumber, err == nil, err
}

// matchFileNumbers tries to match the claims without a file number whose invoice number a feed has since named.
func (s *Service) matchFileNumbers(ctx context.Context, lease *event.Lease) error {
	waiting, err := claims.All(s.db.Read(ctx), db.Where(`file_number IS NULL AND phase <> ? AND EXISTS
		(SELECT 1 FROM unlinked_claims WHERE unlinked_claims.invoice_number = claims.invoice_number)`, Rejected), db.Asc("id"))
	for _, c := range waiting {
		if c.Status.Phase == Submitting {
			err = errors.Join(err, s.settleIfFound(ctx, c))
		} else {
			err = errors.Join(err, s.matchFileNumber(ctx, lease, c))
		}
	}
	return err
}

// matchFileNumber stores the file number of a claim that a look-up has found.
func (s *Service) matchFileNumber(ctx context.Context, lease *event.Lease, found *Claim) error {
	fileNumber, unique, err := s.uniqueFile(ctx, found.InvoiceNumber)
	if !unique || fileNumber == "" {
		return err
	}
	return lease.UpdateFor(ctx, []value.ID{found.PersonID}, func(tx *event.Tx) error {
		c, err := claims.Get(tx, found.ID)
		if err != nil || c.FileNumber != nil {
			return err
		}
		if err := c.assignFile(tx, fileNumber); err != nil {
			return err
		}
		return save(tx, c)
	})
}

// settleIfFound settles a submission that waits for review, if its look-up succeeds now.
func (s *Service) settleIfFound(ctx context.Context, c *Claim) error {
	writes, err := s.submit.Unfinished(s.db.Read(ctx), c.ID)
	if err != nil || len(writes) == 0 || writes[0].Op.Status != operation.NeedsReview {
		return err
	}
	w := writes[0]
	if verdict, err := s.lookUpSubmission(ctx, w); verdict != operation.Done || w.Out.FileNumber == "" {
		return err
	}
	_, err = s.engine.Settle(ctx, auth.Gateway, operation.SettleInput{
		OperationID: w.Op.ID, Resolution: operation.Applied, AttemptCount: &w.Op.AttemptCount,
		VendorKey: &w.Out.FileNumber, Note: new("mediaFinanz's feed has named the claim."),
	})
	return err
}

// adoptFile checks the file number with which a submission is settled as applied.
func adoptFile(tx *event.Tx, w *submitWrite, fileNumber string) (operation.Verdict, error) {
	taken, err := claims.Find(tx, db.Eq("file_number", fileNumber))
	if err != nil {
		return operation.Undecided, err
	}
	if taken != nil {
		return operation.Undecided, value.Refuse(value.Conflict, "vendorKey", msgFileTaken)
	}
	seen, err := unlinked.Find(tx, db.Eq("file_number", fileNumber))
	if remote := value.OrZero(seen).InvoiceNumber; remote != nil && *remote != w.In.InvoiceNumber {
		return operation.Undecided, value.Refuse(value.Invalid, "vendorKey", msgOtherInvoice, *remote)
	}
	w.Out.FileNumber = fileNumber
	return operation.Done, err
}
