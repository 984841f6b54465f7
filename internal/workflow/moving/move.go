package moving

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgReadTooEarly = value.NewMessage("account.readTooEarly",
	"Final readings can be given from the last day on. Submit them then.", "Schlussstände können erst ab dem letzten Tag angegeben werden. Bitte dann nachreichen.")

const moveMutation = "moveHouse"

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
	MeterID       value.ID
	Values        []utility.RegisterValue
	ConfirmLower  bool
	ConfirmHigher bool `json:",omitzero"`
}

// NewSupply is a contract to start at the new address.
type NewSupply struct {
	DivisionCode, TariffCode, MeterNumber string
	ValidFrom                             *value.Date
	SupplyAddress                         *person.AddressInput
	BankAccountID                         *value.ID
	utility.Forecast
}

// MoveHouse records all parts of a move, or none of them.
func (s *Service) MoveHouse(ctx context.Context, caller auth.Caller, in MoveInput, key string) (*operation.Operation, error) {
	if err := s.options.Utility.Configured(); err != nil && len(in.ContractIDs)+len(in.FinalReadings)+len(in.NewSupply) > 0 {
		return nil, err
	}
	for _, reading := range in.FinalReadings {
		if slices.ContainsFunc(reading.Values, utility.RegisterValue.HasGasFactors) {
			if err := caller.Require(auth.Agent); err != nil {
				return nil, err
			}
		}
	}
	request := operation.Request{Caller: caller, Mutation: moveMutation, Key: key, Input: in}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		p, err := person.Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return operation.Plan{}, err
		}
		m := &move{Options: s.options, tx: tx, check: value.NewCheck(), caller: caller, in: in, mover: p, today: value.Today(tx.Now)}
		// The order matters: new contracts must be billed to the new address.
		for _, part := range []func() error{m.findOldAddress, m.findReplacedPlan, m.endOldContracts, m.reportOutdatedStarts, m.changeAddress, m.startNewContracts} {
			if err := m.check.Adopt(part()); err != nil {
				return operation.Plan{}, err
			}
		}
		return operation.Plan{PersonID: p.ID, SubjectID: p.ID, Steps: m.steps}, m.check.Err()
	})
}

// move builds and checks the plan of a move.
type move struct {
	Options
	tx     *event.Tx
	check  value.Check
	caller auth.Caller
	in     MoveInput
	mover  *person.Person
	today  value.Date

	oldAddress *person.AddressInput
	// replaced is the plan of an earlier move that is yet to come, or nil.
	replaced *PlannedAddress
	steps    []operation.Step
}

func (m *move) inFuture() bool { return m.in.LastDay.After(m.today) }

func (m *move) findOldAddress() error {
	main, err := m.mover.MainAddress(m.tx)
	if main != nil {
		m.oldAddress = &main.AddressInput
	}
	return err
}

func (m *move) moveOutInput() (in moveOutInput, err error) {
	if len(m.in.FinalReadings) > 0 && m.inFuture() {
		return in, value.Refuse(value.Invalid, "finalReadings", msgReadTooEarly)
	}
	in = moveOutInput{PersonID: m.mover.ID, LastDay: m.in.LastDay, ContractIDs: m.in.ContractIDs, FinalReadings: m.in.FinalReadings, ReadAt: m.tx.Now}
	if in.LastDay.Before(m.today) {
		in.ReadAt = in.LastDay.AddDays(1).Start(value.Berlin).Add(-time.Minute)
	}
	// Without Schleupen a move is a change of address.
	if in.ContractIDs == nil && m.Utility.Configured() == nil {
		in.ContractIDs, err = m.contractsAtOldAddress()
	}
	return in, err
}

// endOldContracts plans the end of the old supply. The contracts that need staff's approval wait for it in one step.
func (m *move) endOldContracts() error {
	in, err := m.moveOutInput()
	if err != nil {
		return err
	}
	out, err := m.loadMoveOut(m.tx, m.check, m.caller, in, m.today)
	if err != nil {
		return err
	}
	if err := out.cancelEarlierRequests(m.tx); err != nil {
		return err
	}
	if err := m.reportUnnamedEnds(in.ContractIDs); err != nil {
		return err
	}
	if out.leaving, err = m.reportEarlyEnds(out.leaving); err != nil {
		return err
	}
	if m.caller.IsStaff() {
		m.steps, err = out.steps(m.tx, nil)
		return err
	}
	if err := m.checkAddressDiffers(out.leaving); err != nil {
		return err
	}
	waiting, reasons, err := out.contractsNeedingStaff(m.tx, m.today)
	if err != nil {
		return err
	}
	if m.steps, err = out.steps(m.tx, waiting); err == nil && len(waiting) > 0 {
		m.steps = append(m.steps, out.referral(waiting, reasons))
	}
	return err
}

func (m *move) changeAddress() error {
	if !m.inFuture() {
		plan, err := m.Persons.PlanAddressChange(m.tx, m.mover, m.in.Address, person.SourceLogin(m.caller))
		m.steps = append(m.steps, plan.Steps...)
		return err
	}
	address := m.in.Address.Checked(m.check.At("address"))
	if err := m.check.Err(); err != nil {
		return err
	}
	person.Changed(m.tx, m.mover.ID)
	return plannedAddresses.Put(m.tx.Tx, &PlannedAddress{ValidFrom: m.in.LastDay, Address: address, personID: m.mover.ID, plannedAt: m.tx.Now, givenBy: person.SourceLogin(m.caller)})
}

func (m *move) startNewContracts() error {
	var invoiceAddress *person.AddressInput
	if m.inFuture() {
		// The default is the main address, which is still the old one.
		invoiceAddress = &m.in.Address
	}
	for i, supply := range m.in.NewSupply {
		step, err := m.Utility.MoveInOrReferral(m.tx, m.check.Item("newSupply", i), m.caller, utility.CreateContractInput{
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
