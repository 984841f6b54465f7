package entervo

// Status says whether a contract or consumer is blocked. Like every code in this
// package it is open: entervo may answer with values that have no constant.
type Status int

// The statuses that can be sent.
const (
	StatusActive  Status = 0
	StatusBlocked Status = 2
)

// Blocked reports true for every status but StatusActive.
func (s Status) Blocked() bool { return s != StatusActive }

// PresenceCheck says whether a card must leave before it enters again (ignorePresence).
type PresenceCheck int

// The settings of the presence check. Any higher value also turns it off.
const (
	PresenceChecked PresenceCheck = iota
	// PresenceIgnoredOnce neutralises the card for its next passage.
	PresenceIgnoredOnce
	PresenceIgnored
)

// VATType names one of the system's tax rates: A to F, or Z.
type VATType string

// PaymentType is how a contract pays.
type PaymentType int

// The payment types with a known meaning.
const (
	PaymentCash        PaymentType = 0
	PaymentTransfer    PaymentType = 1
	PaymentDirectDebit PaymentType = 2
	PaymentCreditCard  PaymentType = 8
	PaymentSEPACore    PaymentType = 10
	PaymentSEPACOR1    PaymentType = 11
	PaymentSEPAB2B     PaymentType = 12
)

// MandateStatus is the place of the next debit in a SEPA mandate's sequence.
type MandateStatus int

// The mandate statuses.
const (
	MandateFirst MandateStatus = iota
	MandateRecurring
	MandateFinal
	MandateOneOff
)

// ParticipantType is the kind of a consumer (ptcptType).
type ParticipantType int

// The participant types with a known meaning.
const (
	ParticipantContractParker ParticipantType = 2
	ParticipantValueCard      ParticipantType = 6
)

// CardType is the medium that identifies a consumer (identificationType).
type CardType int

// The card types.
const (
	CardStandard           CardType = 10
	CardSideStripe         CardType = 21
	CardOfflineTransponder CardType = 22
	CardPaperBarcode       CardType = 23
	CardTagmaster          CardType = 51
	CardPlasticBarcode     CardType = 52
	CardMiddleStripe       CardType = 53
	CardOnlineTransponder  CardType = 54
	CardThirdParty         CardType = 55
	CardNumberPlate        CardType = 56
	CardParticipant        CardType = 60
	CardOrganiser          CardType = 70
	CardFrequentParker     CardType = 80
)

// DiscountType is the kind of a contract's discount.
type DiscountType int

// The discount types.
const (
	DiscountNone DiscountType = iota
	DiscountPercentage
	DiscountPerUnit
	DiscountFrequentParker
)

// FeeInterval is how often a flat fee is charged.
type FeeInterval int

// The intervals of a flat fee.
const (
	FeeMonthly FeeInterval = iota
	FeeYearly
	FeeHalfYearly
	FeeQuarterly
)

// FeeTiming is when in its interval a flat fee is charged.
type FeeTiming int

// The timings of a flat fee.
const (
	FeeAtStart FeeTiming = iota
	FeeInAdvance
	FeeAtHalfTime
	FeeAtEnd
	FeeInArrears
)

// FeeShare is how much of a flat fee the first or last interval costs.
type FeeShare int

// The shares of a flat fee.
const (
	FeeHalf FeeShare = iota
	FeeFull
	FeeProRata
)

// InvoiceType is how a consumer's parking is priced.
type InvoiceType int

// The invoice types.
const (
	InvoiceNormal InvoiceType = iota
	InvoiceBestPrice
	InvoiceFrequentParker
)
