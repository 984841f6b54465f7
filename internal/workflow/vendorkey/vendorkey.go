// Package vendorkey links persons to their keys at the vendors. It is above the domains,
// since a new link makes them import what the vendor has under that key.
package vendorkey

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

const maxCustomerID = 100

var (
	msgNoKeys = value.NewMessage("vendorKey.noKeys",
		"{0} has no key for a person. Link its contracts or claims.", "{0} hat keinen Schlüssel für Personen. Bitte die Verträge oder Forderungen verknüpfen.")
	msgPIN      = value.NewMessage("vendorKey.pin", "A PIN is a positive whole number.", "Eine PIN ist eine positive ganze Zahl.")
	msgHasOther = value.NewMessage("vendorKey.hasOther",
		"This person has another key at {0}. Unlink it first.", "Diese Person hat bei {0} einen anderen Schlüssel. Bitte die Verknüpfung zuerst lösen.")
	msgHasNone  = value.NewMessage("vendorKey.hasNone", "This person has no key at {0}.", "Diese Person hat bei {0} keinen Schlüssel.")
	msgUnderWay = value.NewMessage("vendorKey.underWay",
		"A write for this person to {0} has not ended yet.", "Ein Schreibvorgang für diese Person bei {0} ist noch nicht beendet.")
)

// LinkInput is a key that a vendor has for a person.
type LinkInput struct {
	PersonID value.ID
	Vendor   value.Vendor
	Key      string
}

// UnlinkInput names a key that is not the person's.
type UnlinkInput struct {
	PersonID value.ID
	Vendor   value.Vendor
}

// Parse validates a key, and returns it in its stored form.
func Parse(check value.Check, field string, vendor value.Vendor, typed string) string {
	key := strings.TrimSpace(typed)
	switch vendor {
	case value.Schleupen:
		pin, err := strconv.ParseInt(key, 10, 64)
		check.That(err == nil && pin > 0, field, msgPIN)
		return strconv.FormatInt(pin, 10)
	case value.Creditreform:
		credit.CheckIdentificationNumber(check, field, key)
	case value.Micropayment:
		check.Text(field, key, maxCustomerID)
	default:
		check.Fail(value.Invalid, "vendor", msgNoKeys, vendor.Name())
	}
	return key
}

// ImportLinked makes a running gateway import what the vendors have under new
// links. Call it in the transaction that stores them.
func ImportLinked(tx *event.Tx, links ...person.Link) error {
	byVendor := map[value.Vendor][]person.Link{}
	for _, link := range links {
		byVendor[link.Vendor] = append(byVendor[link.Vendor], link)
	}
	if err := debit.Linked(tx, byVendor[value.Micropayment]...); err != nil {
		return err
	}
	return credit.Linked(tx, byVendor[value.Creditreform]...)
}

// RemoveImported removes the imported data that the links' persons can see. Call it in the
// transaction that removes the links. A debit stays if staff have acted on its debt: if
// it were imported again, it could be collected twice.
func RemoveImported(tx *event.Tx, links ...*person.Link) error {
	for _, link := range links {
		if link.Vendor != value.Micropayment {
			continue
		}
		actedOn, err := ledger.DebitsActedOn(tx, link.PersonID)
		if err != nil {
			return err
		}
		if err := debit.Unlinked(tx, link.PersonID, actedOn); err != nil {
			return err
		}
	}
	return nil
}

// Link gives a person a key. If they have that key already, it only imports the vendor's data again.
func Link(ctx context.Context, engine *operation.Engine, caller auth.Caller, in LinkInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "linkVendorKey", Key: key, Input: in}
	return changeKey(ctx, engine, request, in.PersonID, in.Vendor, func(tx *event.Tx, held string) error {
		check := value.NewCheck()
		link := person.Link{Vendor: in.Vendor, Key: Parse(check, "key", in.Vendor, in.Key), PersonID: in.PersonID}
		if err := check.Err(); err != nil {
			return err
		}
		if held != "" && held != link.Key {
			return value.Refuse(value.Conflict, "personId", msgHasOther, in.Vendor.Name())
		}
		if added, err := person.AddLink(tx, link); err != nil || !added && held == "" {
			return cmp.Or(err, person.KeyTaken("key"))
		}
		return ImportLinked(tx, link)
	})
}

// Unlink undoes Link.
func Unlink(ctx context.Context, engine *operation.Engine, caller auth.Caller, in UnlinkInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "unlinkVendorKey", Key: key, Input: in}
	return changeKey(ctx, engine, request, in.PersonID, in.Vendor, func(tx *event.Tx, held string) error {
		if held == "" {
			return value.Refuse(value.Conflict, "vendor", msgHasNone, in.Vendor.Name())
		}
		if err := person.RemoveLink(tx, in.PersonID, in.Vendor); err != nil {
			return err
		}
		return RemoveImported(tx, &person.Link{Vendor: in.Vendor, Key: held, PersonID: in.PersonID})
	})
}

// changeKey records a mutation of a person's key at a vendor. store gets the current key, or "".
func changeKey(ctx context.Context, engine *operation.Engine, request operation.Request, id value.ID, vendor value.Vendor, store func(tx *event.Tx, held string) error) (*operation.Operation, error) {
	if err := request.Caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	return engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		plan := operation.Plan{PersonID: id, SubjectID: id, StaffOnly: true}
		if _, err := person.Named(tx, request.Caller, id, "personId"); err != nil {
			return plan, err
		}
		// A write looks its key up when it is sent, and would reach someone else's record.
		writes, err := operation.UnderWay(tx, []value.ID{id})
		if err != nil || slices.ContainsFunc(writes[id], func(op *operation.Operation) bool { return *op.Vendor == vendor }) {
			return plan, cmp.Or[error](err, value.Refuse(value.Conflict, "vendor", msgUnderWay, vendor.Name()))
		}
		held, err := person.KeyAt(tx, id, vendor)
		if err != nil {
			return plan, err
		}
		if err := store(tx, held); err != nil {
			return plan, err
		}
		tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: id, PersonID: id, StaffOnly: true})
		// This updates the person's timestamp, so that an import of older data does not overwrite the keys.
		return plan, person.Confirm(tx, id)
	})
}
