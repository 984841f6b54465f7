package moving

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgWhichContracts = value.NewMessage("account.whichContracts",
		"It is not certain which supply contracts are at the old address. Name those to end, or give an empty list.",
		"Es ist nicht sicher, welche Lieferverträge zur alten Anschrift gehören. Bitte die zu beendenden angeben oder eine leere Liste.")
	msgLongAgo = value.NewMessage("account.longAgo",
		"For a move before {0}, please contact customer service.", "Bei einem Auszug vor dem {0} bitte den Kundenservice ansprechen.")
	msgMeterStays = value.NewMessage("account.meterStays",
		"This meter belongs to no contract that ends with the move.", "Dieser Zähler gehört zu keinem Vertrag, der mit dem Umzug endet.")
	msgReadTooEarly = value.NewMessage("account.readTooEarly",
		"Final readings can be given from the last day on. Submit them then.", "Schlussstände können erst ab dem letzten Tag angegeben werden. Bitte dann nachreichen.")
)

// MoveInput is a move to a new address.
type MoveInput struct {
	PersonID value.ID
	LastDay  value.Date
	Address  person.AddressInput
	// ContractIDs is nil for the supply contracts at the present main address.
	ContractIDs   []value.ID
	FinalReadings []FinalReading
	NewSupply     []NewSupply
}

// FinalReading is what a meter showed on the last day.
type FinalReading struct {
	MeterID      value.ID
	Values       []utility.RegisterValue
	ConfirmLower bool
}

// NewSupply is a contract to start at the new address.
type NewSupply struct {
	DivisionCode, TariffCode, MeterNumber string
	ValidFrom                             *value.Date
	SupplyAddress                         *person.AddressInput
	BankAccountID                         *value.ID
	utility.Forecast
}

// MoveHouse records all that a move takes, or nothing of it.
func (s *Service) MoveHouse(ctx context.Context, caller auth.Caller, in MoveInput, key string) (*operation.Operation, error) {
	if err := s.options.Utility.Configured(); err != nil && len(in.ContractIDs)+len(in.FinalReadings)+len(in.NewSupply) > 0 {
		return nil, err
	}
	var addressFaults error
	request := operation.Request{Caller: caller, Mutation: "moveHouse", Key: key, Input: in, Before: func(ctx context.Context) error {
		// On the day, nobody would be there to hear of a fault.
		if in.LastDay.After(value.Today(s.db.Now())) {
			addressFaults = s.options.Log.Rehearse(ctx, func(tx *event.Tx) error {
				_, err := s.planAddressChange(tx, caller, in.PersonID, in.Address)
				return err
			})
		}
		return nil
	}}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		p, err := person.Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return operation.Plan{}, err
		}
		m := &move{
			Options: s.options, tx: tx, check: value.NewCheck(), caller: caller, in: in,
			mover: p, today: value.Today(tx.Now), addressFaults: addressFaults,
		}
		// Readings go out before their contract's end, and new contracts bill the new address.
		for _, part := range []func() error{m.findContracts, m.read, m.end, m.changeAddress, m.start} {
			if err := m.check.Adopt(part()); err != nil {
				return operation.Plan{}, err
			}
		}
		return operation.Plan{PersonID: p.ID, SubjectID: p.ID, Steps: m.steps}, m.check.Err()
	})
}

// move is a move's plan in the making.
type move struct {
	Options
	tx     *event.Tx
	check  value.Check
	caller auth.Caller
	in     MoveInput
	mover  *person.Person
	today  value.Date
	// addressFaults is what the rehearsal of a move that is yet to come has found.
	addressFaults error

	leaving []*contract.Record
	steps   []operation.Step
}

func (m *move) yetToCome() bool { return m.in.LastDay.After(m.today) }

func (m *move) findContracts() error {
	if m.Utility.Configured() != nil {
		return nil //nolint:nilerr // Without Schleupen a move is a change of address.
	}
	held, err := contract.HeldBy(m.tx, m.mover.ID, value.Schleupen)
	if err != nil {
		return err
	}
	if m.in.ContractIDs == nil {
		return m.findAtOldAddress(held)
	}
	m.leaving = slices.DeleteFunc(held, func(r *contract.Record) bool { return !slices.Contains(m.in.ContractIDs, r.ID) })
	if slices.ContainsFunc(m.in.ContractIDs, func(id value.ID) bool { return !m.leaves(id) }) {
		return value.Missing("contractIds")
	}
	return nil
}

