package ledger

import (
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const entryPrefix value.Prefix = "led"

// EntryKind is why what is owed has changed.
type EntryKind string

// The kinds of entry.
const (
	Charge       EntryKind = "CHARGE"
	Fee          EntryKind = "FEE"
	PaymentEntry EntryKind = "PAYMENT"
	Return       EntryKind = "RETURN"
	Refund       EntryKind = "REFUND"
	WriteOff     EntryKind = "WRITE_OFF"
	Correction   EntryKind = "CORRECTION"
)

// Entry is one change to what is owed. It is never changed or removed.
type Entry struct {
	ID, DebtID, PersonID value.ID
	Kind                 EntryKind
	// Amount is positive where it raises what is owed.
	Amount value.Money
	At     time.Time
	Note   *string

	source
	position int
	month    string
}

// source is one amount that entries record: a vendor's transaction, or a total that
// a vendor shows. Its entries add up to its current value.
type source struct {
	name   string
	vendor value.Vendor
	// subjectID is the debit or claim that the amount belongs to.
	subjectID value.ID
}

// Vendor is nil for an entry that staff made here.
func (e *Entry) Vendor() *value.Vendor { return value.OrNil(e.vendor) }

var entries = db.NewTable("ledger_entries", func(e *Entry) []db.Column {
	return []db.Column{
		db.Col("id", &e.ID),
		db.Col("debt_id", &e.DebtID),
		db.Col("person_id", &e.PersonID),
		db.Col("position", &e.position),
		db.Col("kind", &e.Kind),
		db.Col("amount", &e.Amount),
		db.Blank("vendor", &e.vendor),
		db.Col("at", &e.At),
		db.Col("month", &e.month),
		db.Blank("subject_id", &e.subjectID),
		db.Col("source", &e.name),
		db.Col("note", &e.Note),
	}
})

// sumOf returns what a source's entries add up to, and how many there are.
func (d *Debt) sumOf(s source) (cents int64, count int) {
	for _, e := range d.Entries {
		if e.name == s.name {
			cents, count = cents+e.Amount.Cents, count+1
		}
	}
	return cents, count
}

// post adds the entry that makes a source's sum equal cents, and returns it, or nil if the sum is
// right already. That is why a replayed feed or a restore counts nothing twice.
func (d *Debt) post(s source, kind EntryKind, cents int64, at time.Time) *Entry {
	sum, count := d.sumOf(s)
	change := cents - sum
	if change == 0 {
		return nil
	}
	if lowers := kind == PaymentEntry || kind == WriteOff; lowers != (change < 0) {
		kind = Correction
	}
	if count > 0 {
		at = d.now
	}
	key := sha256.Sum256(fmt.Appendln(nil, d.ID, s.name, count))
	e := &Entry{
		ID: entryPrefix.ID(fmt.Sprintf("%x", key[:12])), DebtID: d.ID, PersonID: d.PersonID, Kind: kind, Amount: value.Euros(change), At: at,
		source: s, position: len(d.Entries), month: value.Today(at).YearMonth().String(),
	}
	d.Entries, d.Open = append(d.Entries, e), value.Euros(d.Open.Cents+change)
	return e
}

// reverseOrphans reverses the entries of debits, claims and invoices that no longer belong to the debt.
func (d *Debt) reverseOrphans() {
	for _, e := range d.Entries {
		gone := e.subjectID != "" && !d.hasID(e.subjectID)
		if gone || d.invoice.number == "" && (e.source == invoiceCharge || e.source == invoicePaid) {
			d.post(e.source, Correction, 0, d.now)
		}
	}
}

// lastPaymentOrWriteOff returns the latest such entry, or nil.
func (d *Debt) lastPaymentOrWriteOff() *Entry {
	return last(d.Entries, func(e *Entry) bool { return e.Kind == PaymentEntry || e.Kind == WriteOff })
}
