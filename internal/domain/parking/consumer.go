package parking

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ConsumerPrefix marks consumers' ids, which include their contract's.
const ConsumerPrefix value.Prefix = "pco"

// consumerID returns a consumer's id, or "" if the number is out of range.
func consumerID(contractID value.ID, number int) value.ID {
	if number < 1 || number > entervo.MaxConsumerID {
		return ""
	}
	return ConsumerPrefix.Child(contractID, strconv.Itoa(number))
}

// Consumer is someone who parks under a contract.
type Consumer struct {
	ID value.ID
	ConsumerData
	Freshness value.Freshness
	Contract  *Contract
	// InList is set if the contract's other consumers are being read too, so that one call can serve them all.
	InList bool
}

// ConsumerData is entervo's data on a consumer, without the full card number.
type ConsumerData struct {
	Number            int           `json:"number"`
	FirstName         *string       `json:"firstName"`
	Surname           *string       `json:"surname"`
	LicencePlates     []string      `json:"licencePlates"`
	ValidFrom         *value.Date   `json:"validFrom"`
	ValidUntil        *value.Date   `json:"validUntil"`
	MaskedCardNumber  *string       `json:"maskedCardNumber"`
	CardType          *CardType     `json:"cardType"`
	Profile           *Profile      `json:"profile"`
	Present           *bool         `json:"present"`
	PresenceCheck     PresenceCheck `json:"presenceCheck"`
	FlatFee           *value.Money  `json:"flatFee"`
	Limit             *value.Money  `json:"limit"`
	Blocked           bool          `json:"blocked"`
	StatusCode        int           `json:"statusCode"`
	MarkedForDeletion bool          `json:"markedForDeletion"`
	Memo              *string       `json:"memo"`
}

type (
	// CardType is the medium that identifies a consumer.
	CardType string
	// PresenceCheck says whether a card must leave before it enters again.
	PresenceCheck string
)

var (
	cardTypes = enumNames[entervo.CardType, CardType]{
		entervo.CardStandard: "STANDARD", entervo.CardSideStripe: "SIDE_STRIPE", entervo.CardOfflineTransponder: "OFFLINE_TRANSPONDER",
		entervo.CardPaperBarcode: "PAPER_BARCODE", entervo.CardTagmaster: "TAGMASTER", entervo.CardPlasticBarcode: "PLASTIC_BARCODE",
		entervo.CardMiddleStripe: "MIDDLE_STRIPE", entervo.CardOnlineTransponder: "ONLINE_TRANSPONDER", entervo.CardThirdParty: "THIRD_PARTY",
		entervo.CardNumberPlate: "LICENCE_PLATE", entervo.CardParticipant: "PARTICIPANT", entervo.CardOrganiser: "ORGANISER",
		entervo.CardFrequentParker: "FREQUENT_PARKER",
	}
	presenceChecks = enumNames[entervo.PresenceCheck, PresenceCheck]{
		entervo.PresenceChecked: "CHECKED", entervo.PresenceIgnoredOnce: "IGNORED_ONCE", entervo.PresenceIgnored: "IGNORED",
	}
)

// IsNode marks Consumer as a value.Node.
func (*Consumer) IsNode() {}

// Name is the first name and the surname, or nil without either.
func (c *Consumer) Name() *string {
	return value.OrNil(strings.TrimSpace(value.OrZero(c.FirstName) + " " + value.OrZero(c.Surname)))
}

// Consumers returns the cache reference to all of a contract's consumers, which take one call.
func (s *Service) Consumers(c *Contract) cache.Ref[key, []ConsumerData] {
	return s.consumers.Ref(c.key())
}

// Consumer builds a Consumer of this contract from its data.
func (c *Contract) Consumer(data ConsumerData, freshness value.Freshness) *Consumer {
	return &Consumer{ID: ConsumerPrefix.Child(c.ID, strconv.Itoa(data.Number)), ConsumerData: data, Freshness: freshness, Contract: c}
}

func (s *Service) fetchConsumers(ctx context.Context, k key) ([]ConsumerData, error) {
	details, err := s.client.ListContractConsumerDetails(ctx, k.number, entervo.ConsumerFilter{})
	return mapSlice(details, s.consumerData), err
}

func (s *Service) consumerData(d entervo.ConsumerDetail) ConsumerData {
	card := d.Card()
	data := ConsumerData{
		Number: d.ID, FirstName: value.OrNil(d.FirstName), Surname: value.OrNil(d.Surname),
		LicencePlates: slices.DeleteFunc([]string{d.Plate1, d.Plate2, d.Plate3}, func(plate string) bool { return plate == "" }),
		ValidFrom:     dayOf(d.ValidFrom), ValidUntil: dayOf(d.ValidUntil),
		MaskedCardNumber: value.OrNil(maskCard(card.Number)), Present: card.Present,
		PresenceCheck: presenceChecks[min(max(d.PresenceCheck, entervo.PresenceChecked), entervo.PresenceIgnored)],
		FlatFee:       s.money(d.Terms.FlatFee), Limit: s.money(d.Limit),
		Blocked: d.Status.Blocked(), StatusCode: int(d.Status), MarkedForDeletion: d.MarkedForDeletion, Memo: value.OrNil(d.Memo),
	}
	if card.Type != nil {
		data.CardType = new(cardTypes.of(*card.Type))
	}
	if card.Profile != nil {
		data.Profile = profileOf(*card.Profile)
	}
	return data
}

// maskCard keeps the last four characters, and never more than half.
func maskCard(number string) string {
	characters := []rune(number)
	hidden := len(characters) - min(4, len(characters)/2)
	return strings.Repeat("*", hidden) + string(characters[hidden:])
}
