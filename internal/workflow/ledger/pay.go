package ledger

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNoMandate = value.NewMessage("account.noMandate",
		"Paying by direct debit takes a bank account with a mandate.", "Für eine Lastschrift ist eine Bankverbindung mit Mandat nötig.")
	msgOtherAmount = value.NewMessage("account.otherAmount",
		"{0} is open on this invoice now, so nothing was debited.", "Auf dieser Rechnung sind jetzt {0} offen; es wurde daher nichts eingezogen.")
)

// PayInvoiceInput names a parking invoice to pay by debit.
type PayInvoiceInput struct {
	InvoiceID      value.ID
	BankAccountID  *value.ID
	ExpectedAmount *value.MoneyInput
}

// PayInvoice debits what entervo has open on an invoice at this moment. The debt
// takes the debit in the transaction that records it, so that no other request can.
func (s *Service) PayInvoice(ctx context.Context, caller auth.Caller, in PayInvoiceInput, key string) (*operation.Operation, error) {
	if err := cmp.Or(s.options.Parking.Configured(), s.options.Debits.Configured()); err != nil {
		return nil, err
	}
	var invoice *parking.Debt
	request := operation.Request{Caller: caller, Mutation: "payInvoice", Key: key, Input: in, Before: func(ctx context.Context) (err error) {
		invoice, err = s.freshInvoice(ctx, caller, in.InvoiceID, "invoiceId")
		return err
	}}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		plan.PersonID = invoice.Invoice.Contract.PersonID
		account, err := accountToDebit(tx, caller, plan.PersonID, in.BankAccountID)
		if err != nil {
			return plan, err
		}
		d, err := ofInvoice(tx, invoice.Invoice)
		if err != nil {
			return plan, err
		}
		if obstacle := s.ObstacleToPaying(d, invoice); obstacle != "" {
			return plan, refuse("invoiceId", obstacle)
		}
		d.take(invoice)
		if err := in.check(account, d.invoiceOpen); err != nil {
			return plan, err
		}
		d.debit, plan.Steps, err = s.options.Debits.PlanCollection(tx, caller, debit.CreateInput{
			PersonID: d.PersonID, BankAccountID: account.ID, Amount: d.invoiceOpen.Input(), Title: invoiceTitle(d.invoiceNumber),
		})
		if err != nil {
			return plan, err
		}
		d.debitID, plan.SubjectID = d.debit.ID, d.debit.ID
		return plan, d.save(tx)
	})
}

func (in PayInvoiceInput) check(account *person.BankAccount, open value.Money) error {
	check := value.NewCheck()
	if account == nil {
		check.Fail(value.Required, "bankAccountId", msgNoMandate)
	}
	if in.ExpectedAmount != nil && check.Euros("expectedAmount", *in.ExpectedAmount, 1) != open {
		check.Fail(value.Conflict, "expectedAmount", msgOtherAmount, open.String())
	}
	return check.Err()
}

// accountToDebit is nil where none is named and none has a mandate.
func accountToDebit(r db.Reader, caller auth.Caller, payer value.ID, named *value.ID) (*person.BankAccount, error) {
	if named != nil {
		return person.NamedBankAccount(r, caller, *named, "bankAccountId")
	}
	return person.LatestMandated(r, payer)
}

func (s *Service) freshInvoice(ctx context.Context, caller auth.Caller, id value.ID, field string) (*parking.Debt, error) {
	invoice, err := s.options.Parking.FreshDebt(ctx, caller, id)
	if invoice == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	return invoice, err
}

func ofInvoice(r db.Reader, invoice *parking.Invoice) (*Debt, error) {
	byNumber, err := ofInvoices(r, invoice)
	return byNumber[invoice.Number()], err
}

// invoiceTitle goes on bank statements and into the agency's letters, which are German.
func invoiceTitle(number string) string { return "Parkrechnung " + number }
