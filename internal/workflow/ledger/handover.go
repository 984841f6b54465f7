package ledger

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotOverdue    = value.NewMessage("account.notOverdue", "This invoice is not overdue.", "Diese Rechnung ist nicht überfällig.")
	msgDisputed      = value.NewMessage("account.disputed", "This debt is marked as disputed.", "Diese Forderung ist als bestritten vermerkt.")
	msgOtherOwes     = value.NewMessage("account.otherOwes", "This debt is another person's.", "Diese Forderung besteht gegen eine andere Person.")
	msgNotWhatIsOpen = value.NewMessage("account.notWhatIsOpen",
		"{0} is open on this debt. The principal and the return fees must add up to that; put anything more in reminderFees.",
		"Auf dieser Forderung sind {0} offen. Hauptforderung und Rücklastschriftgebühren müssen diese Summe ergeben; Weiteres gehört in reminderFees.")
	msgNotSentYet = value.NewMessage("account.notSentYet",
		"mediaFinanz has not confirmed this claim yet. Book the payment on the debit or at entervo, which stops a hand-over that still waits.",
		"mediaFinanz hat diese Forderung noch nicht bestätigt. Bitte die Zahlung auf der Lastschrift oder in entervo buchen; das hält eine noch wartende Übergabe an.")
	msgSameNumber = value.NewMessage("account.sameNumber",
		"The debtor has a parking invoice with this number and another amount. Name it in debtId if the claim is for it, and otherwise use another number.",
		"Der Schuldner hat eine Parkrechnung mit dieser Nummer und einem anderen Betrag. Gilt die Forderung ihr, bitte in debtId angeben; sonst eine andere Nummer verwenden.")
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

// HandOver submits a claim for a returned debit or an overdue invoice.
func (s *Service) HandOver(ctx context.Context, caller auth.Caller, in HandOverInput, key string) (*operation.Operation, error) {
	if err := s.requireClaimAccess(caller); err != nil {
		return nil, err
	}
	ref := &debtRef{id: in.DebtID, field: debtField}
	request := operation.Request{Caller: caller, Mutation: "handOverToCollection", Key: key, Input: in, Before: s.checkForHandOver(caller, ref)}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		return s.planHandOver(tx, caller, ref, func(d *Debt) (claim.SubmitInput, error) { return in.claimFor(d), nil })
	})
}

// SubmitClaim submits a claim as it is given. One that names a debt, or has the number of
// one of its debtor's invoices or returned debits, must meet the conditions of HandOver.
func (s *Service) SubmitClaim(ctx context.Context, caller auth.Caller, in SubmitClaimInput, key string) (*operation.Operation, error) {
	if err := s.requireClaimAccess(caller); err != nil {
		return nil, err
	}
	ref := &debtRef{id: value.OrZero(in.DebtID), field: debtField}
	request := operation.Request{Caller: caller, Mutation: "submitClaim", Key: key, Input: in, Before: func(ctx context.Context) (err error) {
		if in.DebtID == nil {
			if ref.id, err = s.debtWithNumber(ctx, in.PersonID, strings.TrimSpace(in.InvoiceNumber)); ref.id == "" {
				return err
			}
		}
		return s.checkForHandOver(caller, ref)(ctx)
	}}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		if ref.personID != "" {
			return s.planHandOver(tx, caller, ref, in.claimFor)
		}
		debtor, err := person.Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return plan, err
		}
		return s.options.Claims.PlanSubmission(tx, debtor, in.SubmitInput)
	})
}

// debtWithNumber returns an id of the person's invoice or returned debit with a number, or "".
func (s *Service) debtWithNumber(ctx context.Context, personID value.ID, number string) (value.ID, error) {
	a, err := s.loadOne(s.db.Read(ctx), personID)
	if err != nil || number == "" {
		return "", err
	}
	for _, d := range a.debts {
		if d.invoice.number == number || slices.ContainsFunc(d.debits, func(s *debit.Session) bool { return s.Reference == number }) {
			return d.ID, nil
		}
	}
	if strings.Trim(number, "0123456789") != "" {
		return "", nil
	}
	invoice, err := s.invoiceByNumber(ctx, personID, "", number)
	if invoice == nil {
		return "", err
	}
	return invoice.Invoice.ID, nil
}

func (s *Service) checkForHandOver(caller auth.Caller, ref *debtRef) func(context.Context) error {
	return func(ctx context.Context) error {
		if err := s.locateAndRefresh(caller, ref)(ctx); err != nil {
			return err
		}
		return s.tryFindLostClaim(ctx, ref)
	}
}

