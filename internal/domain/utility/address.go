package utility

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgOtherRecipient = value.NewMessage("utility.otherRecipient", "Someone else gets this billing unit's invoices.", "Die Rechnungen dieser Rechnungseinheit erhält jemand anderes.")

var msgAddressTooLong = value.NewMessage("utility.addressUnfit",
	"This address does not fit Schleupen's fields. Add a shorter form of it.", "Diese Anschrift passt nicht in Schleupens Felder. Bitte eine Kurzform anlegen.")

// vehicleCodes are the country codes that Schleupen uses, where they differ from ISO 3166.
var vehicleCodes = map[string]string{
	"AT": "A", "BE": "B", "DE": "D", "EE": "EST", "ES": "E", "FI": "FIN", "FR": "F", "HU": "H", "IE": "IRL", "IT": "I",
	"LI": "FL", "LU": "L", "MT": "M", "NO": "N", "PT": "P", "SE": "S", "SI": "SLO", "US": "USA",
}

// CountryOfVehicleCode returns the ISO 3166 code for one of Schleupen's that differs from it, or else "".
func CountryOfVehicleCode(code string) string {
	for country, vehicleCode := range vehicleCodes {
		if vehicleCode == code {
			return country
		}
	}
	return ""
}

func addressOf(a person.AddressInput) schleupen.Address {
	if a.Street != nil && a.HouseNumber == nil {
		a.HouseNumber = new(noHouseNumber)
	}
	return schleupen.Address{
		Postcode: cut(a.PostalCode, schleupen.MaxPostcode), City: cut(a.City, schleupen.MaxCity), District: cut(value.OrZero(a.District), schleupen.MaxDistrict),
		Street: cut(value.OrZero(a.Street), schleupen.MaxStreet), HouseNumber: cut(value.OrZero(a.HouseNumber), schleupen.MaxShortHouseNumber),
		POBox: cut(value.OrZero(a.POBox), schleupen.MaxPOBox), Country: cmp.Or(vehicleCodes[a.Country], a.Country),
	}
}

type addressChange struct {
	AddressID value.ID            `json:"addressId"`
	Address   person.AddressInput `json:"address"`
	KindCode  string              `json:"kindCode,omitzero"`
	Unit      *unitRef            `json:"billingUnit,omitzero"`
	ByStaff   bool                `json:"byStaff,omitzero"`
}

// invoicedTo matches the billing units whose invoices a person gets.
func invoicedTo(id value.ID) db.Cond {
	return db.Where("recipient_id = ? OR (person_id = ? AND recipient_name IS NULL)", id, id)
}

// moveSteps sends a new main address to every unit whose invoices the person gets, unless staff chose its address.
func (s *Service) moveSteps(tx *event.Tx, check value.Check, p *person.Person, moved person.AddressChanged) ([]operation.Step, error) {
	checkPersonAddress(check, moved.Address)
	// Schleupen adds it as a further address and does not return its id, so forget the old id.
	if err := cmp.Or(SetKey(tx, moved.ID, ""), s.recordMissed(tx, p.ID, moved)); err != nil {
		return nil, err
	}
	change := addressChange{AddressID: moved.ID, Address: moved.Address}
	units, err := billingUnits.All(tx, invoicedTo(p.ID), db.Asc("number"))
	if err != nil {
		return nil, err
	}
	var steps []operation.Step
	for _, unit := range units {
		if err := s.applyUnfinished(tx, unit); err != nil {
			return nil, err
		}
		if !unit.invoiceAddress.ByStaff {
			steps = append(steps, s.invoiceAddressStep(p.ID, unit, change))
		} else if err := reportKeptAddress(tx, p.ID, unit, moved); err != nil {
			return nil, err
		}
	}
	if len(steps) == 0 {
		return asSteps(s.addAddress.Step(change)), nil // Schleupen only adds it.
	}
	return steps, nil
}