// findAtOldAddress asks rather than guesses, since a contract that is overlooked goes on being billed.
func (m *move) findAtOldAddress(held []*contract.Record) error {
	old, err := m.mover.MainAddress(m.tx)
	if err != nil {
		return err
	}
	running, unplaced := false, false
	for _, record := range held {
		if status := record.LastSeen.On(m.in.LastDay); status == contract.Ended || status == contract.Rejected {
			continue
		}
		supplied, err := utility.SupplyAddress(m.tx, record.ID)
		if err != nil {
			return err
		}
		running, unplaced = true, unplaced || supplied == nil
		if supplied != nil && old != nil && place(*supplied) == place(old.AddressInput) {
			m.leaving = append(m.leaving, record)
		}
	}
	if unplaced || running && len(m.leaving) == 0 {
		return value.Refuse(value.Required, "contractIds", msgWhichContracts)
	}
	return nil
}

var spellings = strings.NewReplacer("straße", "str", "strasse", "str", "ß", "ss", " ", "", "-", "", ".", "")

// place is equal for the usual spellings of one address.
func place(a person.AddressInput) string {
	return a.PostalCode + " " + spellings.Replace(strings.ToLower(a.Line()))
}

func (m *move) leaves(id value.ID) bool {
	return slices.ContainsFunc(m.leaving, func(r *contract.Record) bool { return r.ID == id })
}

func (m *move) read() error {
	if len(m.in.FinalReadings) > 0 && m.yetToCome() {
		return value.Refuse(value.Invalid, "finalReadings", msgReadTooEarly)
	}
	var readAt *time.Time
	if m.in.LastDay.Before(m.today) {
		readAt = new(m.in.LastDay.AddDays(1).Start(value.Berlin).Add(-time.Minute))
	}
	for i, reading := range m.in.FinalReadings {
		check := m.check.Item("finalReadings", i)
		step, record, err := m.Utility.ReadingStep(m.tx, check, m.caller, utility.SubmitReadingInput{
			MeterID: reading.MeterID, Values: reading.Values, ConfirmLower: reading.ConfirmLower, ReadAt: readAt,
		})
		if err != nil {
			return err
		}
		if slices.ContainsFunc(reading.Values, utility.RegisterValue.HasGasFactors) {
			if err := m.caller.Require(auth.Agent); err != nil {
				return err
			}
		}
		check.That(record == nil || m.leaves(record.ID), "meterId", msgMeterStays)
		m.steps = append(m.steps, step)
	}
	return nil
}

func (m *move) end() error {
	earliest := m.today.AddDays(-utility.Backdating)
	m.check.That(m.caller.IsStaff() || !m.in.LastDay.Before(earliest), "lastDay", msgLongAgo, earliest.String())
	for _, record := range m.leaving {
		if last := record.LastSeen.ValidUntil; last != nil && !last.After(m.in.LastDay) {
			continue
		}
		step, err := m.Utility.EndStep(m.tx, record, m.in.LastDay)
		refusals, refused := errors.AsType[value.UserErrors](err)
		if err != nil && !refused {
			return err
		}
		for _, refusal := range refusals {
			field := "contractIds"
			if slices.Contains(refusal.Field, "lastDay") {
				field = "lastDay"
			}
			m.check.Fail(refusal.Code, field, refusal.Key, refusal.Args...)
		}
		m.steps = append(m.steps, step)
	}
	return nil
}

func (m *move) changeAddress() error {
	if m.yetToCome() {
		return m.planAddress()
	}
	plan, err := m.Persons.PlanAddressChange(m.tx, m.mover, m.in.Address)
	m.steps = append(m.steps, plan.Steps...)
	return err
}

func (m *move) planAddress() error {
	if m.addressFaults != nil {
		return m.addressFaults
	}
	person.Changed(m.tx, m.mover.ID)
	return plannedAddresses.Put(m.tx.Tx, &PlannedAddress{
		ValidFrom: m.in.LastDay, Address: m.in.Address.Checked(m.check.At("address")), personID: m.mover.ID, plannedAt: m.tx.Now,
	})
}

func (m *move) start() error {
	var invoiceAddress *person.AddressInput
	if m.yetToCome() {
		// The default is the main address, which is still the old one.
		invoiceAddress = &m.in.Address
	}
	for i, supply := range m.in.NewSupply {
		step, err := m.Utility.MoveInStep(m.tx, m.check.Item("newSupply", i), m.caller, utility.CreateContractInput{
			PersonID: m.mover.ID, DivisionCode: supply.DivisionCode, TariffCode: supply.TariffCode, MeterNumber: supply.MeterNumber,
			ValidFrom: cmp.Or(supply.ValidFrom, new(m.in.LastDay.AddDays(1))), SupplyAddress: cmp.Or(supply.SupplyAddress, &m.in.Address),
			InvoiceAddress: invoiceAddress, BankAccountID: supply.BankAccountID, Forecast: supply.Forecast,
		})
		if err != nil {
			return err
		}
		m.steps = append(m.steps, step)
	}
	return nil
}
