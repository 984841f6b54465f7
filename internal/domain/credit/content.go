package credit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Content is what one delivery says. What it does not say is nil.
type Content struct {
	Identification                     *Identification
	SolvencyIndexOne, SolvencyIndexTwo *int
	SolvencyMeaning                    *string
	// The probabilities are in percent.
	DefaultProbability, AverageDefaultProbability *value.Decimal
	TrafficLight                                  *Light
	RiskClass                                     *string
	CreditOpinion                                 *Key
	CreditLimit                                   *value.Money
	CreditLimitStatement                          *Key
	// The ranges are text for display.
	DefaultProbabilityRange, SolvencyIndexRange *string
	Business                                    *Business
	PaymentMode                                 *Key
	NegativeFacts                               []NegativeFacts
	StatusReason                                *Key
	// Notes are the texts of a supplement, a signal, a status reply or a notice of no result.
	Notes              []string
	UnreadableChapters []string
	// XML is the vendor's whole answer, for agents.
	XML *string
}

// Identification says whom a delivery is about.
type Identification struct {
	IdentificationNumber                          *string
	Name                                          string
	FirstName, TradeName                          *string
	Address                                       Address
	Status, LegalForm                             *Key
	Phone, Email, Website                         *string
	RegisterID, RegisterCourt, VatID, FoundedDate *string
	RegisterCity                                  *string
	RegisterType                                  *Key
}

// Address is one as Creditreform has it.
type Address struct{ Street, HouseNumber, PostalCode, City, Country *string }

// Key is an entry of one of Creditreform's lists.
type Key struct {
	Key   string
	Text  *string
	Grade *string
}

// NegativeFacts is one group of them, which is green where there are none.
type NegativeFacts struct {
	Kind         *Key
	TrafficLight *Light
	Details      []string
}

// Light is the colour of a traffic light.
type Light string

var lights = map[string]Light{creditreform.LightGreen: "GREEN", creditreform.LightYellow: "YELLOW", creditreform.LightRed: "RED"}

func lightOf(colour creditreform.Key) *Light {
	if colour.Key == "" {
		return nil
	}
	return new(cmp.Or(lights[colour.Key], "UNKNOWN"))
}

type document struct {
	deliveryID value.ID
	xml, pdf   []byte
}

var wholeDocuments = db.NewTable("credit_documents", func(d *document) []db.Column {
	return []db.Column{db.Col("delivery_id", &d.deliveryID), db.Col("xml", &d.xml), db.Col("pdf", &d.pdf)}
})

// documents leaves the PDF unread.
var documents = db.NewTable("credit_documents", func(d *document) []db.Column {
	return []db.Column{db.Col("delivery_id", &d.deliveryID), db.Col("xml", &d.xml)}
})

// Contents reads deliveries from their stored XML.
func (s *Service) Contents(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Content, error) {
	stored, err := db.ByKeys(s.db.Read(ctx), documents, ids, s.visibleTo(caller))
	if err != nil {
		return nil, err
	}
	contents := make(map[value.ID]*Content, len(stored))
	for id, d := range stored {
		sent, err := creditreform.ParseReport(d.xml)
		if err != nil {
			return nil, fmt.Errorf("read delivery %s: %w", id, err)
		}
		if contents[id] = contentOf(sent); caller.Is(auth.Agent) {
			contents[id].XML = new(string(d.xml))
		} else {
			contents[id].mask()
		}
	}
	return contents, nil
}

