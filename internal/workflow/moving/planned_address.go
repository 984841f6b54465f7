package moving

import (
	"context"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// PlannedAddress is a main address that waits for the day of a move.
type PlannedAddress struct {
	ValidFrom value.Date
	Address   person.AddressInput

	personID value.ID
	// plannedAt is when the move was recorded, and so finds its operation.
	plannedAt time.Time
}

var plannedAddresses = db.NewTable("planned_addresses", func(p *PlannedAddress) []db.Column {
	return []db.Column{
		db.Col("person_id", &p.personID),
		db.Col("valid_from", &p.ValidFrom),
		db.JSON("address", &p.Address),
		db.Col("planned_at", &p.plannedAt),
	}
})

// notCancelled matches the addresses whose move still stands.
var notCancelled = db.Where(`NOT EXISTS (SELECT 1 FROM operations WHERE operations.person_id = planned_addresses.person_id
	AND operations.created_at = planned_addresses.planned_at AND operations.parent_id IS NULL AND operations.status = ?)`, operation.Cancelled)

// PlannedAddresses returns those of the persons' planned addresses that the caller may see.
func (s *Service) PlannedAddresses(ctx context.Context, caller auth.Caller, persons []value.ID) (map[value.ID]*PlannedAddress, error) {
	return db.ByKeys(s.db.Read(ctx), plannedAddresses, persons, db.And(caller.Owned("person_id"), notCancelled))
}

// dropPlannedAddress is a person.Mirror. A plan must not overwrite a later change.
func dropPlannedAddress(tx *event.Tx, _ value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if _, moved := change.(person.AddressChanged); !moved {
		return nil, nil
	}
	return nil, plannedAddresses.Delete(tx.Tx, db.Eq("person_id", p.ID))
}

func (s *Service) planAddressChange(tx *event.Tx, caller auth.Caller, id value.ID, address person.AddressInput) (operation.Plan, error) {
	p, err := person.Named(tx, caller, id, "personId")
	if err != nil {
		return operation.Plan{}, err
	}
	return s.options.Persons.PlanAddressChange(tx, p, address)
}

// changeDueAddresses goes on past an address that is refused, which stays due.
func (s *Service) changeDueAddresses(ctx context.Context, lease *event.Lease) error {
	due := db.And(db.Where("valid_from <= ?", value.Today(s.db.Now())), notCancelled)
	list, failure := plannedAddresses.All(s.db.Read(ctx), due, db.Asc("valid_from"))
	for _, listed := range list {
		err := lease.Update(ctx, func(tx *event.Tx) error {
			planned, err := plannedAddresses.Find(tx, db.Eq("person_id", listed.personID), due)
			if planned == nil {
				return err
			}
			request := operation.Request{Caller: auth.Gateway, Mutation: "changeAddress", Key: fmt.Sprint(planned.personID, " ", planned.plannedAt.UnixMicro())}
			_, err = s.options.Engine.Enqueue(tx, request, func(tx *event.Tx) (operation.Plan, error) {
				return s.planAddressChange(tx, auth.Gateway, planned.personID, planned.Address)
			})
			return err
		})
		if err != nil && failure == nil {
			failure = fmt.Errorf("change the address of %s: %w", listed.personID, err)
		}
	}
	return failure
}
