package utility

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// clockSkew is how far a phone's clock may be ahead.
const clockSkew = 5 * time.Minute

var (
	msgFutureTime  = value.NewMessage("utility.futureTime", "The time must not be in the future.", "Der Zeitpunkt darf nicht in der Zukunft liegen.")
	msgTwice       = value.NewMessage("utility.registerTwice", "Give each register once.", "Bitte jedes Zählwerk nur einmal angeben.")
	msgNotReadable = value.NewMessage("utility.notReadable", "The meter has been removed, or its contract has not come about.", "Der Zähler ist ausgebaut, oder sein Vertrag ist nicht zustande gekommen.")
	msgDigits      = value.NewMessage("utility.digits", "The number must not be negative, and has at most {0} digits before the point and {1} after it.",
		"Die Zahl darf nicht negativ sein und hat höchstens {0} Stellen vor und {1} nach dem Komma.")
)

// CheckedReading is a meter's values, ready to be stored.
type CheckedReading struct {
	// Contract is nil if the meter is unknown.
	Contract *contract.Record
	// Reasons say why staff must look at a customer's reading.
	Reasons []task.Reason
	// Final is set for the last reading of a contract.
	Final bool

	meterID    value.ID
	byCustomer bool
	write      meterReading
}

// CheckReading validates a reading that was submitted on a day, and reports errors to check. It
// checks the caller's access to the meter, but not to the staff-only fields.
func (s *Service) CheckReading(r db.Reader, check value.Check, caller auth.Caller, in SubmitReadingInput, requestedOn value.Date) (c CheckedReading, err error) {
	meter, err := findForInput(r, meters, in.MeterID, db.Cond{}, "meterId")
	if err != nil {
		return c, check.Adopt(err)
	}
	record, err := contract.Named(r, caller, value.Schleupen, meter.ContractID, "meterId")
	if err != nil {
		return c, check.Adopt(err)
	}
	t, err := terms.Get(r, record.ID)
	if err != nil {
		return c, err
	}
	own, err := registers.All(r, db.Eq("meter_id", meter.ID), db.Asc("position"))
	if err != nil {
		return c, err
	}
	ids := make([]value.ID, len(own))
	for i, register := range own {
		ids[i] = register.ID
	}
	histories, err := db.GroupsBy(r, readings, "register_id", ids, validReadings, db.Asc("read_at"))
	if err != nil {
		return c, err
	}
	if meter.Removed || record.Number == nil {
		check.Fail(value.Conflict, "meterId", msgNotReadable)
	}
	c = CheckedReading{Contract: record, meterID: meter.ID, byCustomer: !caller.IsStaff(), write: meterReading{
		ContractID: record.ID, MeterNumber: meter.Number, Division: t.Division,
		ReadAt: cmp.Or(in.ReadAt, new(s.db.Now())).Truncate(time.Minute).UTC(), ReadingDetails: in.ReadingDetails,
	}}
	if c.byCustomer && in.Replace && in.ReadAt == nil && len(in.Values) > 0 {
		if history := histories[in.Values[0].RegisterID]; len(history) > 0 {
			c.write.ReadAt = history[len(history)-1].ReadAt.UTC()
		}
	}
	timing := value.NewCheck()
	if c.checkTime(timing, s.db.Now()); timing.Err() != nil {
		return c, check.Adopt(timing.Err()) // Values cannot be compared at a wrong time.
	}
	s.checkValues(&c, check, in, own, histories, requestedOn)
	return c, nil
}

func (c *CheckedReading) checkTime(check value.Check, now time.Time) {
	m, standing := &c.write, c.Contract.LastSeen
	check.That(!m.ReadAt.After(now.Add(clockSkew)), "readAt", msgFutureTime)
	// A final reading may be taken on the morning after.
	day, last := value.Today(m.ReadAt), value.OrZero(standing.ValidUntil)
	if c.Final = day == last || day.AddDays(-1) == last; !c.Final {
		checkWithin(check, standing, "readAt", day)
	}
	check.OptionalText("reasonCode", m.ReasonCode, schleupen.MaxReadingReason)
	check.OptionalText("methodCode", m.MethodCode, schleupen.MaxReadingMethod)
}

func (s *Service) checkValues(c *CheckedReading, check value.Check, in SubmitReadingInput, own []*Register, histories map[value.ID][]*Reading, requestedOn value.Date) {
	m := &c.write
	check.Require(len(in.Values) > 0, "values")
	for i, given := range in.Values[:min(len(in.Values), len(own)+1)] {
		check := check.Item("values", i)
		at := slices.IndexFunc(own, func(r *Register) bool { return r.ID == given.RegisterID })
		if at < 0 {
			reportMissing(check, "registerId")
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

		compared := s.compare(register, histories[register.ID], given.Value, m.ReadAt, requestedOn)
		compared.check(check, in, !c.byCustomer)
		if c.byCustomer {
			m.Replace = m.Replace || compared.correctsOwnLast()
			c.Reasons = append(c.Reasons, compared.reasons()...)
		}
		m.Values = append(m.Values, registerReading{readingPrefix.New(), register.OBISCode, register.Number, given})
	}
}

func checkDigits(check value.Check, field string, number *value.Decimal, digits int, decimals int32) {
	if number != nil {
		fits := !number.IsNegative() && number.Fits(decimals) && len(strings.TrimLeft(number.Truncate(0).String(), "0")) <= digits
		check.That(fits, field, msgDigits, strconv.Itoa(digits), strconv.Itoa(int(decimals)))
	}
}
