package utility

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// MarketRole says who is responsible for a reading.
type MarketRole string

var marketRoles = map[MarketRole]schleupen.MarketRole{
	"SUPPLIER": schleupen.RoleSupplier, "METER_OPERATOR": schleupen.RoleMeterOperator, "GRID_OPERATOR": schleupen.RoleGridOperator,
}

// SubmitReadingInput is what a meter showed, now unless it has a time.
type SubmitReadingInput struct {
	MeterID       value.ID
	ReadAt        *time.Time
	Values        []RegisterValue
	ConfirmLower  bool
	ConfirmHigher bool `json:",omitzero"`
	ReadingDetails
}

// RegisterValue is what one register showed.
type RegisterValue struct {
	RegisterID     value.ID       `json:"registerId"`
	Value          value.Decimal  `json:"value"`
	CalorificValue *value.Decimal `json:"calorificValue,omitempty"`
	StateNumber    *value.Decimal `json:"stateNumber,omitempty"`
}

// HasGasFactors reports whether a gas factor is given. Only staff may give one, since it changes the bill.
func (v RegisterValue) HasGasFactors() bool { return v.CalorificValue != nil || v.StateNumber != nil }

// ReadingDetails is the part of a reading that only staff may give, except Replace.
type ReadingDetails struct {
	ReasonCode  *string     `json:"reasonCode,omitzero"`
	MethodCode  *string     `json:"methodCode,omitzero"`
	Responsible *MarketRole `json:"responsible,omitzero"`
	Replace     bool        `json:"replace,omitzero"`
}

type meterReading struct {
	ContractID  value.ID          `json:"contractId"`
	MeterNumber string            `json:"meterNumber"`
	Division    string            `json:"division"`
	ReadAt      time.Time         `json:"readAt"`
	Values      []registerReading `json:"values"`
	ReadingDetails
}

type registerReading struct {
	ReadingID value.ID `json:"readingId"`
	OBISCode  *string  `json:"obisCode,omitzero"`
	Number    *string  `json:"number,omitzero"`
	RegisterValue
}

// SubmitReading hands a meter's values to Schleupen.
func (s *Service) SubmitReading(ctx context.Context, caller auth.Caller, in SubmitReadingInput, key string) (*operation.Operation, error) {
	forStaff := in.ReadingDetails != ReadingDetails{Replace: in.Replace} || slices.ContainsFunc(in.Values, RegisterValue.HasGasFactors)
	return submit(ctx, s, mutation{"submitMeterReading", key, caller, forStaff}, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		checked, err := s.CheckReading(tx, check, caller, in, s.Today())
		if err := cmp.Or(err, check.Err()); err != nil {
			return operation.Plan{}, err
		}
		if len(checked.Reasons) > 0 && in.ReadAt == nil {
			timed := in // It keeps its time, however late staff approve it.
			timed.ReadAt = &checked.write.ReadAt
			return planOf(checked.Contract.PersonID, in.MeterID, operation.Referral("submitMeterReading", timed, checked.Reasons)), nil
		}
		step, err := s.ReadingStep(tx, checked)
		return planOf(checked.Contract.PersonID, in.MeterID, step), err
	})
}

// ReadingStep stores a meter's values as pending, and returns the write that
// submits them. It goes out before any later write to the meter's contract.
func (s *Service) ReadingStep(tx *event.Tx, c CheckedReading) (operation.Step, error) {
	if c.Final {
		c.write.ReasonCode = cmp.Or(c.write.ReasonCode, &s.codes.FinalReading)
	}
	rows := make([]*Reading, len(c.write.Values))
	for i, v := range c.write.Values {
		rows[i] = &Reading{
			Value: v.Value, ReadAt: c.write.ReadAt, Status: ReadingPending,
			id: v.ReadingID, contractID: c.Contract.ID, registerID: v.RegisterID, byCustomer: c.byCustomer,
		}
	}
	contract.Changed(tx, c.Contract)
	step := s.submitReading.Step(c.write)
	step.SubjectID, step.Lane = c.meterID, c.Contract.ID
	return step, readings.InsertAll(tx.Tx, rows)
}

func decimalOf(number *value.Decimal) *decimal.Decimal {
	if number == nil {
		return nil
	}
	return &number.Decimal
}

func (s *Service) registerReadings() {
	s.submitReading = operation.Register(s.engine, &operation.Kind[meterReading, writeResult]{
		Name:   "schleupen.submitReading",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[meterReading, writeResult]) (operation.Verdict, error) {
			reading := schleupen.MeterReading{
				MeterNumber: w.In.MeterNumber, Division: w.In.Division, At: w.In.ReadAt, Overwrite: w.In.Replace,
				Reason: value.OrZero(w.In.ReasonCode), Method: value.OrZero(w.In.MethodCode), Responsible: marketRoles[value.OrZero(w.In.Responsible)],
			}
			for _, v := range w.In.Values {
				register := schleupen.RegisterReading{
					OBIS: value.OrZero(v.OBISCode), Value: v.Value.Decimal, CalorificValue: decimalOf(v.CalorificValue), StateNumber: decimalOf(v.StateNumber),
				}
				// The OBIS code is the only selector that the manual shows in use.
				if register.OBIS == "" {
					register.Number = value.OrZero(v.Number)
				}
				reading.Registers = append(reading.Registers, register)
			}
			return w.Out.record(s.client.ImportReadings(ctx, reading))
		},
		Follow: followStatus[meterReading](s),
		Apply: func(tx *event.Tx, w *operation.Write[meterReading, writeResult]) error {
			return w.In.mark(tx, ReadingSubmitted)
		},
		Abandon: func(tx *event.Tx, w *operation.Write[meterReading, writeResult]) error {
			return w.In.mark(tx, ReadingRejected)
		},
	})
}

func (m *meterReading) mark(tx *event.Tx, status ReadingStatus) error {
	for _, v := range m.Values {
		if m.Replace && status == ReadingSubmitted {
			err := tx.Exec(`UPDATE readings SET status = ? WHERE register_id = ? AND read_at = ? AND status IN (?, ?) AND id <> ?`,
				ReadingReplaced, v.RegisterID, m.ReadAt, ReadingSubmitted, ReadingImported, v.ReadingID)
			if err != nil {
				return err
			}
		}
		if err := tx.Exec(`UPDATE readings SET status = ? WHERE id = ? AND status = ?`, status, v.ReadingID, ReadingPending); err != nil {
			return err
		}
	}
	return emitChanged(tx, "contract_id", m.ContractID, false)
}