func contentOf(sent *creditreform.Report) *Content {
	solvency, light := value.OrZero(sent.Solvency), value.OrZero(sent.TrafficLight)
	probability, noResult, reply := value.OrZero(solvency.DefaultProbability), value.OrZero(sent.NoResultNote), value.OrZero(sent.StatusReply)
	class := value.OrZero(cmp.Or(sent.RiskClass, sent.BankClass))
	c := &Content{
		Identification:   identificationOf(sent),
		SolvencyIndexOne: solvency.IndexOne, SolvencyIndexTwo: solvency.IndexTwo,
		SolvencyMeaning:           value.OrNil(cmp.Or(solvency.Meaning, light.Meaning, class.Meaning, noResult.Meaning)),
		DefaultProbability:        decimalOf(probability.Percent),
		AverageDefaultProbability: decimalOf(cmp.Or(probability.AveragePercent, light.AveragePercent, class.AveragePercent)),
		TrafficLight:              lightOf(light.Colour),
		RiskClass:                 value.OrNil(class.Class),
		CreditOpinion:             keyOf(value.OrZero(sent.CreditOpinion).Opinion),
		CreditLimit:               limitOf(sent),
		CreditLimitStatement:      keyOf(value.OrZero(sent.CreditOpinion).LimitStatement),
		DefaultProbabilityRange:   value.OrNil(cmp.Or(class.ProbabilityRange, light.ProbabilityRange)),
		SolvencyIndexRange:        value.OrNil(light.IndexRange),
		Business:                  businessOf(sent),
		PaymentMode:               keyOf(value.OrZero(sent.PaymentMode)),
		StatusReason:              keyOf(reply.Reason),
		Notes:                     slices.Concat(reply.Text, noResult.Note, noResult.Recommendation, sent.Remarks),
		UnreadableChapters:        sent.Unreadable,
	}
	for _, notice := range slices.Concat(sent.Supplements, sent.UpdateNotes, sent.Hints) {
		c.Notes = append(c.Notes, linesOf(notice.Text+"\n"+notice.Details.Text())...)
	}
	for _, facts := range sent.NegativeFacts {
		c.NegativeFacts = append(c.NegativeFacts, NegativeFacts{keyOf(facts.Type), lightOf(facts.Light), linesOf(facts.Details.Text())})
	}
	return c
}

// mask hides bank and card numbers in the texts that the vendor words freely.
func (c *Content) mask() {
	texts := [][]string{c.Notes}
	for _, facts := range c.NegativeFacts {
		texts = append(texts, facts.Details)
	}
	for _, lines := range texts {
		for i, line := range lines {
			lines[i] = value.MaskLongNumbers(line)
		}
	}
}

func identificationOf(sent *creditreform.Report) *Identification {
	who := cmp.Or(sent.Company, sent.Person)
	if who == nil {
		return nil
	}
	register, phone := value.OrZero(sent.Register), value.OrZero(who.Phone)
	return &Identification{
		IdentificationNumber: value.OrNil(who.IdentificationNumber),
		Name:                 cmp.Or(who.CompanyName, who.Surname),
		FirstName:            value.OrNil(who.FirstName),
		TradeName:            value.OrNil(who.TradeName),
		Address:              addressOf(who.Address),
		Status:               keyOf(who.Status),
		LegalForm:            keyOf(cmp.Or(value.OrZero(sent.LegalForm), who.LegalForm)),
		Phone:                joined(phone.CountryCode, phone.DiallingCode, phone.Number),
		Email:                value.OrNil(who.Email),
		Website:              value.OrNil(who.Website),
		RegisterID:           value.OrNil(register.ID),
		RegisterCourt:        value.OrNil(register.Court),
		RegisterCity:         value.OrNil(register.CourtCity),
		RegisterType:         keyOf(register.Type),
		VatID:                value.OrNil(value.OrZero(sent.Tax).VATID),
		FoundedDate:          value.OrNil(string(value.OrZero(sent.Foundation).Founded)),
	}
}

func addressOf(a creditreform.Address) Address {
	return Address{value.OrNil(a.Street), joined(a.HouseNumber, a.HouseNumberAffix), value.OrNil(a.Postcode), value.OrNil(a.City), value.OrNil(a.Country.Key)}
}

func keyOf(key creditreform.Key) *Key {
	if key.Key == "" {
		return nil
	}
	return &Key{key.Key, value.OrNil(key.Designation), value.OrNil(key.Grade)}
}

func limitOf(sent *creditreform.Report) *value.Money {
	return moneyOf(value.OrZero(sent.CreditOpinion).Limit)
}

func moneyOf(amount *creditreform.Money) *value.Money {
	if amount == nil || amount.Value == nil || amount.Currency.Key == "" {
		return nil
	}
	money, err := value.NewMoney(amount.Value.Decimal, amount.Currency.Key)
	if err != nil {
		return nil
	}
	return &money
}

func decimalOf(number *creditreform.Decimal) *value.Decimal {
	if number == nil {
		return nil
	}
	return new(value.NewDecimal(number.Decimal))
}

func joined(parts ...string) *string {
	return value.OrNil(strings.Join(strings.Fields(strings.Join(parts, " ")), " "))
}

func linesOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}