// reportKeptAddress lets staff decide whether a new main address replaces the invoice address that they chose.
func reportKeptAddress(tx *event.Tx, personID value.ID, unit *BillingUnit, moved person.AddressChanged) error {
	manual := person.ManualChange{Vendor: value.Schleupen, PersonID: personID, SubjectID: unit.ID, Topic: addressTopic}
	return manual.Open(tx, append(person.Describe(moved), task.Because(msgAskStaffAddress)...)...)
}

func (s *Service) invoiceAddressStep(personID value.ID, unit *BillingUnit, change addressChange) operation.Step {
	change.Unit = unit.ref()
	step := s.addAddress.Step(change)
	step.SubjectID, step.Lane = unit.ID, personID
	return step
}

// SetInvoiceAddressInput sends one billing unit's invoices to one of its holder's addresses.
type SetInvoiceAddressInput struct{ BillingUnitID, AddressID value.ID }

// SetInvoiceAddress changes an invoice address in Schleupen.
func (s *Service) SetInvoiceAddress(ctx context.Context, caller auth.Caller, in SetInvoiceAddressInput, key string) (*operation.Operation, error) {
	return changeUnit(ctx, s, mutation{"setInvoiceAddress", key, caller, false}, in, in.BillingUnitID, func(tx *event.Tx, check value.Check, unit *BillingUnit) (step operation.Step, err error) {
		address, err := person.NamedAddress(tx, caller, in.AddressID, "addressId")
		if err != nil {
			return step, err
		}
		if address.PersonID != unit.PersonID {
			return step, value.Missing("addressId")
		}
		if unit.InvoiceRecipientName != nil {
			check.Fail(value.Conflict, "billingUnitId", msgOtherRecipient)
		}
		limitCheck := value.NewCheck()
		checkPersonAddress(limitCheck, address.AddressInput)
		check.That(limitCheck.Err() == nil, "addressId", msgAddressTooLong)
		return s.addAddress.Step(addressChange{AddressID: address.ID, Address: address.AddressInput, Unit: unit.ref(), ByStaff: caller.IsStaff()}), nil
	})
}

func (s *Service) registerAddresses() {
	s.addAddress = operation.Register(s.engine, &operation.Kind[addressChange, writeResult]{
		Name:   "schleupen.addAddress",
		Vendor: value.Schleupen,
		Prepare: func(ctx context.Context, w *operation.Write[addressChange, writeResult]) error {
			return cmp.Or(withPIN[addressChange](s, nil)(ctx, w), checkStillRecipient(s.db.Read(ctx), w))
		},
		Send: func(ctx context.Context, w *operation.Write[addressChange, writeResult]) (operation.Verdict, error) {
			address := schleupen.NewAddress{Address: personAddressOf(w.In.Address), BillingUnit: value.OrZero(w.In.Unit).Number}
			address.Kind = w.In.KindCode
			return w.Out.record(s.client.AddAddress(ctx, w.Out.Keys.PIN, address))
		},
		Follow: followStatus[addressChange](s),
		// Schleupen does not add an address that the person has.
		Repeatable: true,
		Apply: func(tx *event.Tx, w *operation.Write[addressChange, writeResult]) error {
			if err := person.Confirm(tx, w.In.AddressID); err != nil || w.In.Unit == nil {
				return err
			}
			return storeUnit(tx, w.In.Unit.ID, false, func(unit *BillingUnit) {
				address := &w.In.Address
				// The holder sees the unit, and must not learn another customer's new address.
				if w.Op.PersonID != unit.PersonID {
					address = nil
				}
				if unit.setInvoiceAddress(address, w.Op.Sequence); unit.invoiceAddress.Sequence == w.Op.Sequence {
					unit.invoiceAddress.ByStaff = w.In.ByStaff
				}
			})
		},
	})
}

// checkStillRecipient refuses a delayed address change if the unit's invoices have since been given to someone else.
func checkStillRecipient(r db.Reader, w *operation.Write[addressChange, writeResult]) error {
	if w.In.Unit == nil {
		return nil
	}
	unit, err := billingUnits.Find(r, db.Eq("id", w.In.Unit.ID), invoicedTo(w.Op.PersonID))
	if unit == nil && err == nil {
		return value.Refuse(value.Conflict, "", msgOtherRecipient)
	}
	return err
}
