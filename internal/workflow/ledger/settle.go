package ledger

import (
	"cmp"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// syncAccount loads, updates and saves a person's account. The invoices must have been read without the cache.
func (s *Service) syncAccount(tx *event.Tx, personID value.ID, invoices ...*parking.Debt) (*account, error) {
	a, err := s.loadOne(tx, personID, invoices...)
	if err != nil {
		return nil, err
	}
	return a, s.save(tx, a)
}

// saveChange updates a synced account after a change to it, and saves it.
func (s *Service) saveChange(tx *event.Tx, a *account) error {
	a.update()
	return s.save(tx, a)
}

func (d *Debt) needsSaving() bool {
	if d.archived || d.foreign || d.stored == "" && !d.keep {
		return false
	}
	toOpen, toClose := d.taskChanges()
	return d.stored != d.fingerprint() || len(d.Entries) > d.storedEntries || len(d.dropped)+len(toOpen)+len(toClose) > 0 ||
		slices.ContainsFunc(d.payments, func(p *Payment) bool { return p.stored != p.fingerprint() })
}

func (s *Service) save(tx *event.Tx, a *account) error {
	for _, d := range a.debts {
		if !d.needsSaving() {
			continue
		}
		if err := s.takeOverInvoice(tx, d); err != nil {
			return err
		}
		d.UpdatedAt = tx.Now
		if err := debts.Put(tx.Tx, d); err != nil {
			return err
		}
		if err := entries.InsertAll(tx.Tx, d.Entries[d.storedEntries:]); err != nil {
			return err
		}
		d.stored, d.storedEntries = d.fingerprint(), len(d.Entries)
		if err := s.savePayments(tx, d); err != nil {
			return err
		}
		if err := saveTasks(tx, d); err != nil {
			return err
		}
	}
	return nil
}

// takeOverInvoice removes a new debt's invoice from the person to whom its contract was linked before.
func (s *Service) takeOverInvoice(tx *event.Tx, d *Debt) error {
	if d.stored != "" || d.invoice.number == "" {
		return nil
	}
	// The invoice was read before the transaction, and its person may have been merged since.
	if merged, err := db.Value[int](tx, `SELECT COUNT(*) FROM persons WHERE id = ? AND merged_into IS NOT NULL`, d.PersonID); merged > 0 || err != nil {
		return cmp.Or[error](err, value.Refuse(value.Conflict, debtField, msgOtherOwes))
	}
	former, err := db.Value[value.ID](tx, `SELECT person_id FROM debts WHERE invoice_number = ?`, d.invoice.number)
	if former == "" || err != nil {
		return err
	}
	if err := tx.Lock(former); err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE debts SET invoice_number = NULL, invoice_id = NULL WHERE invoice_number = ?`, d.invoice.number); err != nil {
		return err
	}
	_, err = s.syncAccount(tx, former)
	return err
}

func (s *Service) savePayments(tx *event.Tx, d *Debt) error {
	if len(d.dropped) > 0 {
		if err := payments.Delete(tx.Tx, db.In("id", pluck(d.dropped, func(p *Payment) value.ID { return p.ID }))); err != nil {
			return err
		}
		d.dropped = nil
	}
	for _, p := range d.payments {
		if p.status == operation.Queued && p.OperationID == "" {
			if err := s.enqueuePayment(tx, d, p); err != nil {
				return err
			}
		}
		if p.stored != p.fingerprint() {
			if err := payments.Put(tx.Tx, p); err != nil {
				return err
			}
			p.stored = p.fingerprint()
		}
	}
	return nil
}

// enqueuePayment records the write that forwards a payment, or leaves the
// payment to staff if the vendor's rules refuse it.
func (s *Service) enqueuePayment(tx *event.Tx, d *Debt, p *Payment) error {
	request := operation.Request{Caller: auth.Gateway, Mutation: "bookDebitTransaction", Key: string(p.ID)}
	plan := func(*event.Tx) (operation.Plan, error) {
		return s.options.Debits.PlanSettlement(d.session(p.targetID), p.Amount, p.ID), nil
	}
	if c := d.claimCopy(p.targetID); c != nil {
		paidOn := value.Today(p.ReceivedAt)
		if p.ReceivedAt.After(tx.Now) {
			paidOn = value.Today(tx.Now)
		}
		request.Mutation = "bookClaimPayment"
		plan = func(tx *event.Tx) (operation.Plan, error) {
			return s.options.Claims.PlanDirectPayment(tx, c.claim, p.Amount.Input(), paidOn)
		}
	}
	op, err := s.options.Engine.Enqueue(tx, request, plan)
	if _, refused := errors.AsType[value.UserErrors](err); refused {
		p.status, p.listed = "", true
		return nil
	}
	p.OperationID = value.OrZero(op).ID
	return err
}

func saveTasks(tx *event.Tx, d *Debt) error {
	toOpen, toClose := d.taskChanges()
	if len(toOpen)+len(toClose) == 0 {
		return nil
	}
	for _, t := range toClose {
		if err := task.Close(tx, t.Kind, t.Cause); err != nil {
			return err
		}
	}
	for _, t := range toOpen {
		if err := task.Open(tx, t); err != nil {
			return err
		}
	}
	open, err := task.OpenOn(tx, []value.ID{d.ID})
	d.openTasks = open[d.ID]
	return err
}
