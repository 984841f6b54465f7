package moving

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// moveOutMutation names the part of a move that can wait for staff while the rest goes ahead.
const moveOutMutation = "moveOut"

var msgMeterStays = value.NewMessage("account.meterStays",
	"This meter belongs to no contract that ends with the move.", "Dieser Zähler gehört zu keinem Vertrag, der mit dem Umzug endet.")

// moveOutInput ends supply contracts, with their final readings.
type moveOutInput struct {
	PersonID      value.ID       `json:"personId"`
	LastDay       value.Date     `json:"lastDay"`
	ContractIDs   []value.ID     `json:"contractIds"`
	FinalReadings []FinalReading `json:"finalReadings,omitzero"`
	ReadAt        time.Time      `json:"readAt"`
}

// moveOut is a moveOutInput with its person, contracts and readings loaded.
type moveOut struct {
	Options
	in       moveOutInput
	check    value.Check
	caller   auth.Caller
	mover    *person.Person
	leaving  []*contract.Record
	readings []utility.CheckedReading
}

// loadMoveOut loads what the input names, and records invalid readings in check. asked is the day of the request.
func (o Options) loadMoveOut(r db.Reader, check value.Check, caller auth.Caller, in moveOutInput, asked value.Date) (*moveOut, error) {
	mover, err := person.Named(r, caller, in.PersonID, "personId")
	if err != nil {
		return nil, err
	}
	held, err := contract.HeldBy(r, mover.ID, value.Schleupen)
	if err != nil {
		return nil, err
	}
	named := setOf(in.ContractIDs)
	m := &moveOut{Options: o, in: in, check: check, caller: caller, mover: mover}
	if m.leaving = slices.DeleteFunc(held, func(r *contract.Record) bool { return !named[r.ID] }); len(m.leaving) < len(named) {
		return nil, value.Missing("contractIds")
	}
	read := map[value.ID]bool{}
	for i, given := range in.FinalReadings {
		check := check.Item("finalReadings", i)
		reading, err := o.Utility.CheckReading(r, check, caller, utility.SubmitReadingInput{
			MeterID: given.MeterID, Values: given.Values, ConfirmLower: given.ConfirmLower, ConfirmHigher: given.ConfirmHigher, ReadAt: &in.ReadAt,
		}, asked)
		if err != nil {
			return nil, err
		}
		check.That(reading.Contract == nil || named[reading.Contract.ID], "meterId", msgMeterStays)
		check.That(!read[given.MeterID], "meterId", msgMeterTwice)
		reading.Final, read[given.MeterID] = true, true
		m.readings = append(m.readings, reading)
	}
	return m, nil
}

var msgMeterTwice = value.NewMessage("account.meterTwice", "Give each meter once.", "Bitte jeden Zähler nur einmal angeben.")

func setOf(ids []value.ID) map[value.ID]bool {
	set := make(map[value.ID]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}

func (m *moveOut) endsByLastDay(record *contract.Record) bool {
	last := record.LastSeen.ValidUntil
	return last != nil && !last.After(m.in.LastDay)
}

// steps returns the writes for all but the contracts that wait for staff. Those are only checked.
func (m *moveOut) steps(tx *event.Tx, waiting map[value.ID]bool) (steps []operation.Step, err error) {
	var ends []operation.Step
	for _, record := range m.leaving {
		if m.endsByLastDay(record) {
			continue
		}
		step, err := m.Utility.MoveOutStep(tx, m.caller, record, m.in.LastDay)
		if err := m.addErrors(err); err != nil {
			return nil, err
		}
		if !waiting[record.ID] {
			ends = append(ends, step)
		}
	}
	if err := m.check.Err(); err != nil {
		return nil, err
	}
	for _, reading := range m.readings {
		if waiting[reading.Contract.ID] {
			continue
		}
		step, err := m.Utility.ReadingStep(tx, reading)
		if err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	// Readings go out before their contract's end.
	return append(steps, ends...), nil
}

// addErrors reports the errors of one contract's end under the move's input fields.
func (m *moveOut) addErrors(err error) error {
	refusals, refused := errors.AsType[value.UserErrors](err)
	if !refused {
		return err
	}
	for _, refusal := range refusals {
		field := "contractIds"
		if slices.Contains(refusal.Field, "lastDay") {
			field = "lastDay"
		}
		m.check.Fail(refusal.Code, field, refusal.Key, refusal.Args...)
	}
	return nil
}

// moveOut carries out the part of a move that staff have approved.
func (s *Service) moveOut(ctx context.Context, caller auth.Caller, in moveOutInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: moveOutMutation, Key: key, Input: in}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		m, err := s.options.loadMoveOut(tx, value.NewCheck(), caller, in, value.Today(tx.Now))
		if err != nil {
			return operation.Plan{}, err
		}
		steps, err := m.steps(tx, nil)
		return operation.Plan{PersonID: in.PersonID, SubjectID: in.ContractIDs[0], Steps: steps}, err
	})
}
