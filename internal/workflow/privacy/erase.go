package privacy

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// EraseInput names a person.
type EraseInput struct {
	PersonID value.ID `json:"personId"`
}

// Erase removes a person's data in one transaction, and leaves an anonymous person. While
// anything of theirs is open, it refuses, with one error for each item.
func (s *Service) Erase(ctx context.Context, caller auth.Caller, in EraseInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Admin); err != nil {
		return nil, err
	}
	var unpaid []value.ID
	var erased *subject
	request := operation.Request{Caller: caller, Mutation: "erasePerson", Key: key, Input: in, Before: func(ctx context.Context) (err error) {
		unpaid, err = s.unpaidInvoices(ctx, in.PersonID)
		return err
	}}
	op, err := s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		plan := operation.Plan{PersonID: in.PersonID, SubjectID: in.PersonID, StaffOnly: true}
		if err := tx.LockAll(); err != nil {
			return plan, err
		}
		p, err := person.Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return plan, err
		}
		if erased, err = readSubject(tx, p.ID); err != nil {
			return plan, err
		}
		if err := checkNothingOpen(tx.Tx, erased, unpaid); err != nil {
			return plan, err
		}
		return plan, erase(tx, p, erased)
	})
	if err == nil && erased != nil && s.redis != nil {
		s.redis.Forget(context.WithoutCancel(ctx), erased.cacheKeys())
	}
	return op, err
}

func erase(tx *event.Tx, p *person.Person, who *subject) error {
	vendors, err := vendorsHolding(tx, p.ID)
	if err != nil {
		return err
	}
	if err := invalidateCaches(tx, who); err != nil {
		return err
	}
	for _, h := range holdings {
		if err := h.erase(tx.Tx, who); err != nil {
			return err
		}
	}
	return person.Anonymise(tx, p, vendors)
}

func invalidateCaches(tx *event.Tx, who *subject) error {
	parking.Forget(tx, who.contracts...)
	claim.Forget(tx, who.claims...)
	debit.Forget(tx, who.id)
	login.Forget(tx, who.logins...)
	// Other customers have seen the person as their invoice recipient.
	payers, err := db.Values[value.ID](tx, `SELECT DISTINCT person_id FROM billing_units WHERE recipient_id = ?`, who.id)
	for _, payer := range payers {
		person.Changed(tx, payer)
	}
	return err
}

// cacheKeys returns the ids under which vendors' data on the subject is cached.
func (s *subject) cacheKeys() (keys []string) {
	for _, id := range slices.Concat([]value.ID{s.id}, s.contracts, s.claims) {
		keys = append(keys, string(id))
	}
	return keys
}
