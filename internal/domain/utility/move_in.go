package utility

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// CreateContractInput is a move-in or, with a PreviousSupplier, a supplier switch.
type CreateContractInput struct {
	PersonID                 value.ID
	DivisionCode, TariffCode string
	ValidFrom                *value.Date
	MeterNumber              string
	SupplyPointID            *value.ID
	SupplyAddress            *person.AddressInput
	InvoiceAddress           *person.AddressInput
	InvoiceRecipient         *Recipient
	BillingUnitID            *value.ID
	BankAccountID            *value.ID
	PreviousSupplier         *PreviousSupplier
	Forecast
	// Only staff may give these.
	GridOperator, TransactionReason *string
	BillingFields                   []BillingField
}

// Forecast is a year's use, from which Schleupen works out the first instalment.
type Forecast struct {
	YearlyUse        *value.Decimal `json:"yearlyUse,omitempty"`
	YearlyOffPeakUse *value.Decimal `json:"yearlyOffPeakUse,omitempty"`
}

// total returns the sum of both rates, or nil without a forecast.
func (f Forecast) total() *value.Decimal {
	if f == (Forecast{}) {
		return nil
	}
	return new(value.NewDecimal(value.OrZero(f.YearlyUse).Add(value.OrZero(f.YearlyOffPeakUse).Decimal)))
}

// PreviousSupplier is the supplier that a customer leaves.
type PreviousSupplier struct {
	MarketPartnerNumber string  `json:"marketPartnerNumber"`
	CustomerNumber      *string `json:"customerNumber,omitzero"`
	BalancingGroup      *string `json:"balancingGroup,omitzero"`
	NoticeGiven         bool    `json:"noticeGiven"`
}

// CreateContract applies for a contract in Schleupen.
func (s *Service) CreateContract(ctx context.Context, caller auth.Caller, in CreateContractInput, key string) (*operation.Operation, error) {
	m := mutation{"createUtilityContract", key, caller, in.GridOperator != nil || in.TransactionReason != nil || len(in.BillingFields) > 0}
	return submit(ctx, s, m, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		step, err := s.MoveInStep(tx, check, caller, in)
		return planOf(in.PersonID, step.SubjectID, step), err
	})
}

// MoveInStep stores a contract as pending, and returns the write that applies for it, with the contract
// as its subject. It checks the caller's access to each object, but not to the staff-only fields. Input
// errors go to check, and the transaction must then not commit.
func (s *Service) MoveInStep(tx *event.Tx, check value.Check, caller auth.Caller, in CreateContractInput) (step operation.Step, err error) {
	m, err := s.checkMoveIn(tx, check, caller, in)
	if err != nil || check.Err() != nil {
		return step, err
	}
	step = s.createContract.Step(m.application)
	step.Lane = m.lane
	step.SubjectID, err = m.store()
	return step, err
}

func (s *Service) checkMoveIn(tx *event.Tx, check value.Check, caller auth.Caller, in CreateContractInput) (m *moveIn, err error) {
	m = &moveIn{s: s, tx: tx, check: check, caller: caller, in: in}
	m.holder, err = person.Named(tx, caller, in.PersonID, "personId")
	if err != nil {
		return m, check.Adopt(err)
	}
	for _, part := range []func() error{m.checkSupplyPoint, m.checkTerms, m.checkMeter, m.checkInvoicing, m.checkPayment, m.chooseLane} {
		if err := check.Adopt(part()); err != nil {
			return m, err
		}
	}
	return m, nil
}
