package ledger

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const debtField = "debtId"

var msgNotReturned = value.NewMessage("account.notReturned",
	"This debit has not been returned.", "Diese Lastschrift wurde nicht zurückgegeben.")

// debtRef is a debt that a request names by any of its ids.
type debtRef struct {
	id value.ID
	// field is the input field that an error names.
	field string

	// locate sets these. invoice is the one just read from entervo, or nil.
	personID value.ID
	invoice  *parking.Debt
}

// locate finds the debt's person, if the caller may see the debt. For an invoice it
// asks entervo, since nothing else proves that the invoice exists.
func (s *Service) locate(ctx context.Context, caller auth.Caller, ref *debtRef) (err error) {
	r, id := s.db.Read(ctx), ref.id
	if id.Prefix() == Prefix {
		if d, err := debts.Find(r, db.Eq("id", id), caller.Owned("person_id")); d != nil || err != nil {
			ref.personID = value.OrZero(d).PersonID
			return err
		}
		id = SubjectOf(id)
	}
	switch id.Prefix() {
	case parking.InvoicePrefix:
		if ref.invoice, err = s.options.Parking.FreshDebt(ctx, caller, id); ref.invoice != nil {
			ref.personID = ref.invoice.Invoice.Contract.PersonID
		}
	case debit.Prefix:
		var found map[value.ID]*debit.Session
		found, err = s.options.Debits.ByIDs(ctx, caller, []value.ID{id})
		ref.personID = value.OrZero(found[id]).PersonID
	case claim.Prefix:
		var found map[value.ID]*claim.Claim
		found, err = s.options.Claims.ByIDs(ctx, caller, []value.ID{id})
		ref.personID = value.OrZero(found[id]).PersonID
	}
	if ref.personID == "" {
		return cmp.Or[error](err, value.Missing(ref.field))
	}
	return err
}

// refresh reads a located debt again from every vendor at which it can have been paid, and stores the result.
func (s *Service) refresh(ctx context.Context, ref *debtRef) error {
	if err := s.recoverPerson(ctx, ref.personID); err != nil {
		return err
	}
	a, err := s.loadOne(s.db.Read(ctx), ref.personID, ref.invoice)
	if err != nil {
		return err
	}
	d := a.debtByID(ref.id)
	if d == nil { // A debit that has only just been returned is no debt yet.
		return s.options.Debits.Refresh(ctx, ref.id)
	}
	if err := s.refreshCopies(ctx, a, d); err != nil {
		return err
	}
	if ref.invoice == nil && d.invoice.number != "" {
		if ref.invoice, err = s.invoiceByNumber(ctx, d.PersonID, d.InvoiceID, d.invoice.number); err != nil {
			return err
		}
	}
	return s.update(ctx, ref.personID, func(tx *event.Tx) error {
		a, err := s.loadOne(tx, ref.personID, ref.invoice)
		if err != nil {
			return err
		}
		// Until money has moved, only the invoice shows who owes the debt.
		if d := a.debtByID(ref.id); d != nil && d.invoice.number != "" && ref.invoice == nil && !slices.ContainsFunc(d.debits, returned) && d.Stage != InCollection && d.Stage != Closed {
			d.invoice.obstacle = invoiceGone
		}
		return s.save(tx, a)
	})
}

// refreshCopies reads the debt's debits and running claims again, and any claim that may turn out to belong to it.
func (s *Service) refreshCopies(ctx context.Context, a *account, d *Debt) error {
	for _, session := range d.debits {
		if err := s.options.Debits.Refresh(ctx, session.ID); err != nil {
			return err
		}
	}
	for _, c := range a.claims {
		mayMatch := c.Total.Cents == 0 && slices.Contains(d.claimNumbers(), c.InvoiceNumber)
		if (c.Status.Phase.Open() || c.AccountIsDue()) && (d.hasID(c.ID) || mayMatch) {
			if err := s.options.Claims.Refresh(ctx, s.options.Log, c.ID); err != nil {
				return err
			}
		}
	}
	return nil
}

// locateAndRefresh returns the Request.Before of a mutation that moves a debt's money.
func (s *Service) locateAndRefresh(caller auth.Caller, ref *debtRef) func(context.Context) error {
	return func(ctx context.Context) error {
		if err := s.locate(ctx, caller, ref); err != nil {
			return err
		}
		return s.refresh(ctx, ref)
	}
}

// invoiceByNumber reads one of a person's invoices without the cache, or returns nil. id is tried
// first, if set; an invoice's id changes when its contract is linked again.
func (s *Service) invoiceByNumber(ctx context.Context, personID, id value.ID, number string) (invoice *parking.Debt, err error) {
	if !slices.Contains(s.covers, value.Entervo) {
		return nil, nil
	}
	if id != "" {
		if invoice, err = s.options.Parking.FreshDebt(ctx, auth.Gateway, id); invoice != nil || err != nil {
			return invoice, err
		}
	}
	held, err := contract.HeldBy(s.db.Read(ctx), personID, value.Entervo)
	for i := 0; i < len(held) && invoice == nil && err == nil; i++ {
		invoice, err = s.options.Parking.FreshDebt(ctx, auth.Gateway, parking.InvoicePrefix.Child(held[i].ID, number))
	}
	return invoice, err
}

// openDebt syncs a located debt's account, and returns both. The next saveChange stores the debt.
func (s *Service) openDebt(tx *event.Tx, ref *debtRef, more ...*parking.Debt) (*account, *Debt, error) {
	a, err := s.syncAccount(tx, ref.personID, append(more, ref.invoice)...)
	if err != nil {
		return nil, nil, err
	}
	d, err := a.find(tx, ref)
	return a, d, err
}

// find returns the debt that a request names, and marks it to be stored. If there is none, the user error says why.
func (a *account) find(r db.Reader, ref *debtRef) (*Debt, error) {
	if d := a.debtByID(ref.id); d != nil && d.foreign {
		return nil, value.Refuse(value.Conflict, ref.field, msgOtherOwes)
	} else if d != nil && (d.session(ref.id) == nil || !d.session(ref.id).Status.Void()) {
		d.keep = true
		return d, nil
	}
	switch session, err := debit.Find(r, ref.id); {
	case session == nil:
		return nil, cmp.Or[error](err, value.Missing(ref.field))
	case session.Status.Presented():
		return nil, refuse(ref.field, paidElsewhere)
	default:
		return nil, value.Refuse(value.Conflict, ref.field, msgNotReturned)
	}
}
