package parking

import (
	"cmp"
	"context"
	"strconv"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgLinkedElsewhere = value.NewMessage("parking.linkedElsewhere",
	"This contract number is linked already. Unlink it first.", "Diese Vertragsnummer ist schon verknüpft. Bitte die Verknüpfung zuerst lösen.")

// LinkInput gives a contract that exists in entervo to a person.
type LinkInput struct {
	PersonID value.ID
	Number   string
}

// Link assigns an entervo contract to an existing person, without asking entervo. It counts as active until it
// is first read. If the contract is already theirs, added is false and nothing changes. A number that is
// malformed or another person's gets value.UserErrors for the field number.
func Link(tx *event.Tx, in LinkInput) (record *contract.Record, added bool, err error) {
	return link(tx, in, contract.Standing{Status: contract.Active})
}

func link(tx *event.Tx, in LinkInput, standing contract.Standing) (*contract.Record, bool, error) {
	check := value.NewCheck()
	number := contractNumber(check, "number", in.Number)
	record, err := withNumber(tx, number)
	if record != nil && record.PersonID != in.PersonID {
		check.Fail(value.Conflict, "number", msgLinkedElsewhere)
	}
	if err := cmp.Or(err, check.Err()); err != nil {
		return nil, false, err
	}
	if record != nil {
		return record, false, nil
	}
	record = &contract.Record{
		ID: contract.ParkingPrefix.New(), Vendor: value.Entervo, PersonID: in.PersonID,
		Number: new(strconv.Itoa(number)), LastSeen: standing, CreatedAt: tx.Now,
	}
	return record, true, contract.Save(tx, record)
}

// withNumber returns the contract that has a number, whoever owns it, or nil.
func withNumber(r db.Reader, number int) (*contract.Record, error) {
	records, err := contract.WithNumber(r, value.Entervo, strconv.Itoa(number))
	if len(records) == 0 {
		return nil, err
	}
	return records[0], nil
}

// LinkContract is Link after checking the contract at entervo.
func (s *Service) LinkContract(ctx context.Context, caller auth.Caller, in LinkInput, key string) (*operation.Operation, error) {
	if err := s.authorize(caller, agents...); err != nil {
		return nil, err
	}
	var standing contract.Standing
	request := requestOf(caller, "linkParkingContract", in, key)
	request.Before = func(ctx context.Context) error {
		check := value.NewCheck()
		number := contractNumber(check, "number", in.Number)
		if err := check.Err(); err != nil {
			return err
		}
		listed, err := ignoreNotFound(s.client.GetContract(ctx, number))
		if listed == nil {
			return cmp.Or[error](err, value.Missing("number"))
		}
		standing = standingOf(*listed, false, false)
		return nil
	}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		if _, err := person.Named(tx, caller, in.PersonID, "personId"); err != nil {
			return operation.Plan{}, err
		}
		record, _, err := link(tx, in, standing)
		return operation.Plan{PersonID: in.PersonID, SubjectID: value.OrZero(record).ID, StaffOnly: true}, err
	})
}

// UnlinkContract removes a contract from its person. It stays in entervo, and queued writes to it fail.
func (s *Service) UnlinkContract(ctx context.Context, caller auth.Caller, in ContractRef, key string) (*operation.Operation, error) {
	if err := s.authorize(caller, agents...); err != nil {
		return nil, err
	}
	return s.engine.Submit(ctx, requestOf(caller, "unlinkParkingContract", in, key), func(tx *event.Tx) (operation.Plan, error) {
		c, _, err := atContract(in.ContractID).find(tx, caller)
		if err != nil {
			return operation.Plan{}, err
		}
		return operation.Plan{PersonID: c.PersonID, SubjectID: c.ID, StaffOnly: true}, contract.Remove(tx, c.Record)
	})
}
