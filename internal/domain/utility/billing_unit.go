package utility

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// BillingUnitPrefix marks billing units' ids.
const BillingUnitPrefix value.Prefix = "unt"

// BillingUnit is a group of contracts that share an invoice.
type BillingUnit struct {
	ID       value.ID
	PersonID value.ID
	// InvoiceRecipientName is nil where the holder gets the invoices.
	InvoiceRecipientName *string
	Note                 *string
	Measure              *Measure
	// ConfirmedAt is when Schleupen last confirmed a change to it.
	ConfirmedAt *time.Time

	number int64
	// recipientID is the other recipient, if they are one of the gateway's persons.
	recipientID    value.ID
	invoiceAddress struct {
		Address *person.AddressInput `json:"address,omitzero"`
		// Sequence is that of the operation that set it.
		Sequence int64 `json:"sequence,omitzero"`
		// ByStaff is set where staff chose it for this unit.
		ByStaff bool `json:"byStaff,omitzero"`
	}
	assignments assignments
}

// IsNode marks BillingUnit as a value.Node.
func (*BillingUnit) IsNode() {}

// Number is Schleupen's id.
func (u *BillingUnit) Number() string { return strconv.FormatInt(u.number, 10) }

// InvoiceAddress returns the last address that Schleupen confirmed, or nil.
func (u *BillingUnit) InvoiceAddress() *person.AddressInput { return u.invoiceAddress.Address }

func (u *BillingUnit) setInvoiceAddress(address *person.AddressInput, sequence int64) {
	if sequence > u.invoiceAddress.Sequence {
		u.invoiceAddress.Address, u.invoiceAddress.Sequence, u.invoiceAddress.ByStaff = address, sequence, false
	}
}

var billingUnits = db.NewTable("billing_units", func(u *BillingUnit) []db.Column {
	return []db.Column{
		db.Col("id", &u.ID),
		db.Col("person_id", &u.PersonID),
		db.Col("number", &u.number),
		db.JSON("invoice_address", &u.invoiceAddress),
		db.Blank("recipient_id", &u.recipientID),
		db.Col("recipient_name", &u.InvoiceRecipientName),
		db.JSON("assignments", &u.assignments),
		db.Col("note", &u.Note),
		db.JSON("measure", &u.Measure),
		db.Col("confirmed_at", &u.ConfirmedAt),
	}
})

// unitRef holds a billing unit's id in the gateway and its number in Schleupen.
type unitRef struct {
	ID     value.ID `json:"id"`
	Number int64    `json:"number"`
}

func (u *BillingUnit) ref() *unitRef { return &unitRef{u.ID, u.number} }

// BillingUnits returns each person's billing units, by number.
func (s *Service) BillingUnits(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*BillingUnit], error) {
	return db.PagesBy(ctx, s.db, billingUnits, "person_id", persons, s.ifConfigured(caller.Owned("person_id")), db.Asc("number"), page)
}

// BillingUnitsByIDs returns those of the units that the caller may see.
func (s *Service) BillingUnitsByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*BillingUnit, error) {
	return db.ByKeys(s.db.Read(ctx), billingUnits, ids, s.ifConfigured(caller.Owned("person_id")))
}

// changeUnit records a mutation of one billing unit. It is sent in order with
// the holder's other writes, because those can change every unit.
func changeUnit[Input any](ctx context.Context, s *Service, m mutation, in Input, id value.ID, plan func(*event.Tx, value.Check, *BillingUnit) (operation.Step, error)) (*operation.Operation, error) {
	return submit(ctx, s, m, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		unit, err := findForInput(tx, billingUnits, id, m.caller.Owned("person_id"), "billingUnitId")
		if err != nil {
			return operation.Plan{}, err
		}
		step, err := plan(tx, check, unit)
		step.Lane = cmp.Or(step.Lane, unit.PersonID)
		return planOf(unit.PersonID, unit.ID, step), err
	})
}

// storeUnit stores what Schleupen has confirmed about a billing unit.
func storeUnit(tx *event.Tx, id value.ID, staffOnly bool, change func(*BillingUnit)) error {
	unit, err := billingUnits.Get(tx, id)
	if err != nil {
		return err
	}
	change(unit)
	unit.ConfirmedAt = &tx.Now
	if err := billingUnits.Update(tx.Tx, unit); err != nil {
		return err
	}
	return emitChanged(tx, "billing_unit_id", id, staffOnly)
}
