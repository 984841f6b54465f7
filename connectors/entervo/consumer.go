package entervo

import "cmp"

// ConsumerKey identifies a consumer, whose id is unique only within its contract.
type ConsumerKey struct {
	ContractID int
	ID         int
}

// Consumer is the short form of a consumer.
type Consumer struct {
	ID           int    `wire:"id,key"`
	ContractID   int    `wire:"contractid,key"`
	ConsumerID40 string `wire:"cnsmrId40"`
	// Name is usually empty; ConsumerDetail has the name.
	Name       string `wire:"name"`
	ValidFrom  Date   `wire:"xValidFrom"`
	ValidUntil Date   `wire:"xValidUntil"`
	BranchID   *int   `wire:"filialId"`
}

// Key returns the key by which the consumer is addressed.
func (c Consumer) Key() ConsumerKey { return ConsumerKey{ContractID: c.ContractID, ID: c.ID} }

// ConsumerDetail is a consumer with all fields. entervo states the validity, status and presence check
// twice; the fields here hold the effective ones, which are the first card's.
type ConsumerDetail struct {
	Consumer  `wire:"consumer,key"`
	FirstName string `wire:"person>firstName|firstName"`
	Surname   string `wire:"person>surname|surname"`
	MatchCode string `wire:"person>matchCode"`
	// Cards has one entry in practice.
	Cards []Card        `wire:"identification"`
	Terms ConsumerTerms `wire:"consumerAtributes"`
	// Billing is set for a consumer who is invoiced apart from the contract.
	Billing            *Billing      `wire:"billingData"`
	DisplayText        string        `wire:"displayText,coded"`
	Currency           string        `wire:"currencyRef,coded"`
	Limit              *Amount       `wire:"limit"`
	LimitPerDay        *Amount       `wire:"limitPerDay"`
	TransactionsPerDay *int          `wire:"transactionPerDay"`
	Memo               string        `wire:"memo"`
	Status             Status        `wire:"identification>status|status"`
	MarkedForDeletion  bool          `wire:"delete"`
	PresenceCheck      PresenceCheck `wire:"identification>ignorePresence|ignorePresence"`
	Plate1             string        `wire:"lpn1"`
	Plate2             string        `wire:"lpn2"`
	Plate3             string        `wire:"lpn3"`
	UserField1         string        `wire:"userfield1"`
	UserField2         string        `wire:"userfield2"`
	UserField3         string        `wire:"userfield3"`
	Loyalty            *Loyalty      `wire:"loyalty"`
	Identifiers        []Identifier  `wire:"identifiers>identifier"`
}

// Card returns the consumer's first card, or the zero Card.
func (c *ConsumerDetail) Card() Card {
	if len(c.Cards) == 0 {
		return Card{}
	}
	return c.Cards[0]
}

func (c *ConsumerDetail) normalize() {
	c.ValidFrom = cmp.Or(c.Card().ValidFrom, c.ValidFrom)
	c.ValidUntil = cmp.Or(c.Card().ValidUntil, c.ValidUntil)
}

// Card is the medium with which a consumer enters (identification).
type Card struct {
	ID              *int64           `wire:"id"`
	ParticipantType *ParticipantType `wire:"ptcptType"`
	Number          string           `wire:"cardno"`
	Class           *int             `wire:"cardclass"`
	Type            *CardType        `wire:"identificationType"`
	ValidFrom       Date             `wire:"validFrom"`
	ValidUntil      Date             `wire:"validUntil"`
	Profile         *Profile         `wire:"usageProfile"`
	Admission       Admission        `wire:"admission"`
	PresenceCheck   *PresenceCheck   `wire:"ignorePresence"`
	// Present says whether the card is inside a car park.
	Present       *bool   `wire:"present"`
	Status        *Status `wire:"status"`
	Group         *int    `wire:"ptcptGrpNo"`
	ChargeOverage *bool   `wire:"chrgOvdrftAcct"`
}

// Admission says where and when a card may enter.
type Admission struct {
	Facility                 *int  `wire:"facility"`
	MainFacility             *int  `wire:"mainfacility"`
	TimeProfile              *int  `wire:"timeprofile,in=0..255"`
	TimeProfileEverywhere    *bool `wire:"timeprofallfty"`
	OnlyWithinTimeProfile    *bool `wire:"timeprofadm"`
	ChargeOnlyOutsideProfile *bool `wire:"timeprofchrg"`
	CountReserved            *bool `wire:"countreserved"`
}

// ConsumerTerms are a consumer's fees. The production fields are never sent.
type ConsumerTerms struct {
	ProductionDate      Date         `wire:"productionDate,readonly"`
	ProductionCount     *int         `wire:"productionCount,readonly"`
	FlatFeeFirst        *FeeShare    `wire:"flatFeeFirstCharge,in=0..2"`
	FlatFeeLast         *FeeShare    `wire:"flatFeeLastCharge,in=0..2"`
	FlatFeeTiming       *FeeTiming   `wire:"flatFeeCalc,in=0..4"`
	FlatFeeChargedUntil Date         `wire:"flatFeeCalcUntil"`
	IndividualInvoicing *bool        `wire:"individualInvoicing"`
	FlatFee             *Amount      `wire:"flatRateAmt"`
	VATType             VATType      `wire:"flatFeeTax,in=A B C D E F Z"`
	FlatFeeInterval     *FeeInterval `wire:"flatFeeType,in=0..3"`
	InvoiceType         *InvoiceType `wire:"invoiceType,in=0..2"`
	MinInvoice          *Amount      `wire:"minInvoice"`
	MaxInvoice          *Amount      `wire:"maxInvoice"`
	CreditEntry         *Amount      `wire:"creditEntry"`
}

// Billing is a consumer's own invoice addressee, the "shadow" contract. Payment
// holds bank and card numbers.
type Billing struct {
	Person  Person   `wire:"billingPerson"`
	Address Address  `wire:"billingAddr"`
	Payment *Payment `wire:"paymentInfo"`
}

// Identifier is a further card number or plate of a consumer.
type Identifier struct {
	ParticipantID *int64 `wire:"ptcptId"`
	CardNumber    string `wire:"cardNo"`
	Plate         string `wire:"licensePlate"`
}
