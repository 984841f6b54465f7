package ledger

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

const debtPrefix value.Prefix = "deb"

// Stage is how far a debt has come.
type Stage string

// The stages.
const (
	Invoiced     Stage = "INVOICED"
	BeingDebited Stage = "BEING_DEBITED"
	Returned     Stage = "RETURNED"
	InCollection Stage = "IN_COLLECTION"
	Paid         Stage = "PAID"
	Closed       Stage = "CLOSED"
)

// Debt is one sum owed, under the up to three names that vendors have for it. It
// is stored once something is done with it.
type Debt struct {
	ID        value.ID
	PersonID  value.ID
	InvoiceID value.ID
	Dispute   *Dispute

	invoiceNumber string
	// invoiceOpen is what entervo had open when the debt left it, less what has been booked there since.
	invoiceOpen      value.Money
	issuedOn         *value.Date
	debitID, claimID value.ID
	// watched is set while a payment at entervo would be news to whoever holds the debt.
	watched bool

	// debit and claim are nil where there is none, or it came to nothing. See resolve.
	debit *debit.Session
	claim *claim.Claim
}

var debts = db.NewTable("debts", func(d *Debt) []db.Column {
	return []db.Column{
		db.Col("id", &d.ID),
		db.Col("person_id", &d.PersonID),
		db.Blank("invoice_number", &d.invoiceNumber),
		db.Blank("invoice_id", &d.InvoiceID),
		db.Col("invoice_open", &d.invoiceOpen),
		db.Col("issued_on", &d.issuedOn),
		db.Blank("debit_id", &d.debitID),
		db.Blank("claim_id", &d.claimID),
		db.JSON("dispute", &d.Dispute),
		db.Col("watched", &d.watched),
	}
})

// Stage follows from the last vendor that the debt has reached, which alone holds
// it. It is never stored, so it cannot fall behind the debit or the claim.
func (d *Debt) Stage() Stage {
	switch {
	case d.claim != nil && d.claim.Status.Phase.Open():
		return InCollection
	case d.claim != nil && d.claim.Status.Phase == claim.Paid:
		return Paid
	case d.claim != nil:
		return Closed
	case d.debit == nil:
		return Invoiced
	case !d.debit.Status.Presented():
		return BeingDebited
	case d.debit.Status == debit.Reversed && value.OrZero(d.debit.Open()).Cents > 0:
		return Returned
	default:
		return Paid
	}
}

// StageLabel words the stage in the request's language.
func (d *Debt) StageLabel(ctx context.Context) string {
	return timeline.DebtLabel(ctx, d.Stage())
}

// DebitID is "" unless the debt has a debit that did not come to nothing.
func (d *Debt) DebitID() value.ID { return value.OrZero(d.debit).ID }

// ClaimID is "" unless the debt has a claim that was not rejected.
func (d *Debt) ClaimID() value.ID { return value.OrZero(d.claim).ID }

func (d *Debt) holder() value.Vendor {
	switch {
	case d.claim != nil:
		return value.MediaFinanz
	case d.debit != nil:
		return value.Micropayment
	default:
		return value.Entervo
	}
}

// take notes what entervo says of an invoice that it still holds.
func (d *Debt) take(invoice *parking.Debt) {
	d.InvoiceID, d.PersonID, d.invoiceOpen = invoice.Invoice.ID, invoice.Invoice.Contract.PersonID, *invoice.Payment.Open
	if at := invoice.Invoice.IssuedAt; at != nil {
		d.issuedOn = new(value.Today(*at))
	}
}

func (d *Debt) save(tx *event.Tx) error {
	if d.ID == "" {
		d.ID = debtPrefix.New()
	}
	stage := d.Stage()
	d.watched = (stage == Returned || stage == InCollection) && d.invoiceOpen.Cents > 0
	return debts.Put(tx.Tx, d)
}

// DebitsActedOn returns the ids of a person's debits with whose debts something has been done.
func DebitsActedOn(r db.Reader, personID value.ID) ([]value.ID, error) {
	return db.Values[value.ID](r, `SELECT debit_id FROM debts WHERE person_id = ? AND debit_id IS NOT NULL`, personID)
}

// stored returns the matching debts with their debits and claims.
func stored(r db.Reader, where db.Cond) ([]*Debt, error) {
	list, err := debts.All(r, where, db.Asc("id"))
	if err != nil {
		return nil, err
	}
	return list, resolve(r, list)
}

// resolve gives debts their debits and claims. A claim that names no debt, such as
// an imported one, is an invoice's if it has its number and its debtor.
func resolve(r db.Reader, list []*Debt) error {
	if len(list) == 0 {
		return nil
	}
	sessions, err := debit.ByIDs(r, pluck(list, func(d *Debt) value.ID { return d.debitID }))
	if err != nil {
		return err
	}
	claims, err := claim.Of(r, pluck(list, func(d *Debt) value.ID { return d.PersonID }))
	for _, d := range list {
		if session := sessions[d.debitID]; session != nil && !session.Status.Void() {
			d.debit = session
		}
		for _, c := range claims[d.PersonID] {
			if c.ID == d.claimID || d.claim == nil && d.invoiceNumber != "" && c.InvoiceNumber == d.invoiceNumber {
				d.claim = c
			}
		}
	}
	return err
}

// ofInvoices returns each invoice's debt by its number, stored or not.
func ofInvoices(r db.Reader, invoices ...*parking.Invoice) (map[string]*Debt, error) {
	list, err := debts.All(r, db.In("invoice_number", pluck(invoices, (*parking.Invoice).Number)), db.Asc("id"))
	if err != nil {
		return nil, err
	}
	byNumber := make(map[string]*Debt, len(invoices))
	for _, d := range list {
		byNumber[d.invoiceNumber] = d
	}
	for _, invoice := range invoices {
		if number := invoice.Number(); byNumber[number] == nil {
			byNumber[number] = &Debt{PersonID: invoice.Contract.PersonID, InvoiceID: invoice.ID, invoiceNumber: number}
			list = append(list, byNumber[number])
		}
	}
	return byNumber, resolve(r, list)
}

// ofDebits returns the debt of each session that has one: it pays an invoice, or was returned.
func ofDebits(r db.Reader, sessions ...*debit.Session) (map[value.ID]*Debt, error) {
	list, err := stored(r, db.In("debit_id", pluck(sessions, func(s *debit.Session) value.ID { return s.ID })))
	byDebit := make(map[value.ID]*Debt, len(sessions))
	for _, session := range sessions {
		if session.ReturnedAt() != nil {
			byDebit[session.ID] = &Debt{PersonID: session.PersonID, debitID: session.ID, debit: session}
		}
	}
	for _, d := range list {
		byDebit[d.debitID] = d
	}
	return byDebit, err
}

// pluck returns the distinct keys of a list's items, without "".
func pluck[T any, K ~string](list []T, key func(T) K) []K {
	keys := make([]K, 0, len(list))
	for _, item := range list {
		if k := key(item); k != "" {
			keys = append(keys, k)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}
