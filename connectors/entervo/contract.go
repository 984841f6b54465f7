package entervo

import (
	"fmt"

	"github.com/beevik/etree"
)

// Contract is the short form of a contract.
type Contract struct {
	ID            int    `wire:"id,key"`
	CustomerID40  string `wire:"cstmrId40"`
	CustomerIDSAP string `wire:"cstmrIdSAP"`
	Name          string `wire:"name"`
	// ValidFrom can really be 1900-01-01.
	ValidFrom  Date `wire:"xValidFrom,keep"`
	ValidUntil Date `wire:"xValidUntil"`
	BranchID   *int `wire:"filialId"`
}

// ContractDetail is a contract with all fields. Payments holds bank and card numbers.
type ContractDetail struct {
	Contract `wire:"contract,key"`
	Terms    ContractTerms `wire:"contractAttributes"`
	// Number is a free text and not unique.
	Number          string    `wire:"contractno"`
	ContractID40    string    `wire:"cntrctId40"`
	ContractIDSAP   string    `wire:"cntrctIdSAP"`
	ProductID40     string    `wire:"productId40"`
	Person          Person    `wire:"person"`
	Address         Address   `wire:"stdAddr"`
	DeliveryPerson  Person    `wire:"deliveryPerson"`
	DeliveryAddress Address   `wire:"deliveryAddr"`
	Payments        []Payment `wire:"paymentInfo"`
	// Counting is how many consumers may be inside at once, or CountingOff.
	Counting *int `wire:"counting"`
	// Present is how many are inside.
	Present           *int     `wire:"present"`
	Status            Status   `wire:"status"`
	MarkedForDeletion bool     `wire:"delete"`
	Memo              string   `wire:"memo"`
	UserField1        string   `wire:"userfield1"`
	UserField2        string   `wire:"userfield2"`
	UserField3        string   `wire:"userfield3"`
	InvoiceGroup      *int     `wire:"invoicegroup"`
	Loyalty           *Loyalty `wire:"loyalty"`
	Pools             []Pool   `wire:"pooling>poolingDetail"`
}

// ContractTerms are a contract's discounts and fees.
type ContractTerms struct {
	AutoBlockDays *int          `wire:"autoBlockDays"`
	Prepayment    *Amount       `wire:"prePayment"`
	CashDiscount  *int          `wire:"discountCash"`
	Discount      *DiscountType `wire:"discount,in=0..3"`
	// DiscountValue is in a unit that depends on Discount.
	DiscountValue *int `wire:"discountValue,in=0..2147483647"`
	// InvoiceFee picks one of the system's three fees per invoice, or 0 for none.
	InvoiceFee          *int         `wire:"feeType,in=0..3"`
	FlatFee             *Amount      `wire:"flatFee"`
	VATType             VATType      `wire:"vat,in=A B C D E F Z"`
	FlatFeeChargedUntil Date         `wire:"flatFeeCalcUntil"`
	FlatFeeInterval     *FeeInterval `wire:"flatFeeType,in=0..3"`
	FlatFeeTiming       *FeeTiming   `wire:"flatFeeCalc,in=0..4"`
	FlatFeeFirst        *FeeShare    `wire:"flatFeeFirstMonth,in=0..2"`
	FlatFeeLast         *FeeShare    `wire:"flatFeeLastMonth,in=0..2"`
}

// Pool is a number of spaces that a contract's consumers share.
type Pool struct {
	Facility    *int `wire:"facility,in=0..2147483647"`
	CardProfile *int `wire:"extCardProfile,in=0..2147483647"`
	MaxPresent  *int `wire:"maxCounter,in=0..32767"`
	Present     *int `wire:"presentCounter,in=0..32767"`
	Overruns    *int `wire:"overruns,in=0..32767"`
	MaxAssigned *int `wire:"maxAssigned,in=0..32767"`
	Assigned    *int `wire:"currentlyAssigned,in=0..32767"`
	Type        *int `wire:"poolingType,in=0..32767"`
	Profile     *int `wire:"poolingProfile,in=0..2147483647"`
}

// ContractInput holds the fields of a contract to set. The rest are not sent.
type ContractInput struct {
	CustomerID40  *string `wire:"contract>cstmrId40,max=20"`
	CustomerIDSAP *string `wire:"contract>cstmrIdSAP,max=50"`
	// Name and Person.FirstName are the same value at entervo. Set either, and both are sent.
	Name              *string        `wire:"contract>name,max=33"`
	ValidFrom         Date           `wire:"contract>xValidFrom"`
	ValidUntil        Date           `wire:"contract>xValidUntil"`
	BranchID          *int           `wire:"contract>filialId"`
	Terms             ContractTerms  `wire:"contractAttributes"`
	Number            *string        `wire:"contractno"`
	ContractID40      *string        `wire:"cntrctId40,max=20"`
	ContractIDSAP     *string        `wire:"cntrctIdSAP,max=50"`
	ProductID40       *string        `wire:"productId40,max=20"`
	Person            PersonInput    `wire:"person"`
	Address           AddressInput   `wire:"stdAddr"`
	DeliveryPerson    PersonInput    `wire:"deliveryPerson"`
	DeliveryAddress   AddressInput   `wire:"deliveryAddr"`
	Payments          []PaymentInput `wire:"paymentInfo"`
	Counting          *int           `wire:"counting,in=1..9999"`
	Status            *Status        `wire:"status,in=0 2"`
	MarkedForDeletion *bool          `wire:"delete"`
	Memo              *string        `wire:"memo,max=51"`
	UserField1        *string        `wire:"userfield1,max=128"`
	UserField2        *string        `wire:"userfield2,max=128"`
	UserField3        *string        `wire:"userfield3,max=128"`
	InvoiceGroup      *int           `wire:"invoicegroup"`
	Loyalty           *Loyalty       `wire:"loyalty"`
	Pools             []Pool         `wire:"pooling>poolingDetail"`
}

// NewContract is a contract to create. It needs a name, both dates, a street, a
// town and a postcode, or entervo would take its template's dummy values.
type NewContract struct {
	// ID asks for a certain id. With 0, entervo picks one.
	ID int
	ContractInput
}

type contractKey struct {
	ID int `wire:"contract>id,in=2..99999"`
}

func (e encoder) contract(detail *etree.Element, id int, input ContractInput) {
	if input.Name == nil {
		input.Name = input.Person.FirstName
	}
	if input.Name != nil {
		e.require(!isBlank(input.Name), "Name", problemRequired)
		e.require(input.Person.FirstName == nil || *input.Person.FirstName == *input.Name, "Person.FirstName", "must equal Name")
		input.Person.FirstName = input.Name
	}
	encode(e, detail, contractKey{id})
	encode(e, detail, input)
}

func (e encoder) newContract(detail *etree.Element, contract NewContract) {
	e.require(contract.Name != nil || contract.Person.FirstName != nil, "Name", problemRequired)
	e.require(!contract.ValidFrom.IsZero(), "ValidFrom", problemRequired)
	e.require(!contract.ValidUntil.IsZero(), "ValidUntil", problemRequired)
	e.require(!isBlank(contract.Address.Street), "Address.Street", problemRequired)
	e.require(!isBlank(contract.Address.Town), "Address.Town", problemRequired)
	e.require(!isBlank(contract.Address.Postcode), "Address.Postcode", problemRequired)
	for i, payment := range contract.Payments {
		e.require(payment.Type != nil, fmt.Sprintf("Payments[%d].Type", i), problemRequired)
	}
	e.contract(detail, contract.ID, contract.ContractInput)
}
