package moving

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const addressMutation = "changeAddress"

// PlannedAddress is a main address that waits for the day of a move.
type PlannedAddress struct {
	ValidFrom value.Date
	Address   person.AddressInput

	personID  value.ID
	plannedAt time.Time
	givenBy   string
	// operationID is the move's. It is empty until the move's operation is stored.
	operationID value.ID
}

var plannedAddresses = db.NewTable("planned_addresses", func(p *PlannedAddress) []db.Column {
	return []db.Column{
		db.Col("person_id", &p.personID),
		db.Col("valid_from", &p.ValidFrom),
		db.JSON("address", &p.Address),
		db.Col("planned_at", &p.plannedAt),
		db.Blank("given_by", &p.givenBy),
		db.Blank("operation_id", &p.operationID),
	}
})

// linkPlannedAddress is an operation.Observer. It links a planned address to the move that
// has just created it, and undoes the plan when that move is cancelled.
func linkPlannedAddress(tx *event.Tx, op *operation.Operation) error {
	switch {
	case op.Kind != moveMutation || op.ParentID != "":
		return nil
	case op.Status != operation.Cancelled:
		return tx.Exec(`UPDATE planned_addresses SET operation_id = ? WHERE person_id = ? AND operation_id IS NULL`, op.ID, op.PersonID)
	default:
		person.Changed(tx, op.PersonID)
		return undoPlannedAddress(tx, op)
	}
}

// PlannedAddresses returns those of the persons' planned addresses that the caller may see.
func (s *Service) PlannedAddresses(ctx context.Context, caller auth.Caller, persons []value.ID) (map[value.ID]*PlannedAddress, error) {
	return db.ByKeys(s.db.Read(ctx), plannedAddresses, persons, caller.Owned("person_id"))
}

// dropPlannedAddress is a person.Mirror. It drops the planned address when the address
// changes, so that the plan cannot overwrite the newer change.
func dropPlannedAddress(tx *event.Tx, _ value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if _, moved := change.(person.AddressChanged); !moved {
		return nil, nil
	}
	return nil, plannedAddresses.Delete(tx.Tx, db.Eq("person_id", p.ID))
}

// changeDueAddresses applies the planned addresses that are due. If one
// fails, it continues, and the next pass tries it again.
func (s *Service) changeDueAddresses(ctx context.Context, lease *event.Lease) error {
	due := db.Where("valid_from <= ?", value.Today(s.db.Now()))
	list, failure := plannedAddresses.All(s.db.Read(ctx), due, db.Asc("valid_from"))
	for _, listed := range list {
		err := lease.UpdateFor(ctx, []value.ID{listed.personID}, func(tx *event.Tx) error {
			planned, err := plannedAddresses.Find(tx, db.Eq("person_id", listed.personID), due)
			if planned == nil {
				return err
			}
			return s.changeAddress(tx, planned)
		})
		if err != nil {
			failure = errors.Join(failure, fmt.Errorf("change the address of %s: %w", listed.personID, err))
		}
	}
	return failure
}

func (s *Service) changeAddress(tx *event.Tx, planned *PlannedAddress) error {
	request := operation.Request{Caller: auth.Gateway, Mutation: addressMutation, Key: fmt.Sprint(planned.personID, " ", planned.plannedAt.UnixMicro())}
	_, err := s.options.Engine.Enqueue(tx, request, func(tx *event.Tx) (operation.Plan, error) {
		p, err := person.Named(tx, auth.Gateway, planned.personID, "personId")
		if err != nil {
			return operation.Plan{}, err
		}
		return s.options.Persons.PlanAddressChange(tx, p, planned.Address, planned.givenBy)
	})
	return err
}

// reportRefusal is an operation.Observer. It opens a task when a vendor refuses a
// planned address, since no caller waits for that answer.
func reportRefusal(tx *event.Tx, op *operation.Operation) error {
	if op.Kind != addressMutation || op.RequestedBy != auth.Gateway.Login() || op.Vendor == nil || op.Status != operation.Failed {
		return nil
	}
	mover := person.Person{ID: op.PersonID}
	main, err := mover.MainAddress(tx)
	if main == nil {
		return err
	}
	reasons := append(person.Describe(person.AddressChanged{Address: main.AddressInput}), person.ReasonsOf(op.Errors)...)
	return person.ManualChange{Vendor: *op.Vendor, PersonID: op.PersonID, SubjectID: op.SubjectID, Topic: "main-address"}.Open(tx, reasons...)
}
