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

	// locate sets these. invoice is as entervo had it a moment ago, or nil.
	personID value.ID
	invoice  *parking.Debt
}

// locate finds whose debt it is, if the caller may see it. It asks entervo for an
// invoice, since nothing else proves that one exists.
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

// refresh asks every vendor at which a located debt can have been paid, and stores the news.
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
		// Until money has moved, only the invoice shows whose the debt is.
		if d := a.debtByID(ref.id); d != nil && d.invoice.number != "" && ref.invoice == nil && !slices.ContainsFunc(d.debits, returned) && d.Stage != InCollection && d.Stage != Closed {
			d.invoice.obstacle = invoiceGone
		}
		return s.save(tx, a)
	})
}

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

// check is the Before of a request that moves a debt's money.
func (s *Service) check(caller auth.Caller, ref *debtRef) func(context.Context) error {
	return func(ctx context.Context) error {
		if err := s.locate(ctx, caller, ref); err != nil {
			return err
		}
		return s.refresh(ctx, ref)
	}
}

// invoiceByNumber reads one of a person's invoices past the cache, or returns nil. id is where to
// look first, if anywhere; it changes when a contract is linked anew.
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

// open returns a located debt with its synced account. It will be stored by the next saveChange.
func (s *Service) open(tx *event.Tx, ref *debtRef, more ...*parking.Debt) (*account, *Debt, error) {
	a, err := s.syncAccount(tx, ref.personID, append(more, ref.invoice)...)
	if err != nil {
		return nil, nil, err
	}
	d, err := a.find(tx, ref)
	return a, d, err
}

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
