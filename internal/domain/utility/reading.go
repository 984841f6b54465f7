package utility

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgLower = value.NewMessage("utility.lowerReading", "The value is below the last reading, {0}. If it is right, confirm it.",
		"Der Stand liegt unter dem letzten Zählerstand, {0}. Wenn er stimmt, bitte bestätigen.")
	msgReadAlready = value.NewMessage("utility.readAlready", "The register has a reading for this minute.", "Für diese Minute liegt schon ein Zählerstand vor.")
	msgFutureTime  = value.NewMessage("utility.futureTime", "The time must not be in the future.", "Der Zeitpunkt darf nicht in der Zukunft liegen.")
	msgTwice       = value.NewMessage("utility.registerTwice", "Give each register once.", "Bitte jedes Zählwerk nur einmal angeben.")
	msgNotReadable = value.NewMessage("utility.notReadable", "The meter has been removed, or its contract has not come about.", "Der Zähler ist ausgebaut, oder sein Vertrag ist nicht zustande gekommen.")
	msgDigits      = value.NewMessage("utility.digits", "The number must not be negative, and has at most {0} digits before the point and {1} after it.",
		"Die Zahl darf nicht negativ sein und hat höchstens {0} Stellen vor und {1} nach dem Komma.")
)

// clockSkew is how far a phone's clock may be ahead.
const clockSkew = 5 * time.Minute

// MarketRole says who answers for a reading.
type MarketRole string

var marketRoles = map[MarketRole]schleupen.MarketRole{
	"SUPPLIER": schleupen.RoleSupplier, "METER_OPERATOR": schleupen.RoleMeterOperator, "GRID_OPERATOR": schleupen.RoleGridOperator,
}

// SubmitReadingInput is what a meter showed, now unless it has a time.
type SubmitReadingInput struct {
	MeterID      value.ID
	ReadAt       *time.Time
	Values       []RegisterValue
	ConfirmLower bool
	ReadingDetails
}

// RegisterValue is what one register showed.
type RegisterValue struct {
	RegisterID     value.ID       `json:"registerId"`
	Value          value.Decimal  `json:"value"`
	CalorificValue *value.Decimal `json:"calorificValue,omitempty"`
	StateNumber    *value.Decimal `json:"stateNumber,omitempty"`
}

// HasGasFactors reports whether it has what only staff may give, since it changes the bill.
func (v RegisterValue) HasGasFactors() bool { return v.CalorificValue != nil || v.StateNumber != nil }

// ReadingDetails is the part of a reading that only staff may give.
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
	forStaff := in.ReadingDetails != ReadingDetails{} || slices.ContainsFunc(in.Values, RegisterValue.HasGasFactors)
	return submit(ctx, s, mutation{"submitMeterReading", key, caller, forStaff}, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		step, record, err := s.ReadingStep(tx, check, caller, in)
		return planOf(value.OrZero(record).PersonID, step.SubjectID, step), err
	})
}

// ReadingStep stores a meter's values as pending, and returns the write that
// submits them, with the meter's contract. It goes out before any later write to
// that contract. The caller's right to the meter is checked, but not that to the
// fields for staff.
//
// What is wrong with the input goes to check. The transaction must then not commit,
// and the contract is nil if the meter is unknown.
func (s *Service) ReadingStep(tx *event.Tx, check value.Check, caller auth.Caller, in SubmitReadingInput) (step operation.Step, record *contract.Record, err error) {
	meter, err := meters.Find(tx, db.Eq("id", in.MeterID), contract.OwnedBy(caller))
	if meter == nil {
		complainMissing(check, "meterId")
		return step, nil, err
	}
	if record, err = contract.Get(tx, meter.ContractID); err != nil {
		return step, nil, err
	}
	t, err := terms.Get(tx, record.ID)
	if err != nil {
		return step, nil, err
	}
	if meter.Removed || record.Number == nil {
		check.Fail(value.Conflict, "meterId", msgNotReadable)
	}
	reading := meterReading{
		ContractID: record.ID, MeterNumber: meter.Number, Division: t.Division,
		ReadAt: cmp.Or(in.ReadAt, &tx.Now).Truncate(time.Minute).UTC(), ReadingDetails: in.ReadingDetails,
	}
	reading.check(check, record.LastSeen, tx.Now)
	if err := reading.add(tx, check, meter, in); err != nil {
		return step, nil, err
	}
	contract.Changed(tx, record)
	step = s.submitReading.Step(reading)
	step.SubjectID, step.Lane = meter.ID, record.ID
	return step, record, nil
}

func (m *meterReading) check(check value.Check, life contract.Standing, now time.Time) {
	if m.ReadAt.After(now.Add(clockSkew)) {
		check.Fail(value.Invalid, "readAt", msgFutureTime)
	}
	// A final reading may be taken on the morning after.
	if day := value.Today(m.ReadAt); day.AddDays(-1) != value.OrZero(life.ValidUntil) {
		checkWithin(check, life, "readAt", day)
	}
	check.OptionalText("reasonCode", m.ReasonCode, schleupen.MaxReadingReason)
	check.OptionalText("methodCode", m.MethodCode, schleupen.MaxReadingMethod)
}

