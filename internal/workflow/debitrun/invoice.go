package debitrun

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// InvoiceStatus is what has become of an invoice in a run.
type InvoiceStatus string

// The statuses of an invoice.
const (
	Waiting  InvoiceStatus = "WAITING"
	UnderWay InvoiceStatus = "UNDER_WAY"
	Debited  InvoiceStatus = "DEBITED"
	Failed   InvoiceStatus = "FAILED"
	LeftOut  InvoiceStatus = "LEFT_OUT"
)

// Invoice is one invoice of a run or of its preview.
type Invoice struct {
	Number         int64
	ContractNumber string
	// PersonID, InvoiceID and DebtID are "" where the contract is nobody's.
	PersonID, InvoiceID, DebtID value.ID
	Amount                      value.Money
	Status                      InvoiceStatus
	// Reason is nil unless it is LeftOut.
	Reason *Reason
	// OperationID is its debit's, once that is recorded.
	OperationID value.ID

	id, runID value.ID
	why       *value.UserError
}

// Explanation says why the invoice is left out or has failed, in the request's language.
func (i *Invoice) Explanation(ctx context.Context) *string {
	if i.why == nil {
		return nil
	}
	return new(i.why.Message(ctx))
}

func (i *Invoice) leaveOut(reason Reason, why value.Message) {
	i.Status, i.Reason, i.why = LeftOut, &reason, &value.UserError{Code: value.Conflict, Key: why}
}

// leaveOutIfRefused returns err unless it is a refusal.
func (i *Invoice) leaveOutIfRefused(reason Reason, err error) error {
	refusals, refused := errors.AsType[value.UserErrors](err)
	if !refused {
		return err
	}
	i.Status, i.Reason, i.why = LeftOut, &reason, &refusals[0]
	return nil
}

var invoices = db.NewTable("debit_run_invoices", func(i *Invoice) []db.Column {
	return []db.Column{
		db.Col("id", &i.id),
		db.Col("run_id", &i.runID).Fixed(),
		db.Col("number", &i.Number).Fixed(),
		db.Col("contract_number", &i.ContractNumber).Fixed(),
		db.Blank("person_id", &i.PersonID).Fixed(),
		db.Blank("invoice_id", &i.InvoiceID).Fixed(),
		db.Blank("debt_id", &i.DebtID).Fixed(),
		db.Col("amount", &i.Amount).Fixed(),
		db.Col("status", &i.Status),
		db.Col("reason", &i.Reason),
		db.JSON("explanation", &i.why),
		db.Blank("operation_id", &i.OperationID),
	}
})

// Invoices returns a page of a run's invoices, by number. A status that is nil matches all.
func (s *Service) Invoices(ctx context.Context, caller auth.Caller, run *Run, status []InvoiceStatus, page value.Page) (*value.Connection[*Invoice], error) {
	return invoices.Page(ctx, s.db, db.And(caller.StaffOnly(), db.Eq("run_id", run.ID), db.MaybeIn("status", status)), db.Asc("number"), page)
}

// Total sums up the invoices that have one status and reason.
type Total struct {
	Status InvoiceStatus
	Reason *Reason
	Count  int
	Sum    value.Money
}

// Totals sums up a run's invoices by status and reason.
func (s *Service) Totals(ctx context.Context, run *Run) ([]*Total, error) {
	return totalsOf(s.db.Read(ctx), run.ID)
}

func totalsOf(r db.Reader, runID value.ID) ([]*Total, error) {
	totals := []*Total{}
	err := r.Each(`SELECT status, reason, COUNT(*), CAST(SUM(amount) AS BIGINT) FROM debit_run_invoices WHERE run_id = ? GROUP BY status, reason`,
		[]any{runID}, func(scan db.Scan) error {
			t := new(Total)
			totals = append(totals, t)
			return scan(&t.Status, &t.Reason, &t.Count, &t.Sum)
		})
	slices.SortFunc(totals, compareTotals)
	return totals, err
}

func compareTotals(a, b *Total) int {
	order := []InvoiceStatus{Waiting, UnderWay, Debited, Failed, LeftOut}
	return cmp.Or(slices.Index(order, a.Status)-slices.Index(order, b.Status), cmp.Compare(value.OrZero(a.Reason), value.OrZero(b.Reason)))
}
