package sim

import "time"

// In the simulator's state, days are text such as 2026-12-31, and decimals are
// text with a point.

// Person is a customer or another party.
type Person struct {
	PIN int64
	Identity
	// Clerk is the code, e-mail address or id by which one was named.
	Clerk            string
	MarketingConsent *bool
	Addresses        []Address
	Contacts         []Contact
	BankAccounts     []BankAccount
}

// Identity is a person's basic data.
type Identity struct {
	Kind                   string // N for a natural person, J for a legal one
	Name, Name2, FirstName string
	Addition1, Addition2   string
	Salutation, Title      string
	BirthDate              string
}

// Address is a postal address.
type Address struct {
	ID                                              int64
	Postcode, City, District                        string
	Street                                          string
	HouseNumber, HouseNumberSuffix, HouseNumberPart string
	POBox, Country, Kind                            string
}

// Contact is a phone number or e-mail address.
type Contact struct {
	ID                     int64
	Kind, Number, AreaCode string
}

// BankAccount is an account of a person, or its assignment to a billing unit.
type BankAccount struct {
	IBAN, BankName, BankCode, AccountNumber, BIC, Holder string
	ValidFrom, ValidUntil                                string
	Direction, Purpose                                   string
}

// Contract is a supply contract.
type Contract struct {
	Number, Division              string
	PIN, BillingUnit, SupplyPoint int64
	MeterNumber                   string
	Start, End                    string
	// EndReason is the Transaktionsgrund of its termination.
	EndReason string
	// Tariff and Instalment, with their first days, are the latest that were set.
	Tariff, TariffFrom         string
	Instalment, InstalmentFrom string
}

// BillingUnit gathers the contracts that share an invoice.
type BillingUnit struct {
	ID, PIN int64
	// Recipient is the PIN of whoever gets the invoices instead, or 0.
	Recipient int64
	// InvoiceAddress is the id of an address, or 0.
	InvoiceAddress int64
	BankAccounts   []BankAccount
	Note, Measure  string
}

// SupplyPoint is a place that is supplied.
type SupplyPoint struct {
	ID                  int64
	Owner, OwnerAddress int64
}

// Meter is a device with one or more registers.
type Meter struct {
	Number, Division string
	// Registers may be left empty: the meter then takes readings for any register.
	Registers []Register
	Readings  []Reading
}

// Register is one counter of a meter.
type Register struct{ Number, OBIS, Kind string }

// Reading is an imported value.
type Reading struct {
	Register Register
	At       time.Time
	Value    string
	// Reason is its Ablesegrund.
	Reason string
}

// Booking is an item on a customer's account.
type Booking struct {
	ID                        int64
	Blocked                   bool
	BlockedUntil, BlockReason string
}
