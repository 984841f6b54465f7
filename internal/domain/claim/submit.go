package claim

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgInCollection = value.NewMessage("claim.inCollection", "This invoice is already in collection.", "Diese Rechnung ist bereits im Inkasso.")

// receipt is newClaim's output. After a lost answer it has no file number until a feed names it.
type receipt struct {
	FileNumber string  `json:"fileNumber,omitzero"`
	Info       *string `json:"info,omitzero"`
}

type submitWrite = operation.Write[submission, receipt]

// PlanSubmission hands over a debt of someone whom the caller may charge. It stores
// the claim, which is the subject of the plan and of its step.
func (s *Service) PlanSubmission(tx *event.Tx, debtor *person.Person, in SubmitInput) (operation.Plan, error) {
	check := value.NewCheck()
	sent := in.checked(check, value.Today(tx.Now))
	var err error
	if sent.Debtor, err = value.OrZero(in.Debtor).checked(tx, check, debtor); err != nil {
		return operation.Plan{}, err
	}
	if err := check.Err(); err != nil {
		return operation.Plan{}, err
	}
	c := &Claim{
		ID: Prefix.New(), PersonID: debtor.ID, InvoiceNumber: sent.InvoiceNumber, Reason: &sent.Reason,
		Principal: &sent.Principal, Terms: &sent.Terms, Annotation: sent.Annotation, Outstanding: sent.total(), Total: sent.total(),
		CreatedAt: tx.Now, Standing: Standing{Status: Status{Phase: Submitting}},
	}
	if err := refuseKnownInvoice(tx, c.ID, c.InvoiceNumber); err != nil {
		return operation.Plan{}, err
	}
	return planOf(c, s.submit.Step(sent)), save(tx, c)
}

// refuseKnownInvoice fails if a claim other than own has the invoice number, be it a person's or not.
func refuseKnownInvoice(r db.Reader, own value.ID, invoiceNumber string) error {
	others, err := db.Value[int](r, `SELECT (SELECT COUNT(*) FROM claims WHERE invoice_number = ? AND id <> ? AND phase <> ?)
		+ (SELECT COUNT(*) FROM unlinked_claims WHERE invoice_number = ?)`, invoiceNumber, own, Rejected, invoiceNumber)
	if others > 0 {
		return value.Refuse(value.Conflict, "invoiceNumber", msgInCollection)
	}
	return err
}

func (s *Service) submitKind() *operation.Kind[submission, receipt] {
	return &operation.Kind[submission, receipt]{
		Name:   SubmitWrite,
		Vendor: value.MediaFinanz,
		// A debt that was handed over by other means would be collected twice.
		Prepare: func(ctx context.Context, w *submitWrite) error {
			_, exists, err := s.uniqueFile(ctx, w.In.InvoiceNumber)
			if err != nil {
				return err
			}
			if exists {
				return value.Refuse(value.Conflict, "invoiceNumber", msgInCollection)
			}
			return refuseKnownInvoice(s.db.Read(ctx), w.Op.SubjectID, w.In.InvoiceNumber)
		},
		Send:      s.sendSubmission,
		LookUp:    s.lookUpSubmission,
		VendorKey: "the file number (Aktenzeichen)",
		Adopt:     adoptFile,
		Apply:     applySubmission,
		Abandon: func(tx *event.Tx, w *submitWrite) error {
			c, err := claims.Get(tx, w.Op.SubjectID)
			if err != nil {
				return err
			}
			c.Standing, c.Outstanding, c.VendorInfo = Standing{Status: Status{Phase: Rejected}}, value.Euros(0), w.Out.Info
			return save(tx, c)
		},
	}
}

func (s *Service) sendSubmission(ctx context.Context, w *submitWrite) (operation.Verdict, error) {
	result, err := s.client.NewClaim(ctx, w.In.wire(), w.In.Debtor.wire())
	w.Out = receipt{FileNumber: result.FileNumber, Info: result.Info}

	// The connector leaves the message empty where the vendor's texts are not fit to show.
	failure, _ := errors.AsType[*connectors.Error](err)
	rejection, rejected := errors.AsType[*mediafinanz.RejectionError](err)
	if !rejected || failure.Message == "" {
		return operation.Done, err
	}
	w.Out.Info = value.OrNil(rejection.Info)
	var refusal value.UserErrors
	for _, text := range rejection.Errors {
		refusal = append(refusal, value.RejectedBy(value.MediaFinanz, failure.Code, text)...)
	}
	return operation.Undecided, refusal
}

func applySubmission(tx *event.Tx, w *submitWrite) error {
	c, err := claims.Get(tx, w.Op.SubjectID)
	if err != nil {
		return err
	}
	c.Status.Phase, c.VendorInfo = PhaseNew, w.Out.Info
	if w.Out.FileNumber != "" {
		if err := c.assignFile(tx, w.Out.FileNumber); err != nil {
			return err
		}
		// The first status of a claim that waited for review may never reach the feed.
		if c.Status.Code == nil && len(w.Op.Settlements) > 0 {
			c.statusDue++
			c.accountDue++
		}
	}
	return save(tx, c)
}
