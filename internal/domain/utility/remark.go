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

// remark hides a step from the customer, and keeps its review from holding up their own writes.
func remark(unit *BillingUnit, step operation.Step) (operation.Step, error) {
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
		return remark(unit, s.setNote.Step(noteChange{unitKey{unit.number}, in.Text}))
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
		return remark(unit, s.setMeasure.Step(measureChange{unitKey{unit.number}, measure}))
	})
}

// RemoveMeasureInput names the billing unit.
type RemoveMeasureInput struct{ BillingUnitID value.ID }

// RemoveMeasure removes a measure in Schleupen, even one that the gateway has not seen.
func (s *Service) RemoveMeasure(ctx context.Context, caller auth.Caller, in RemoveMeasureInput, key string) (*operation.Operation, error) {
	return changeUnit(ctx, s, mutation{"removeBillingUnitMeasure", key, caller, true}, in, in.BillingUnitID, func(_ *event.Tx, _ value.Check, unit *BillingUnit) (operation.Step, error) {
		return remark(unit, s.removeMeasure.Step(unitKey{unit.number}))
	})
}

// None of these is repeatable: Schleupen may keep several notes and measures.
func (s *Service) registerRemarks() {
	s.setNote = register(s, "setNote", func(ctx context.Context, in noteChange, _ keys) (schleupen.Reference, error) {
		return s.client.SetNote(ctx, in.BillingUnit, in.Text)
	}, kind[noteChange]{Apply: func(tx *event.Tx, w *write[noteChange]) error {
		return storeUnit(tx, w.Op.SubjectID, true, func(unit *BillingUnit) { unit.Note = &w.In.Text })
	}})
	s.setMeasure = register(s, "setMeasure", func(ctx context.Context, in measureChange, _ keys) (schleupen.Reference, error) {
		return s.client.SetMeasure(ctx, in.BillingUnit, schleupen.Measure{Code: in.Code, At: in.At})
	}, kind[measureChange]{Apply: func(tx *event.Tx, w *write[measureChange]) error {
		return storeUnit(tx, w.Op.SubjectID, true, func(unit *BillingUnit) { unit.Measure = &w.In.Measure })
	}})
	s.removeMeasure = register(s, "removeMeasure", func(ctx context.Context, in unitKey, _ keys) (schleupen.Reference, error) {
		return s.client.RemoveMeasure(ctx, in.BillingUnit)
	}, kind[unitKey]{Apply: func(tx *event.Tx, w *write[unitKey]) error {
		return storeUnit(tx, w.Op.SubjectID, true, func(unit *BillingUnit) { unit.Measure = nil })
	}})
}