func (s *Service) planHandOver(tx *event.Tx, caller auth.Caller, ref *debtRef, claimFor func(*Debt) (claim.SubmitInput, error)) (plan operation.Plan, err error) {
	a, d, err := s.openDebt(tx, ref)
	if err != nil {
		return plan, err
	}
	in, inputErr := claimFor(d)
	if err := cmp.Or(d.checkCollectable(), a.checkNoCredit(debtField)); err != nil {
		return plan, err
	}
	debtor, err := person.Named(tx, caller, in.PersonID, "personId")
	if err != nil {
		return plan, err
	}
	if debtor.ID != d.PersonID {
		return plan, value.Refuse(value.Conflict, debtField, msgOtherOwes)
	}
	if err := cmp.Or(inputErr, d.checkClaimNumber(strings.TrimSpace(in.InvoiceNumber))); err != nil {
		return plan, err
	}
	if plan, err = s.options.Claims.PlanSubmission(tx, debtor, in); err != nil {
		return plan, err
	}
	c, err := claim.Named(tx, caller, plan.SubjectID, "")
	if err != nil {
		return plan, err
	}
	a.claims, d.claims = append(a.claims, c), append(d.claims, &claimCopy{ID: c.ID, Base: new(d.Open.Cents)})
	return plan, s.saveChange(tx, a)
}

// checkClaimPayment refuses a payment on a debt's claim that has not gone out yet. It would
// queue behind the claim, and could not stop a paid debt from going to collection.
func (s *Service) checkClaimPayment(r db.Reader, c *claim.Claim) error {
	if c.Status.Phase != claim.Submitting {
		return nil
	}
	a, err := s.loadOne(r, c.PersonID)
	if err != nil || a.debtByID(c.ID).originID == c.ID {
		return err
	}
	return value.Refuse(value.Conflict, "claimId", msgNotSentYet)
}

// checkCollectable returns a user error if the debt must not go to collection.
func (d *Debt) checkCollectable() error {
	switch obstacle := cmp.Or(d.stageObstacle(), d.collectionObstacle()); {
	case d.Stage == InCollection:
		return refuse(debtField, handedOver)
	case obstacle != "":
		return refuse(debtField, obstacle)
	case d.Dispute != nil:
		return value.Refuse(value.Conflict, debtField, msgDisputed)
	case !d.dueDateAllowsHandOver():
		return value.Refuse(value.Conflict, debtField, msgNotOverdue)
	default:
		return nil
	}
}

// claimFor checks that the claim's amount is what is open. An invoice's number alone does not link a claim to it.
func (in SubmitClaimInput) claimFor(d *Debt) (claim.SubmitInput, error) {
	principal := value.NewCheck().Euros("principal", in.Principal, 1)
	if in.DebtID == nil && d.invoice.number != "" && !d.fits(&principal, principal) {
		return in.SubmitInput, value.Refuse(value.Conflict, "invoiceNumber", msgSameNumber)
	}
	if in.ReturnDebitFees != nil {
		principal.Cents += value.NewCheck().Euros("returnDebitFees", *in.ReturnDebitFees, 0).Cents
	}
	if principal.Cents != d.Open.Cents {
		return in.SubmitInput, value.Refuse(value.Conflict, "principal", msgNotWhatIsOpen, d.Open.String())
	}
	return in.SubmitInput, nil
}

func (in HandOverInput) claimFor(d *Debt) claim.SubmitInput {
	principal, serviceDate := d.Open, cmp.Or(d.invoice.issuedOn, new(value.Today(d.CreatedAt)))
	var returnFee *value.MoneyInput
	if first := slices.IndexFunc(d.debits, returned); first >= 0 {
		var fees int64
		for _, s := range d.debits {
			fees += s.ReturnFee().Cents
		}
		// Part payments go to the costs first (§ 367 BGB).
		fee := value.Euros(min(max(principal.Cents-d.debits[first].Amount.Cents, 0), fees))
		principal.Cents, returnFee = principal.Cents-fee.Cents, new(fee.Input())
	}
	return claim.SubmitInput{
		PersonID: d.PersonID, InvoiceNumber: *cmp.Or(in.InvoiceNumber, new(d.claimNumber())), Reason: *cmp.Or(in.Reason, new(d.title())),
		Principal: principal.Input(), ReturnDebitFees: returnFee, ReminderFees: in.ReminderFees,
		ServiceDate: *cmp.Or(in.ServiceDate, serviceDate), LastReminderDate: in.LastReminderDate,
		Note: in.Note, Debtor: in.Debtor,
	}
}
