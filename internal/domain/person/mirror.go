package person

import (
	"cmp"
	"context"
	"errors"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// A Mirror is called for each change to a person, after it is stored. It returns the
// writes that bring the change to its vendor, or none if the vendor does not store
// that value or person. It reports values that the vendor cannot store to check.
type Mirror func(tx *event.Tx, check value.Check, p *Person, change Change) ([]operation.Step, error)

// AddMirror registers a mirror that belongs to no vendor. An error in its check refuses the change.
// Call it before serving.
func (s *Service) AddMirror(m Mirror) { s.mirrors = append(s.mirrors, m) }

type vendorMirror struct {
	vendor value.Vendor
	mirror Mirror
}

// AddVendorMirror registers a vendor's mirror, which sees only verified persons. If it reports
// an error to its check, the change still applies, and a ManualChange replaces its steps.
// Call it before serving.
func (s *Service) AddVendorMirror(vendor value.Vendor, m Mirror) {
	s.vendorMirrors = append(s.vendorMirrors, vendorMirror{vendor, m})
}

// plan returns the mirrors' steps for a stored change, and emits its event.
func (s *Service) plan(tx *event.Tx, p *Person, change Change) (plan operation.Plan, err error) {
	plan = operation.Plan{PersonID: p.ID, SubjectID: p.ID}
	if plan.Steps, err = s.vendorSteps(tx, p, change, ""); err != nil {
		return plan, err
	}
	check := value.NewCheck()
	for _, mirror := range s.mirrors {
		steps, err := mirror(tx, check, p, change)
		if err != nil {
			return plan, err
		}
		plan.Steps = append(plan.Steps, steps...)
	}
	Changed(tx, p.ID)
	if p.unverified == Unverified {
		err = s.openSignUpTask(tx, p)
	}
	return plan, cmp.Or(check.Err(), err)
}

// vendorSteps returns the steps of all vendors' mirrors except source, the vendor that the change came from, if any.
func (s *Service) vendorSteps(tx *event.Tx, p *Person, change Change, source value.Vendor) (all []operation.Step, err error) {
	if !p.Verified() || Describe(change) == nil {
		return nil, nil
	}
	if err := (ManualChange{PersonID: p.ID, Topic: topicOf(change)}).Close(tx); err != nil {
		return nil, err
	}
	for _, m := range s.vendorMirrors {
		if m.vendor == source {
			continue
		}
		check := value.NewCheck()
		steps, err := m.mirror(tx, check, p, change)
		if err := check.Adopt(err); err != nil {
			return nil, err
		}
		if userErrors, ok := errors.AsType[value.UserErrors](check.Err()); ok {
			if err := LeaveToStaff(tx, m.vendor, p.ID, change, userErrors); err != nil {
				return nil, err
			}
			continue
		}
		for _, step := range steps {
			step.PassesOn = true
			all = append(all, step)
		}
	}
	return all, nil
}

// RecordAccess tells the mirrors that a login has gained or lost access to a person.
func (s *Service) RecordAccess(tx *event.Tx, p *Person, granted bool) error {
	_, err := s.plan(tx, p, AccessChanged{Granted: granted})
	return err
}

// submit records a mutation of one person. store validates the input, stores the
// change and returns it. An error in its check rolls the transaction back.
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

// findForInput returns the row that a field of a mutation's input names, or a user
// error if it belongs to no person whom the caller may see.
func findForInput[T any](r db.Reader, table *db.Table[T], caller auth.Caller, id value.ID, field string) (*T, error) {
	row, err := table.Find(r, db.Eq("id", id), caller.Owned("person_id"))
	if row == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	return row, nil
}
