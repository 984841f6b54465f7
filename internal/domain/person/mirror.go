package person

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// A Mirror keeps one vendor's copy of persons in step. It returns the writes that
// a change takes there, which is none for a change or a person that the vendor
// does not know. What the vendor cannot hold it reports to check, which is at the
// mutation's input.
type Mirror func(tx *event.Tx, check value.Check, p *Person, change Change) ([]operation.Step, error)

// Change is something that happens to a person. A Mirror switches on its type.
type Change interface{ isChange() }

// Created is a new person, with their first address.
type Created struct{ Address AddressInput }

// AddressChanged is a new main address. The input has it in its field address.
type AddressChanged struct {
	ID      value.ID
	Address AddressInput
}

// AddressAdded is a further address. The input has it in its field address.
type AddressAdded struct {
	Address *Address
	// KindCode is Schleupen's code for what it is for, or "".
	KindCode string
}

// Updated is a change to a person's name, date of birth or clerk.
type Updated struct{ Patch Patch }

// ContactSaved is a new or changed contact.
type ContactSaved struct{ Contact *Contact }

// ContactRemoved is a contact that no longer exists.
type ContactRemoved struct{ Contact *Contact }

// BankAccountAdded is a further account, which pays nothing yet. The input has
// it in its field bankAccount.
type BankAccountAdded struct{ Account *BankAccount }

// BankAccountEnded is an account that has been given a last day.
type BankAccountEnded struct{ Account *BankAccount }

// BankAccountChanged is the account, with its mandate, that the person pays from
// as of now. The input has it in its fields bankAccount and mandate.
type BankAccountChanged struct{ Account *BankAccount }

func (Created) isChange()            {}
func (AddressChanged) isChange()     {}
func (BankAccountChanged) isChange() {}
func (AddressAdded) isChange()       {}
func (Updated) isChange()            {}
func (ContactSaved) isChange()       {}
func (ContactRemoved) isChange()     {}
func (BankAccountAdded) isChange()   {}
func (BankAccountEnded) isChange()   {}

// AddMirror registers a vendor's mirror. Call it before serving.
func (s *Service) AddMirror(m Mirror) { s.mirrors = append(s.mirrors, m) }

// plan gives a change that has been stored a step for each vendor, and its event.
func (s *Service) plan(tx *event.Tx, p *Person, change Change) (operation.Plan, error) {
	plan := operation.Plan{PersonID: p.ID, SubjectID: p.ID}
	check := value.NewCheck()
	for _, mirror := range s.mirrors {
		steps, err := mirror(tx, check, p, change)
		if err != nil {
			return plan, err
		}
		plan.Steps = append(plan.Steps, steps...)
	}
	Changed(tx, p.ID)
	return plan, check.Err()
}

// submit records a mutation of one person. store checks the input, stores the
// change and says what it was. A complaint to its check undoes that.
func (s *Service) submit(ctx context.Context, request operation.Request, id value.ID, store func(*event.Tx, value.Check, *Person) (Change, error)) (*operation.Operation, error) {
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		p, err := Named(tx, request.Caller, id, "personId")
		if err != nil {
			return operation.Plan{}, err
		}
		check := value.NewCheck()
		change, err := store(tx, check, p)
		if err := cmp.Or(check.Err(), err); err != nil {
			return operation.Plan{}, err
		}
		return s.plan(tx, p, change)
	})
}

// planFor is plan for a change to something that belongs to a person.
func (s *Service) planFor(tx *event.Tx, owner value.ID, change Change) (operation.Plan, error) {
	p, err := persons.Get(tx, owner)
	if err != nil {
		return operation.Plan{}, err
	}
	return s.plan(tx, p, change)
}

// named returns the row that a field of a mutation's input names, or a user
// error if it belongs to no person whom the caller may see.
func named[T any](r db.Reader, table *db.Table[T], caller auth.Caller, id value.ID, field string) (*T, error) {
	row, err := table.Find(r, db.Eq("id", id), caller.Owned("person_id"))
	if row == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	return row, nil
}