// add checks each register's value, and stores it as pending.
func (m *meterReading) add(tx *event.Tx, check value.Check, meter *Meter, in SubmitReadingInput) error {
	own, err := registers.All(tx, db.Eq("meter_id", meter.ID), db.Asc("position"))
	if err != nil {
		return err
	}
	check.Require(len(in.Values) > 0, "values")
	for i, given := range in.Values[:min(len(in.Values), len(own)+1)] {
		check := check.Item("values", i)
		at := slices.IndexFunc(own, func(r *Register) bool { return r.ID == given.RegisterID })
		if at < 0 {
			complainMissing(check, "registerId")
			continue
		}
		if slices.ContainsFunc(m.Values, func(v registerReading) bool { return v.RegisterID == given.RegisterID }) {
			check.Fail(value.Invalid, "registerId", msgTwice)
			continue
		}
		register := own[at]
		checkDigits(check, "value", &given.Value, min(cmp.Or(value.OrZero(register.Digits), schleupen.MaxReadingDigits), schleupen.MaxReadingDigits), schleupen.MaxReadingDecimals)
		checkDigits(check, "calorificValue", given.CalorificValue, schleupen.MaxFactorDigits, schleupen.MaxFactorDecimals)
		checkDigits(check, "stateNumber", given.StateNumber, schleupen.MaxFactorDigits, schleupen.MaxFactorDecimals)
		if err := m.compare(tx, check, given, in.ConfirmLower); err != nil {
			return err
		}
		row := &Reading{Value: given.Value, ReadAt: m.ReadAt, Status: ReadingPending, id: readingPrefix.New(), contractID: meter.ContractID, registerID: register.ID}
		if err := readings.Insert(tx.Tx, row); err != nil {
			return err
		}
		m.Values = append(m.Values, registerReading{row.id, register.OBISCode, register.Number, given})
	}
	return nil
}

// compare holds a value against the register's earlier ones.
func (m *meterReading) compare(r db.Reader, check value.Check, given RegisterValue, confirmLower bool) error {
	ofRegister := db.And(db.Eq("register_id", given.RegisterID), counts)
	twin, err := readings.Find(r, ofRegister, db.Eq("read_at", m.ReadAt))
	if err != nil {
		return err
	}
	// Schleupen would take it, and keep the first without a word.
	if twin != nil && !m.Replace {
		check.Fail(value.Conflict, "value", msgReadAlready)
	}
	before, err := readings.First(r, 1, db.And(ofRegister, db.Where("read_at < ?", m.ReadAt)), db.Desc("read_at"))
	if len(before) > 0 && !confirmLower && given.Value.LessThan(before[0].Value.Decimal) {
		check.Fail(value.Conflict, "value", msgLower, before[0].Value.String())
	}
	return err
}

func checkDigits(check value.Check, field string, number *value.Decimal, digits int, decimals int32) {
	if number != nil {
		fits := !number.IsNegative() && number.Fits(decimals) && len(strings.TrimLeft(number.Truncate(0).String(), "0")) <= digits
		check.That(fits, field, msgDigits, strconv.Itoa(digits), strconv.Itoa(int(decimals)))
	}
}

func decimalOf(number *value.Decimal) *decimal.Decimal {
	if number == nil {
		return nil
	}
	return &number.Decimal
}

func (s *Service) registerReadings() {
	s.submitReading = register(s, "submitReading", func(ctx context.Context, in meterReading, _ keys) (schleupen.Reference, error) {
		reading := schleupen.MeterReading{
			MeterNumber: in.MeterNumber, Division: in.Division, At: in.ReadAt, Overwrite: in.Replace,
			Reason: value.OrZero(in.ReasonCode), Method: value.OrZero(in.MethodCode), Responsible: marketRoles[value.OrZero(in.Responsible)],
		}
		for _, v := range in.Values {
			register := schleupen.RegisterReading{
				OBIS: value.OrZero(v.OBISCode), Value: v.Value.Decimal, CalorificValue: decimalOf(v.CalorificValue), StateNumber: decimalOf(v.StateNumber),
			}
			// The OBIS code is the only selector that the manual shows in use.
			if register.OBIS == "" {
				register.Number = value.OrZero(v.Number)
			}
			reading.Registers = append(reading.Registers, register)
		}
		return s.client.ImportReadings(ctx, reading)
	}, kind[meterReading]{
		Apply:   func(tx *event.Tx, w *write[meterReading]) error { return w.In.mark(tx, ReadingSubmitted) },
		Abandon: func(tx *event.Tx, w *write[meterReading]) error { return w.In.mark(tx, ReadingRejected) },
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
	return announce(tx, "contract_id", m.ContractID, false)
}
