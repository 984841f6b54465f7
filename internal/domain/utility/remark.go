package utility

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Measure is an accounting measure on a billing unit, such as a stop on reminders.
type Measure struct {
	Code string    `json:"code"`
	At   time.Time `json:"at"`
}

type (
	unitKey struct {
		BillingUnit int64 `json:"billingUnit"`
	}
	noteChange struct {
		unitKey
		Text string `json:"text"`
	}
	measureChange struct {
		unitKey
		Measure
	}
)

// staffOnlyStep hides a step from the customer, and gives it its own lane, so that a review of it delays none of their writes.
func staffOnlyStep(unit *BillingUnit, step operation.Step) (operation.Step, error) {
	step.StaffOnly, step.Lane = true, unit.ID
	return step, nil
}

// SetNoteInput is staff's note on a billing unit.
type SetNoteInput struct {
	BillingUnitID value.ID
	Text          string
}

// SetNote sets a note in Schleupen.
func (s *Service) SetNote(ctx context.Context, caller auth.Caller, in SetNoteInput, key string) (*operation.Operation, error) {
	return changeUnit(ctx, s, mutation{"setBillingUnitNote", key, caller, true}, in, in.BillingUnitID, func(_ *event.Tx, check value.Check, unit *BillingUnit) (operation.Step, error) {
		check.Text("text", in.Text, maxFreeText)
		return staffOnlyStep(unit, s.setNote.Step(noteChange{unitKey{unit.number}, in.Text}))
	})
}

// SetMeasureInput puts a measure on a billing unit, as of now unless it has a time.
type SetMeasureInput struct {
	BillingUnitID value.ID
	Code          string
	At            *time.Time
}

// SetMeasure sets a measure in Schleupen.
func (s *Service) SetMeasure(ctx context.Context, caller auth.Caller, in SetMeasureInput, key string) (*operation.Operation, error) {
	return changeUnit(ctx, s, mutation{"setBillingUnitMeasure", key, caller, true}, in, in.BillingUnitID, func(tx *event.Tx, check value.Check, unit *BillingUnit) (operation.Step, error) {
		check.Text("code", in.Code, schleupen.MaxMeasureCode)
		measure := Measure{in.Code, cmp.Or(in.At, &tx.Now).Truncate(time.Second).UTC()}
		return staffOnlyStep(unit, s.setMeasure.Step(measureChange{unitKey{unit.number}, measure}))
	})
}

// RemoveMeasureInput names the billing unit.
type RemoveMeasureInput struct{ BillingUnitID value.ID }

// RemoveMeasure removes a measure in Schleupen, even one that the gateway has not seen.
func (s *Service) RemoveMeasure(ctx context.Context, caller auth.Caller, in RemoveMeasureInput, key string) (*operation.Operation, error) {
	return changeUnit(ctx, s, mutation{"removeBillingUnitMeasure", key, caller, true}, in, in.BillingUnitID, func(_ *event.Tx, _ value.Check, unit *BillingUnit) (operation.Step, error) {
		return staffOnlyStep(unit, s.removeMeasure.Step(unitKey{unit.number}))
	})
}

// registerRemarks registers the writes of notes and measures. None is repeatable, since
// Schleupen may keep several of each.
func (s *Service) registerRemarks() {
	s.setNote = operation.Register(s.engine, &operation.Kind[noteChange, writeResult]{
		Name:   "schleupen.setNote",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[noteChange, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.SetNote(ctx, w.In.BillingUnit, w.In.Text))
		},
		Follow: followStatus[noteChange](s),
		Apply: func(tx *event.Tx, w *operation.Write[noteChange, writeResult]) error {
			return storeUnit(tx, w.Op.SubjectID, true, func(unit *BillingUnit) { unit.Note = &w.In.Text })
		},
	})
	s.setMeasure = operation.Register(s.engine, &operation.Kind[measureChange, writeResult]{
		Name:   "schleupen.setMeasure",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[measureChange, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.SetMeasure(ctx, w.In.BillingUnit, schleupen.Measure{Code: w.In.Code, At: w.In.At}))
		},
		Follow: followStatus[measureChange](s),
		Apply: func(tx *event.Tx, w *operation.Write[measureChange, writeResult]) error {
			return storeUnit(tx, w.Op.SubjectID, true, func(unit *BillingUnit) { unit.Measure = &w.In.Measure })
		},
	})
	s.removeMeasure = operation.Register(s.engine, &operation.Kind[unitKey, writeResult]{
		Name:   "schleupen.removeMeasure",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[unitKey, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.RemoveMeasure(ctx, w.In.BillingUnit))
		},
		Follow: followStatus[unitKey](s),
		Apply: func(tx *event.Tx, w *operation.Write[unitKey, writeResult]) error {
			return storeUnit(tx, w.Op.SubjectID, true, func(unit *BillingUnit) { unit.Measure = nil })
		},
	})
}
