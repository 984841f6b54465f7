package utility

import (
	"context"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgEither    = value.NewMessage("utility.either", "Give exactly one of {0} and {1}.", "Bitte genau eines von {0} und {1} angeben.")
	msgOnlyIfNew = value.NewMessage("utility.onlyIfNew", "This goes only with a new recipient.", "Das geht nur mit einem neuen Empfänger.")
)

// Recipient is someone whom Schleupen is to create, and send invoices to.
type Recipient struct {
	person.Identity
	Address person.AddressInput `json:"address"`
}

// String returns the name and the address, for a task.
func (r *Recipient) String() string { return r.DisplayName() + ", " + r.Address.String() }

func (r *Recipient) checked(check value.Check, today value.Date) *Recipient {
	checked := &Recipient{r.Checked(check, today), r.Address.Checked(check.At("address"))}
	// Only Schleupen holds a recipient, so its limits block no other vendor.
	checkName(check, &checked.Name, checked.FirstName, checked.NameDetails)
	checkAddress(check.At("address"), checked.Address, schleupen.MaxShortHouseNumber)
	return checked
}

// SetInvoiceRecipientInput names one of the gateway's persons, or a new recipient.
type SetInvoiceRecipientInput struct {
	BillingUnitID value.ID
	PersonID      *value.ID
	NewRecipient  *Recipient
	RecipientDetails
}

// RecipientDetails is the part of a new recipient that only staff may give.
type RecipientDetails struct {
	ClerkCode        *string `json:"clerkCode,omitzero"`
	MarketingConsent *bool   `json:"marketingConsent,omitzero"`
}

type recipientChange struct {
	unitKey
	PersonID value.ID   `json:"personId,omitzero"`
	PIN      int64      `json:"pin,omitzero"`
	Name     string     `json:"name"`
	New      *Recipient `json:"new,omitzero"`
	RecipientDetails
}

// SetInvoiceRecipient changes who gets a billing unit's invoices. Its holder takes them back by naming themselves.
func (s *Service) SetInvoiceRecipient(ctx context.Context, caller auth.Caller, in SetInvoiceRecipientInput, key string) (*operation.Operation, error) {
	m := mutation{"setInvoiceRecipient", key, caller, in.RecipientDetails != RecipientDetails{}}
	return changeUnit(ctx, s, m, in, in.BillingUnitID, func(tx *event.Tx, check value.Check, unit *BillingUnit) (step operation.Step, err error) {
		change := recipientChange{unitKey: unitKey{unit.number}, RecipientDetails: in.RecipientDetails}
		switch {
		case (in.PersonID == nil) == (in.NewRecipient == nil):
			check.Fail(value.Invalid, "personId", msgEither, "personId", "newRecipient")
		case in.NewRecipient != nil:
			change.New = in.NewRecipient.checked(check.At("newRecipient"), s.Today())
			change.Name = change.New.DisplayName()
			check.OptionalText("clerkCode", in.ClerkCode, schleupen.MaxClerkCode)
		default:
			var recipient *person.Person
			if recipient, err = person.Named(tx, caller, *in.PersonID, "personId"); err != nil {
				return step, err
			}
			check.That(in.ClerkCode == nil, "clerkCode", msgOnlyIfNew)
			check.That(in.MarketingConsent == nil, "marketingConsent", msgOnlyIfNew)
			change.PersonID, change.Name = recipient.ID, recipient.DisplayName()
			change.PIN, err = requirePIN(tx, check, "personId", recipient.ID)
		}
		return s.setRecipient.Step(change), err
	})
}

func (s *Service) registerRecipients() {
	s.setRecipient = operation.Register(s.engine, &operation.Kind[recipientChange, writeResult]{
		Name:   "schleupen.setInvoiceRecipient",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[recipientChange, writeResult]) (operation.Verdict, error) {
			recipient := schleupen.InvoiceRecipient{PIN: w.In.PIN, ClerkCode: value.OrZero(w.In.ClerkCode), MarketingConsent: w.In.MarketingConsent}
			if w.In.New != nil {
				recipient.Person, recipient.Address = personOf(w.In.New.Identity), new(addressOf(w.In.New.Address))
			}
			return w.Out.record(s.client.SetInvoiceRecipient(ctx, w.In.BillingUnit, recipient))
		},
		Follow: followStatus[recipientChange](s),
		Apply: func(tx *event.Tx, w *operation.Write[recipientChange, writeResult]) error {
			return storeUnit(tx, w.Op.SubjectID, false, func(unit *BillingUnit) {
				unit.recipientID, unit.InvoiceRecipientName = w.In.PersonID, &w.In.Name
				if w.In.PersonID == unit.PersonID {
					unit.recipientID, unit.InvoiceRecipientName = "", nil
				}
				// Schleupen does not say which address of a known person it picks.
				var address *person.AddressInput
				if w.In.New != nil {
					address = &w.In.New.Address
				}
				unit.setInvoiceAddress(address, w.Op.Sequence)
			})
		},
	})
}
