package ledger

import (
	"maps"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// account is all of one person's debts. Reads and writes bring it up to date in the same
// way, with update, and only settle stores the result. So no read waits for a watcher.
type account struct {
	personID value.ID
	now      time.Time
	debts    []*Debt
	sessions []*debit.Session
	claims   []*claim.Claim
	// recovering is set from a restore until the person's vendors have been read again.
	recovering bool
	// fresh says that the invoices were read past the cache.
	fresh bool
	// passOn names the vendors at which the gateway books payments by itself.
	passOn map[value.Vendor]bool
}

// load reads accounts, with a few queries for any number of persons. It reads debits and claims
// before the debts that tie them together, so that one that moves on meanwhile is seen with its tie.
func (s *Service) load(r db.Reader, persons []value.ID, invoices ...*parking.Debt) (map[value.ID]*account, error) {
	sessions, err := debit.OfLedger(r, persons)
	if err != nil {
		return nil, err
	}
	claims, err := claim.Of(r, persons)
	if err != nil {
		return nil, err
	}
	stored, err := debts.All(r, db.In("person_id", persons), db.Asc("created_at"))
	if err != nil {
		return nil, err
	}
	accounts := make(map[value.ID]*account, len(persons))
	for _, id := range persons {
		accounts[id] = &account{personID: id, now: s.db.Now(), sessions: sessions[id], claims: claims[id], passOn: s.passOn}
	}
	byNumber := map[string]*Debt{}
	for _, d := range stored {
		a := accounts[d.PersonID]
		d.stored, byNumber[d.invoice.number] = d.fingerprint(), d
		d.now, a.debts = a.now, append(a.debts, d)
	}
	if err := loadDetails(r, accounts, stored); err != nil {
		return nil, err
	}
	if err := loadOthersDebts(r, accounts, invoices, byNumber); err != nil {
		return nil, err
	}
	for _, a := range accounts {
		a.attachDebits()
	}
	for _, invoice := range invoices {
		if a := accounts[invoice.Invoice.Contract.PersonID]; a != nil {
			a.attachInvoice(invoice, byNumber[invoice.Invoice.Number()])
		}
	}
	return accounts, nil
}

// loadOne returns a person's account, brought up to date. The invoices must be fresh.
func (s *Service) loadOne(r db.Reader, personID value.ID, invoices ...*parking.Debt) (*account, error) {
	accounts, err := s.load(r, []value.ID{personID}, slices.DeleteFunc(slices.Clone(invoices), func(i *parking.Debt) bool { return i == nil })...)
	if err != nil {
		return nil, err
	}
	a := accounts[personID]
	a.fresh = true
	a.recovering, err = isRecovering(r, personID)
	a.update()
	return a, err
}

// loadOthersDebts adds the debts that other persons have for the invoices. It comes last, because
// the statements before it depend on the persons alone, and so can be prefetched.
func loadOthersDebts(r db.Reader, accounts map[value.ID]*account, invoices []*parking.Debt, byNumber map[string]*Debt) error {
	numbers := pluck(invoices, func(i *parking.Debt) string { return i.Invoice.Number() })
	if numbers = slices.DeleteFunc(numbers, func(number string) bool { return byNumber[number] != nil }); len(numbers) == 0 {
		return nil
	}
	found, err := debts.All(r, db.In("invoice_number", numbers), db.Asc("created_at"))
	for _, d := range found {
		if accounts[d.PersonID] == nil {
			byNumber[d.invoice.number] = d
		}
	}
	return err
}

func loadDetails(r db.Reader, accounts map[value.ID]*account, stored []*Debt) error {
	if len(stored) == 0 {
		return nil
	}
	persons := slices.Collect(maps.Keys(accounts))
	posted, err := db.GroupsBy(r, entries, "person_id", persons, db.Cond{}, db.Asc("position"))
	if err != nil {
		return err
	}
	passed, err := payments.All(r, db.In("person_id", persons), db.Asc("created_at"))
	if err != nil {
		return err
	}
	tasks, err := task.OpenOnAny(r, db.Select("id", "debts", db.In("person_id", persons)))
	if err != nil {
		return err
	}
	if err := loadStatuses(r, passed); err != nil {
		return err
	}
	byID := make(map[value.ID]*Debt, len(stored))
	for _, d := range stored {
		d.Open, byID[d.ID] = value.Euros(0), d
	}
	for _, t := range tasks {
		if d := byID[t.SubjectID]; d != nil {
			d.openTasks = append(d.openTasks, t)
		}
	}
	for _, e := range slices.Concat(slices.Collect(maps.Values(posted))...) {
		if d := byID[e.DebtID]; d != nil {
			d.Entries, d.storedEntries, d.Open = append(d.Entries, e), d.storedEntries+1, value.Euros(d.Open.Cents+e.Amount.Cents)
		}
	}
	for _, p := range passed {
		if d := byID[p.DebtID]; d != nil {
			p.stored, d.payments = p.fingerprint(), append(d.payments, p)
		}
	}
	return nil
}

// loadStatuses takes an operation that is no longer kept to have ended as the payment last showed.
func loadStatuses(r db.Reader, list []*Payment) error {
	byOperation := map[value.ID]*Payment{}
	for _, p := range list {
		if p.OperationID != "" {
			if byOperation[p.OperationID], p.status = p, operation.Succeeded; p.listed {
				p.status = operation.Failed
			}
		}
	}
	if len(byOperation) == 0 {
		return nil
	}
	which := db.In("id", slices.Collect(maps.Keys(byOperation)))
	return r.Each(`SELECT id, status FROM operations WHERE `+which.SQL(), which.Args(), func(scan db.Scan) error {
		var id value.ID
		var status operation.Status
		if err := scan(&id, &status); err != nil {
			return err
		}
		byOperation[id].status = status
		return nil
	})
}

// debtByID returns the debt with this id, or with an invoice, debit or claim that has it, or nil.
func (a *account) debtByID(id value.ID) *Debt {
	d := last(a.debts, func(d *Debt) bool { return d.hasID(id) })
	if d == nil && id.Prefix() == Prefix {
		return a.debtByID(SubjectOf(id))
	}
	return d
}

// update brings the debts in line with their invoices, debits and claims. It goes by how those
// stand, not by what happened, so a repeat changes nothing.
func (a *account) update() {
	a.attachClaims()
	for _, d := range a.debts {
		a.postInvoiceAndDebits(d)
	}
	a.matchClaims()
	for _, d := range a.debts {
		if d.archived {
			continue
		}
		d.reverseOrphans()
		for _, p := range slices.Clone(d.payments) {
			if p.targetID != "" && !d.hasID(p.targetID) {
				d.drop(p)
			}
		}
		for _, c := range d.claims {
			d.postClaim(c, a.passOn[value.MediaFinanz], a.recovering)
		}
		if a.recovering {
			d.flagPossibleLostBooking()
		}
		d.undoWriteOff()
		d.requestEntervoBooking(a.fresh && d.seen != nil)
		for _, s := range d.debits {
			if !d.entervoPaymentUnclear() {
				d.forwardPaymentsToDebit(s, a.passOn[value.Micropayment])
			}
		}
		d.requestCreditAssignment()
		for _, p := range d.payments {
			p.listed = p.waitsForStaff()
		}
		d.Stage = d.currentStage()
	}
}

func (a *account) postInvoiceAndDebits(d *Debt) {
	if d.archived {
		return
	}
	before, _ := d.sumOf(invoicePaid)
	d.postInvoice()
	for _, s := range d.debits {
		d.postDebit(s)
	}
	after, _ := d.sumOf(invoicePaid)
	d.newAtEntervo = before - after
}
