package sim

import (
	"fmt"
	"time"
)

// The statuses of a session.
const (
	StatusInit      = "INIT"
	StatusReinit    = "REINIT"
	StatusExpired   = "EXPIRED"
	StatusApproved  = "APPROVED"
	StatusFailed    = "FAILED"
	StatusCharged   = "CHARGED"
	StatusReversed  = "REVERSED"
	StatusRecharged = "RECHARGED"
)

// The types of a transaction.
const (
	TypeBooking        = "BOOKING"
	TypeReversal       = "REVERSAL"
	TypeBackpay        = "BACKPAY"
	TypeExternal       = "EXTERNAL"
	TypeRefund         = "REFUND"
	TypeRefundReversal = "REFUNDREVERSAL"
)

// Customer is a payer. Account and Address are zero until they are set.
type Customer struct {
	ID                   string
	Account              BankAccount
	Address              Address
	Email, Phone, Mobile string
	FreeParams           map[string]string
}

// BankAccount needs an IBAN, or else BankCode and AccountNumber.
type BankAccount struct {
	IBAN, BIC                        string
	Country, BankCode, AccountNumber string

	Holder                                              string
	HolderAddress, HolderZip, HolderCity, HolderCountry string
}

// Address is a customer's name and postal address.
type Address struct {
	Company, FirstName, Surname string
	Street, Zip, City, Country  string
}

// Session is a debit. Amounts are in cents.
type Session struct {
	ID, CustomerID       string
	Status, StatusDetail string
	Amount               int64
	Currency             string
	Title, PayText, IP   string
	FreeParams           map[string]string
	Created              time.Time
	// Returned dates the return and the repayment of a seed. The default is Created.
	Returned time.Time

	ProjectCampaign, WebmasterAccount, WebmasterCampaign string
	MandateRef, MandateSignDate, MandateRecur            string

	// The simulator fills in the rest.

	OpenAmount int64
	// Expire is when the time for approval ends or, once approved, when that was.
	Expire        time.Time
	PayDate       time.Time
	PayRecurState string
	// Debited is the account that the customer had at approval.
	Debited      BankAccount
	Transactions []Transaction

	latin1 bool // the character set of its notifications
}

// Transaction is a movement of money, in cents.
type Transaction struct {
	ID, SessionID string
	Type          string
	Amount        int64
	Date          time.Time
	Description   string
}

// Environment is the data of one mode. Its exported methods are safe for
// concurrent use, and return when their notifications have been answered.
type Environment struct {
	sim  *Simulator
	test bool
	data
}

type data struct {
	customers    map[string]*customer
	sessions     map[string]*Session
	transactions map[string]Transaction
	// overwritten holds the ids of sessions that are gone, and stay taken.
	overwritten map[string]bool
	barred      map[string]bool // by IBAN
	// usedMandates holds the references under which a debit was approved.
	usedMandates map[string]bool
}

type customer struct {
	Customer
	sessions []*Session // oldest first
}

func newData() data {
	return data{
		customers:    map[string]*customer{},
		sessions:     map[string]*Session{},
		transactions: map[string]Transaction{},
		overwritten:  map[string]bool{},
		barred:       map[string]bool{},
		usedMandates: map[string]bool{},
	}
}

func (e *Environment) newID(prefix string) string {
	e.sim.serial++
	return fmt.Sprintf("%s%010d", prefix, e.sim.serial)
}

func (e *Environment) withCustomer(id string, do func(*customer) *refusal) action {
	return func() *refusal {
		if found, ok := e.customers[id]; ok {
			return do(found)
		}
		return refuse(codeBadID, "there is no customer %q", id)
	}
}

func (e *Environment) withSession(id string, do func(*Session) *refusal) action {
	return func() *refusal {
		if found, ok := e.sessions[id]; ok {
			return do(found)
		}
		return refuse(codeBadID, "there is no session %q", id)
	}
}
