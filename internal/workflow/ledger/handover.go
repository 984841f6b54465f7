package ledger

import (
	"cmp"
	"context"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotOverdue = value.NewMessage("account.notOverdue", "This invoice is not overdue.", "Diese Rechnung ist nicht überfällig.")
	msgDisputed   = value.NewMessage("account.disputed", "This debt is marked as disputed.", "Diese Forderung ist als bestritten vermerkt.")
	msgOtherOwes  = value.NewMessage("account.otherOwes", "This debt is another person's.", "Diese Forderung besteht gegen eine andere Person.")
	msgUnbooked   = value.NewMessage("account.unbooked",
		"entervo has a payment on this invoice that the debit lacks. Deal with it in unbookedPayments first.",
		"entervo hat zu dieser Rechnung eine Zahlung, die bei der Lastschrift fehlt. Bitte zuerst unter unbookedPayments klären.")
	msgOvertaken = value.NewMessage("account.overtaken",
		"Another request about this invoice came first. Look at it again.",
		"Eine andere Anfrage zu dieser Rechnung kam zuvor. Bitte erneut prüfen.")
)

// HandOverInput names a debt, and adds what the gateway cannot know.
type HandOverInput struct {
	DebtID           value.ID
	LastReminderDate value.Date
	ReminderFees     *value.MoneyInput
	InvoiceNumber    *string
	Reason           *string
	ServiceDate      *value.Date
	Note             *string
	Debtor           *claim.DebtorInput
}

// SubmitClaimInput is a claim as staff fill it in, which can name its debt.
type SubmitClaimInput struct {
	claim.SubmitInput
	DebtID *value.ID `json:",omitzero"`
}

// HandOver makes a claim of a returned debit or an overdue invoice.
func (s *Service) HandOver(ctx context.Context, caller auth.Caller, in HandOverInput, key string) (*operation.Operation, error) {
	if err := s.mayHandOver(caller); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "handOverToCollection", Key: key, Input: in}
	return s.handOver(ctx, request, in.DebtID, in.claimFor)
}

// SubmitClaim submits a claim as it is given. One that names a debt, or has the
// invoice number of one of its debtor's, must meet the conditions of HandOver.
func (s *Service) SubmitClaim(ctx context.Context, caller auth.Caller, in SubmitClaimInput, key string) (*operation.Operation, error) {
	if err := s.mayHandOver(caller); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "submitClaim", Key: key, Input: in}
	debtID, err := in.debtID(s.db.Read(ctx))
	if err != nil {
		return nil, err
	}
	if debtID != nil {
		return s.handOver(ctx, request, *debtID, func(*Debt) claim.SubmitInput { return in.SubmitInput })
	}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		// The invoice may have been debited since the look above.
		if late, err := in.debtID(tx); late != nil || err != nil {
			return plan, cmp.Or[error](err, value.Refuse(value.Conflict, "invoiceNumber", msgOvertaken))
		}
		debtor, err := person.Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return plan, err
		}
		return s.options.Claims.PlanSubmission(tx, debtor, in.SubmitInput)
	})
}

// debtID is nil where the claim names no debt, by its id or by its invoice number.
func (in SubmitClaimInput) debtID(r db.Reader) (*value.ID, error) {
	// A number that no database takes is left to the claim's own check.
	if in.DebtID != nil || strings.ContainsRune(in.InvoiceNumber, 0) {
		return in.DebtID, nil
	}
	d, err := debts.Find(r, db.Eq("person_id", in.PersonID), db.Eq("invoice_number", strings.TrimSpace(in.InvoiceNumber)))
	if d == nil {
		return nil, err
	}
	return &d.InvoiceID, nil
}

func (s *Service) mayHandOver(caller auth.Caller) error {
	return cmp.Or(caller.Require(auth.Agent), s.options.Claims.Configured())
}

func (s *Service) handOver(ctx context.Context, request operation.Request, debtID value.ID, claimFor func(*Debt) claim.SubmitInput) (*operation.Operation, error) {
	named := &look{s: s, id: debtID}
	request.Before = named.afresh
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		d, err := named.debt(tx)
		if err != nil {
			return plan, err
		}
		if err := d.collectable(tx, named.invoice); err != nil {
			return plan, err
		}
		if d.debit == nil {
			d.take(named.invoice)
		} else {
			d.PersonID = d.debit.PersonID
		}
		in := claimFor(d)
		debtor, err := person.Named(tx, request.Caller, in.PersonID, "personId")
		if err != nil {
			return plan, err
		}
		if debtor.ID != d.PersonID {
			return plan, value.Refuse(value.Conflict, debtField, msgOtherOwes)
		}
		// The back payments so far are deducted from the claim, and must not be passed on too.
		if err := s.reconcile(tx, d); err != nil {
			return plan, err
		}
		if plan, err = s.options.Claims.PlanSubmission(tx, debtor, in); err != nil {
			return plan, err
		}
		if d.claim, err = claim.Named(tx, request.Caller, plan.SubjectID, ""); err != nil {
			return plan, err
		}
		d.claimID = d.claim.ID
		return plan, d.save(tx)
	})
}

// collectable says why a debt must not go to collection. invoice is nil where the debt has none at entervo.
func (d *Debt) collectable(r db.Reader, invoice *parking.Debt) error {
	stage, atEntervo := d.Stage(), value.OrZero(invoice).Obstacle
	switch {
	case stage != Invoiced && stage != Returned:
		return refuse(debtField, stageObstacles[stage])
	// entervo rightly has an invoice as paid whose debit staff booked there before it was returned.
	case atEntervo != "" && (stage == Invoiced || atEntervo != parking.NothingOpen):
		return refuse(debtField, atEntervo)
	case d.Dispute != nil:
		return value.Refuse(value.Conflict, debtField, msgDisputed)
	case stage == Invoiced && !invoice.Overdue:
		return value.Refuse(value.Conflict, debtField, msgNotOverdue)
	}
	waiting, err := payments.Find(r, db.Eq("debt_id", d.ID), db.Eq("received_by", value.Entervo), unbooked)
	if waiting != nil {
		return value.Refuse(value.Conflict, debtField, msgUnbooked)
	}
	return err
}

func (in HandOverInput) claimFor(d *Debt) claim.SubmitInput {
	principal, number, reason, serviceDate := d.invoiceOpen, d.invoiceNumber, invoiceTitle(d.invoiceNumber), d.issuedOn
	var returnFee *value.MoneyInput
	if session := d.debit; session != nil {
		// Part payments go to the costs first (§ 367 BGB).
		principal = *session.Open()
		fee := value.Money{Cents: min(max(principal.Cents-session.Amount.Cents, 0), session.ReturnFee().Cents), Currency: principal.Currency}
		principal.Cents -= fee.Cents
		returnFee, serviceDate = new(fee.Input()), cmp.Or(serviceDate, new(value.Today(session.CreatedAt)))
		if number == "" {
			number, reason = session.Reference, cmp.Or(value.OrZero(session.Title), "Lastschrift "+session.Reference)
		}
	}
	return claim.SubmitInput{
		PersonID: d.PersonID, InvoiceNumber: *cmp.Or(in.InvoiceNumber, &number), Reason: *cmp.Or(in.Reason, &reason),
		Principal: principal.Input(), ReturnDebitFees: returnFee, ReminderFees: in.ReminderFees,
		ServiceDate: value.OrZero(cmp.Or(in.ServiceDate, serviceDate)), LastReminderDate: in.LastReminderDate,
		Note: in.Note, Debtor: in.Debtor,
	}
}
