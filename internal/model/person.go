package model

import (
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of person.graphqls.
type (
	Person                 = person.Person
	PersonFilter           = person.Filter
	PersonOrder            = person.Order
	Verification           = person.Verification
	PersonKind             = person.Kind
	Address                = person.Address
	BankAccount            = person.BankAccount
	Mandate                = person.Mandate
	VendorLink             = person.Link
	CreatePersonInput      = person.CreateInput
	AddressInput           = person.AddressInput
	ChangeAddressInput     = person.ChangeAddressInput
	BankAccountInput       = person.BankAccountInput
	MandateInput           = person.MandateInput
	ChangeBankAccountInput = person.ChangeBankAccountInput
	MarketingConsent       = person.Consent
	Clerk                  = person.Clerk
	ClerkInput             = person.Clerk
	Contact                = person.Contact
	ContactKind            = person.ContactKind
	UpdatePersonInput      = person.UpdateInput
	SetPersonClerkInput    = person.SetClerkInput
	AddContactInput        = person.AddContactInput
	UpdateContactInput     = person.UpdateContactInput
	RemoveContactInput     = person.RemoveContactInput
	AddAddressInput        = person.AddAddressInput
	AddBankAccountInput    = person.AddBankAccountInput
	EndBankAccountInput    = person.EndBankAccountInput
	PersonConnection       = value.Connection[*person.Person]
	PersonEdge             = value.Edge[*person.Person]
	PersonPayload          struct{ Outcome }
)
