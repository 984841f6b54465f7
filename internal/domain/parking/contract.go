package parking

import (
	"context"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Contract is a parking contract. Access is checked when one is loaded, so the methods that take one do not check again.
type Contract struct{ *contract.Record }

// key returns the cache key. It has no number if the contract is gone, because entervo may have reused the number.
func (c *Contract) key() key {
	if isGone(c.Record) {
		return key{id: c.ID}
	}
	return c.lastKey()
}

// lastKey is key with the number even of a contract that was found missing, to check whether it has returned.
func (c *Contract) lastKey() key {
	number, _ := strconv.Atoi(value.OrZero(c.Number))
	return key{c.ID, number}
}

// Order sorts contracts by their numbers.
func (c *Contract) Order() int { return c.lastKey().number }

// Details is entervo's data on a contract, without its full bank and card numbers.
type Details struct {
	SecondLine        *string      `json:"secondLine"`
	Reference         *string      `json:"reference"`
	Address           Address      `json:"address"`
	Email             *string      `json:"email"`
	Phone             *string      `json:"phone"`
	PaymentType       *int         `json:"paymentType"`
	MaskedIBAN        *string      `json:"maskedIban"`
	MandateReference  *string      `json:"mandateReference"`
	FlatFee           *value.Money `json:"flatFee"`
	MaxPresent        *int         `json:"maxPresent"`
	Present           *int         `json:"present"`
	Blocked           bool         `json:"blocked"`
	MarkedForDeletion bool         `json:"markedForDeletion"`
	InvoiceGroup      *int         `json:"invoiceGroup"`
	Memo              *string      `json:"memo"`
}

// Address is where entervo sends a contract's invoices.
type Address struct {
	Street      string `json:"street"`
	HouseNumber string `json:"houseNumber"`
	PostalCode  string `json:"postalCode"`
	City        string `json:"city"`
	Country     string `json:"country"`
}

// Line is the line above the postal code.
func (a Address) Line() string { return strings.TrimSpace(a.Street + " " + a.HouseNumber) }

// PaymentMethod is how a contract pays.
type PaymentMethod string

var paymentMethods = enumNames[entervo.PaymentType, PaymentMethod]{
	entervo.PaymentCash: "CASH", entervo.PaymentTransfer: "TRANSFER", entervo.PaymentDirectDebit: "DIRECT_DEBIT",
	entervo.PaymentCreditCard: "CREDIT_CARD", entervo.PaymentSEPACore: "SEPA_CORE", entervo.PaymentSEPACOR1: "SEPA_COR1",
	entervo.PaymentSEPAB2B: "SEPA_B2B",
}

func debitsAnAccount(method entervo.PaymentType) bool {
	return method == entervo.PaymentDirectDebit || entervo.PaymentSEPACore <= method && method <= entervo.PaymentSEPAB2B
}

// PaymentMethod returns the name of the payment type, or nil if entervo gives none.
func (d *Details) PaymentMethod() *PaymentMethod {
	if d.PaymentType == nil {
		return nil
	}
	return new(paymentMethods.of(entervo.PaymentType(*d.PaymentType)))
}

// CollectedByEntervo reports whether entervo itself debits an account or charges a card.
func (d *Details) CollectedByEntervo() bool {
	method := entervo.PaymentType(value.OrZero(d.PaymentType))
	return debitsAnAccount(method) || method == entervo.PaymentCreditCard
}

// Details returns the cache reference to a contract's details, which are nil if entervo has no such contract.
func (s *Service) Details(c *Contract) cache.Ref[key, *Details] { return s.details.Ref(c.key()) }

func (s *Service) fetchDetails(ctx context.Context, k key) (*Details, error) {
	detail, err := s.client.GetContractDetail(ctx, k.number)
	if err != nil {
		return nil, err
	}
	return s.detailsOf(detail), nil
}

func (s *Service) detailsOf(d *entervo.ContractDetail) *Details {
	payment := paymentOf(d)
	details := &Details{
		SecondLine: value.OrNil(d.Person.Surname), Reference: value.OrNil(d.Number),
		Address: Address{d.Address.Street, d.Address.HouseNumber, d.Address.Postcode, d.Address.Town, d.Address.Country},
		Email:   value.OrNil(d.Person.Email1), Phone: value.OrNil(d.Person.Phone1),
		PaymentType: (*int)(payment.Type), MaskedIBAN: value.OrNil(value.MaskIBAN(payment.BankAccount.IBAN)),
		MandateReference: value.OrNil(payment.BankAccount.MandateReference), FlatFee: s.money(d.Terms.FlatFee),
		Present: d.Present, Blocked: d.Status.Blocked(), MarkedForDeletion: d.MarkedForDeletion,
		InvoiceGroup: d.InvoiceGroup, Memo: value.OrNil(d.Memo),
	}
	if value.OrZero(d.Counting) != entervo.CountingOff {
		details.MaxPresent = d.Counting
	}
	return details
}

// paymentOf returns the payment method in use, which is the first.
func paymentOf(d *entervo.ContractDetail) entervo.Payment {
	if len(d.Payments) == 0 {
		return entervo.Payment{}
	}
	return d.Payments[0]
}
