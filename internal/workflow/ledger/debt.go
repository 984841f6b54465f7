package ledger

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks debts' ids. A debt's id is derived from that of the invoice, debit or claim
// that it began as, so it is the same before and after the debt is stored.
const Prefix value.Prefix = "deb"

// Debt is one sum owed, or a credit, with the invoice, debits and claims that vendors have for it.
type Debt struct {
	ID, PersonID value.ID
	Stage        Stage
	// Open is the sum of the entries.
	Open                 value.Money
	Entries              []*Entry
	Dispute              *Dispute
	CreatedAt, UpdatedAt time.Time
	InvoiceID            value.ID

	originID value.ID
	invoice  invoiceCopy
	claims   []*claimCopy
	// watched makes the watcher poll entervo for the invoice.
	watched bool
	// archived is set when the debt's person has been erased.
	archived bool

	// The rest is loaded with the person's account.
	now      time.Time
	debits   []*debit.Session
	payments []*Payment
	// dropped are the stored payments that are no longer needed.
	dropped   []*Payment
	openTasks []*task.Task
	// seen is the invoice as this request has read it, or nil.
	seen *parking.Debt
	// stored is the fingerprint of the stored row, or "" if there is none. storedEntries is how many entries are stored.
	stored        string
	storedEntries int
	// keep makes save store a new debt. Without it, the debt of an unpaid invoice is only computed for reading.
	keep bool
	// newAtEntervo is how many cents the last update found newly paid there.
	newAtEntervo int64
	// foreign marks an invoice whose debt is stored under another person.
	foreign bool
}

// IsNode marks Debt as a value.Node.
func (*Debt) IsNode() {}

var debts = db.NewTable("debts", func(d *Debt) []db.Column {
	return []db.Column{
		db.Col("id", &d.ID),
		db.Col("person_id", &d.PersonID),
		db.Col("stage", &d.Stage),
		db.Col("open_amount", &d.Open),
		db.Col("created_at", &d.CreatedAt),
		db.Col("updated_at", &d.UpdatedAt),
		db.JSON("dispute", &d.Dispute),
		db.Blank("origin_id", &d.originID),
		db.JSON("claims", &d.claims),
		db.Blank("invoice_number", &d.invoice.number),
		db.Blank("invoice_id", &d.InvoiceID),
		db.Col("issued_on", &d.invoice.issuedOn),
		db.Col("due_on", &d.invoice.dueOn),
		db.Col("invoice_charge", &d.invoice.charge),
		db.Col("invoice_open", &d.invoice.open),
		db.Col("invoice_floor", &d.invoice.floor),
		db.Col("invoice_booked", &d.invoice.booked),
		db.Blank("invoice_obstacle", &d.invoice.obstacle),
		db.Col("invoice_seen_at", &d.invoice.seenAt),
		db.Col("invoice_due", &d.invoice.due),
		db.Col("watched", &d.watched),
		db.Col("archived", &d.archived),
	}
})

// fingerprint changes whenever the row needs saving.
func (d *Debt) fingerprint() string {
	nested, _ := json.Marshal([]any{d.Dispute, d.claims}) // Plain values cannot fail.
	i := d.invoice
	return fmt.Sprintln(d.Stage, d.Open.Cents, d.originID, d.InvoiceID, d.watched, string(nested), i.number, i.dueOn, i.charge, i.open, i.floor, i.booked, i.obstacle, i.due)
}

// SubjectOf returns the id of the invoice, debit or claim from which a debt's id is derived.
func SubjectOf(id value.ID) value.ID {
	subject := value.ID(id.Unique())
	if parent, _, split := Prefix.Split(id); split && subject.Prefix() == debit.Prefix {
		return parent
	}
	return subject
}

// hasID reports whether an id is the debt's, its invoice's, or that of one of its debits or claims.
func (d *Debt) hasID(id value.ID) bool {
	return id != "" && (id == d.ID || id == d.InvoiceID || d.session(id) != nil || d.claimCopy(id) != nil)
}

func (d *Debt) session(id value.ID) *debit.Session {
	return last(d.debits, func(s *debit.Session) bool { return s.ID == id })
}

func (d *Debt) claimCopy(id value.ID) *claimCopy {
	return last(d.claims, func(c *claimCopy) bool { return c.ID == id })
}

// debit returns the latest debit that has not failed or expired, or nil.
func (d *Debt) debit() *debit.Session {
	return last(d.debits, func(s *debit.Session) bool { return !s.Status.Void() })
}

func (d *Debt) debitUnderWay() *debit.Session { return last(d.debits, (*debit.Session).UnderWay) }

func returned(s *debit.Session) bool { return s.ReturnedAt() != nil }

// claim returns the latest claim that was not rejected, or nil.
func (d *Debt) claim() *claim.Claim {
	if len(d.claims) == 0 {
		return nil
	}
	return d.claims[len(d.claims)-1].claim
}

func (d *Debt) inCollection() bool { return d.claim() != nil && d.claim().Status.Phase.Open() }

// DebitID is "" unless the debt has a debit that has not failed or expired.
func (d *Debt) DebitID() value.ID { return value.OrZero(d.debit()).ID }

// ClaimID is "" unless the debt has a claim that was not rejected.
func (d *Debt) ClaimID() value.ID { return value.OrZero(d.claim()).ID }

// owed is what is open, and zero for a credit.
func (d *Debt) owed() int64 { return max(0, d.Open.Cents) }

// last returns the last item that matches, or nil.
func last[T any](list []*T, matches func(*T) bool) *T {
	for _, item := range slices.Backward(list) {
		if matches(item) {
			return item
		}
	}
	return nil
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
