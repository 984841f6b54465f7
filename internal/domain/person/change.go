package person

import "github.com/stadttor/stadttor/internal/platform/value"

// Change is something that happens to a person. A Mirror switches on its type.
type Change interface{ isChange() }

// Created is a new person, with their first address. For a sign-up, the vendors' mirrors get
// it only after staff have verified the person.
type Created struct{ Address AddressInput }

// AddressChanged is a new main address. The input has it in its field address.
type AddressChanged struct {
	ID      value.ID
	Address AddressInput
	// Previous is nil where the person had none.
	Previous *AddressInput
}

// AddressAdded is a further address. The input has it in its field address.
type AddressAdded struct {
	Address *Address
	// KindCode is Schleupen's code for what it is for, or "".
	KindCode string
}

// Updated is a change to a person's name, date of birth or clerk.
type Updated struct {
	Patch    Patch
	Previous Identity
}

// ContactSaved is a new or changed contact.
type ContactSaved struct {
	Contact *Contact
	// Previous is its value before, or "" for a new contact.
	Previous   string
	ByCustomer bool
}

// ContactRemoved is a contact that no longer exists.
type ContactRemoved struct {
	Contact    *Contact
	ByCustomer bool
}

// BankAccountAdded is a further account, which pays nothing yet. The input has
// it in its field bankAccount.
type BankAccountAdded struct{ Account *BankAccount }

// BankAccountEnded is an account that has been given a last day.
type BankAccountEnded struct {
	Account *BankAccount
	// Mandate is the one that has ended with it, or nil.
	Mandate *Mandate
}

// BankAccountChanged is the account, with its mandate, that the person pays from
// as of now. The input has it in its fields bankAccount and mandate.
type BankAccountChanged struct {
	Account *BankAccount
	// Replaced are the person's other accounts that had a mandate, as they were before.
	Replaced []*BankAccount
}

// MandateRecorded is an account's new mandate. The person's other accounts keep theirs.
type MandateRecorded struct {
	Account *BankAccount
	// Previous is the mandate that it supersedes, or nil.
	Previous *Mandate
	// Resumes is set where the account's last mandate was revoked, and no other account has one.
	Resumes bool
}

// MandateEnded is a revoked mandate. Its account stays, and may no longer be debited.
type MandateEnded struct {
	Account *BankAccount
	Mandate Mandate
}

// AccessChanged is a login that has gained or lost access to the person. No vendor's mirror gets it.
type AccessChanged struct{ Granted bool }

// SignUpDecided is staff's answer to a sign-up. No vendor's mirror gets it.
type SignUpDecided struct {
	Approved bool
	Note     *string
}

func (AccessChanged) isChange()      {}
func (SignUpDecided) isChange()      {}
func (Created) isChange()            {}
func (AddressChanged) isChange()     {}
func (AddressAdded) isChange()       {}
func (Updated) isChange()            {}
func (ContactSaved) isChange()       {}
func (ContactRemoved) isChange()     {}
func (BankAccountAdded) isChange()   {}
func (BankAccountEnded) isChange()   {}
func (BankAccountChanged) isChange() {}
func (MandateRecorded) isChange()    {}
func (MandateEnded) isChange()       {}
