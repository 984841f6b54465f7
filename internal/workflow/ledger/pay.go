package ledger

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// maxReturns is how many of a debt's debits can be returned before a further one needs staff's approval.
	maxReturns = 2
	maxTitle   = 60
)

var (
	msgNoMandate = value.NewMessage("account.noMandate",
		"Paying by direct debit takes a bank account with a mandate.", "Für eine Lastschrift ist eine Bankverbindung mit Mandat nötig.")
	msgOtherAmount = value.NewMessage("account.otherAmount",
		"{0} is open on this invoice now, so nothing was debited.", "Auf dieser Rechnung sind jetzt {0} offen; es wurde daher nichts eingezogen.")
	msgOftenReturned = value.NewMessage("account.oftenReturned",
		"The customer wants to pay a debt by direct debit whose debits have come back twice. Each return costs a fee and delays collection.",
		"Der Kunde möchte eine Forderung per Lastschrift bezahlen, deren Lastschriften schon zweimal zurückkamen. Jede Rückgabe kostet eine Gebühr und verzögert das Inkasso.")
)

// PayInvoiceInput names a parking invoice to pay by debit.
type PayInvoiceInput struct {
	InvoiceID      value.ID
	BankAccountID  *value.ID
	ExpectedAmount *value.MoneyInput
}

// PayDebtInput names a debt to pay by debit.
type PayDebtInput struct {
	DebtID         value.ID
	BankAccountID  *value.ID
	ExpectedAmount *value.MoneyInput
}

// PayInvoice is PayDebt for an invoice that has been neither returned nor handed over.
func (s *Service) PayInvoice(ctx context.Context, caller auth.Caller, in PayInvoiceInput, key string) (*operation.Operation, error) {
	if err := cmp.Or(s.options.Parking.Configured(), s.options.Debits.Configured()); err != nil {
		return nil, err
	}
	ref := &debtRef{id: in.InvoiceID, field: "invoiceId"}
	if in.InvoiceID.Prefix() != parking.InvoicePrefix {
		ref.id = ""
	}
	request := operation.Request{Caller: caller, Mutation: "payInvoice", Key: key, Input: in}
	return s.pay(ctx, request, ref, PayDebtInput{in.InvoiceID, in.BankAccountID, in.ExpectedAmount}, s.ObstacleToPayingInvoice)
}

// PayDebt debits what is open on a debt at this moment.
func (s *Service) PayDebt(ctx context.Context, caller auth.Caller, in PayDebtInput, key string) (*operation.Operation, error) {
	if err := s.options.Debits.Configured(); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "payDebt", Key: key, Input: in}
	return s.pay(ctx, request, &debtRef{id: in.DebtID, field: debtField}, in, s.ObstacleToPaying)
}

func (s *Service) payDebtRule(r *operation.Ruling, in PayDebtInput) error {
	a, err := s.loadOne(r.DB, r.Caller.PersonID)
	if err != nil {
		return err
	}
	if d := a.debtByID(in.DebtID); d != nil && len(slices.DeleteFunc(slices.Clone(d.debits), func(s *debit.Session) bool { return !returned(s) })) >= maxReturns {
		r.AskStaff(msgOftenReturned)
	}
	return nil
}

// pay adds the debit to the debt in the transaction that records it, so that no other request can debit it too.
func (s *Service) pay(ctx context.Context, request operation.Request, ref *debtRef, in PayDebtInput, obstacle func(*Debt) parking.Obstacle) (*operation.Operation, error) {
	request.Before = func(ctx context.Context) error {
		if err := s.locate(ctx, request.Caller, ref); err != nil {
			return err
		}
		// If a vendor is down now, the precondition asks it again, and the debit waits for that.
		if err := s.refresh(ctx, ref); err != nil && !vendorIsDown(err) {
			return err
		}
		return s.tryFindLostClaim(ctx, ref)
	}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		account, err := accountToDebit(tx, request.Caller, ref.personID, in.BankAccountID)
		if err != nil {
			return plan, err
		}
		a, d, err := s.openDebt(tx, ref)
		if err != nil {
			return plan, err
		}
		if err := cmp.Or(refuse(ref.field, obstacle(d)), in.check(account, d.Open)); err != nil {
			return plan, err
		}
		session, steps, err := s.options.Debits.PlanCollection(tx, request.Caller, d.ID, debit.CreateInput{
			PersonID: d.PersonID, BankAccountID: account.ID, Amount: d.Open.Input(), Title: d.debitTitle(),
		})
		if err != nil {
			return plan, err
		}
		d.debits = append(d.debits, session)
		return operation.Plan{PersonID: d.PersonID, SubjectID: session.ID, Steps: steps}, s.saveChange(tx, a)
	})
}

func (in PayDebtInput) check(account *person.BankAccount, open value.Money) error {
	check := value.NewCheck()
	if account == nil {
		check.Fail(value.Required, "bankAccountId", msgNoMandate)
	}
	if in.ExpectedAmount != nil && check.Euros("expectedAmount", *in.ExpectedAmount, 1) != open {
		check.Fail(value.Conflict, "expectedAmount", msgOtherAmount, open.String())
	}
	return check.Err()
}

// accountToDebit returns the named bank account, or else the latest with a mandate, or nil.
func accountToDebit(r db.Reader, caller auth.Caller, payer value.ID, named *value.ID) (*person.BankAccount, error) {
	if named != nil {
		return person.NamedBankAccount(r, caller, *named, "bankAccountId")
	}
	return person.LatestMandated(r, payer)
}

// title names the debt on bank statements and in the collection agency's letters. It is always German.
func (d *Debt) title() string {
	if s := d.session(d.originID); s != nil {
		return cmp.Or(value.OrZero(s.Title), "Lastschrift "+s.Reference)
	}
	if c := d.claimCopy(d.originID); c != nil {
		return "Forderung " + cmp.Or(c.claim.InvoiceNumber, value.OrZero(c.claim.FileNumber))
	}
	return "Parkrechnung " + d.invoice.number
}

func (d *Debt) debitTitle() string {
	title := []rune(d.title())
	return string(title[:min(len(title), maxTitle)])
}
