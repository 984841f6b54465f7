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

// Content is the data of one delivery. Fields that it lacks are nil.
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

// Address is an address as Creditreform has it.
type Address struct{ Street, HouseNumber, PostalCode, City, Country *string }

// Key is an entry of one of Creditreform's lists.
type Key struct {
	Key   string
	Text  *string
	Grade *string
}

// NegativeFacts is one group of negative facts. Its light is green if there are none.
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

var documentsWithPDF = db.NewTable("credit_documents", func(d *document) []db.Column {
	return []db.Column{db.Col("delivery_id", &d.deliveryID), db.Col("xml", &d.xml), db.Col("pdf", &d.pdf)}
})

// documents is the table without its PDF column.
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
		remote, err := creditreform.ParseReport(d.xml)
		if err != nil {
			return nil, fmt.Errorf("read delivery %s: %w", id, err)
		}
		if contents[id] = contentOf(remote); caller.Is(auth.Agent) {
			contents[id].XML = new(string(d.xml))
		} else {
			contents[id].mask()
		}
	}
	return contents, nil
}

func contentOf(remote *creditreform.Report) *Content {
	solvency, light := value.OrZero(remote.Solvency), value.OrZero(remote.TrafficLight)
	probability, noResult, reply := value.OrZero(solvency.DefaultProbability), value.OrZero(remote.NoResultNote), value.OrZero(remote.StatusReply)
	class := value.OrZero(cmp.Or(remote.RiskClass, remote.BankClass))
	c := &Content{
		Identification:   identificationOf(remote),
		SolvencyIndexOne: solvency.IndexOne, SolvencyIndexTwo: solvency.IndexTwo,
		SolvencyMeaning:           value.OrNil(cmp.Or(solvency.Meaning, light.Meaning, class.Meaning, noResult.Meaning)),
		DefaultProbability:        decimalOf(probability.Percent),
		AverageDefaultProbability: decimalOf(cmp.Or(probability.AveragePercent, light.AveragePercent, class.AveragePercent)),
		TrafficLight:              lightOf(light.Colour),
		RiskClass:                 value.OrNil(class.Class),
		CreditOpinion:             keyOf(value.OrZero(remote.CreditOpinion).Opinion),
		CreditLimit:               limitOf(remote),
		CreditLimitStatement:      keyOf(value.OrZero(remote.CreditOpinion).LimitStatement),
		DefaultProbabilityRange:   value.OrNil(cmp.Or(class.ProbabilityRange, light.ProbabilityRange)),
		SolvencyIndexRange:        value.OrNil(light.IndexRange),
		Business:                  businessOf(remote),
		PaymentMode:               keyOf(value.OrZero(remote.PaymentMode)),
		StatusReason:              keyOf(reply.Reason),
		Notes:                     slices.Concat(reply.Text, noResult.Note, noResult.Recommendation, remote.Remarks),
		UnreadableChapters:        remote.Unreadable,
	}
	for _, notice := range slices.Concat(remote.Supplements, remote.UpdateNotes, remote.Hints) {
		c.Notes = append(c.Notes, linesOf(notice.Text+"\n"+notice.Details.Text())...)
	}
	for _, facts := range remote.NegativeFacts {
		c.NegativeFacts = append(c.NegativeFacts, NegativeFacts{keyOf(facts.Type), lightOf(facts.Light), linesOf(facts.Details.Text())})
	}
	return c
}

// mask hides bank and card numbers in the vendor's free text.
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

func identificationOf(remote *creditreform.Report) *Identification {
	who := cmp.Or(remote.Company, remote.Person)
	if who == nil {
		return nil
	}
	register, phone := value.OrZero(remote.Register), value.OrZero(who.Phone)
	return &Identification{
		IdentificationNumber: value.OrNil(who.IdentificationNumber),
		Name:                 cmp.Or(who.CompanyName, who.Surname),
		FirstName:            value.OrNil(who.FirstName),
		TradeName:            value.OrNil(who.TradeName),
		Address:              addressOf(who.Address),
		Status:               keyOf(who.Status),
		LegalForm:            keyOf(cmp.Or(value.OrZero(remote.LegalForm), who.LegalForm)),
		Phone:                joinWords(phone.CountryCode, phone.DiallingCode, phone.Number),
		Email:                value.OrNil(who.Email),
		Website:              value.OrNil(who.Website),
		RegisterID:           value.OrNil(register.ID),
		RegisterCourt:        value.OrNil(register.Court),
		RegisterCity:         value.OrNil(register.CourtCity),
		RegisterType:         keyOf(register.Type),
		VatID:                value.OrNil(value.OrZero(remote.Tax).VATID),
		FoundedDate:          value.OrNil(string(value.OrZero(remote.Foundation).Founded)),
	}
}

func addressOf(a creditreform.Address) Address {
	return Address{value.OrNil(a.Street), joinWords(a.HouseNumber, a.HouseNumberAffix), value.OrNil(a.Postcode), value.OrNil(a.City), value.OrNil(a.Country.Key)}
}

func keyOf(key creditreform.Key) *Key {
	if key.Key == "" {
		return nil
	}
	return &Key{key.Key, value.OrNil(key.Designation), value.OrNil(key.Grade)}
}

func limitOf(remote *creditreform.Report) *value.Money {
	return moneyOf(value.OrZero(remote.CreditOpinion).Limit)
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

func joinWords(parts ...string) *string {
	return value.OrNil(strings.Join(strings.Fields(strings.Join(parts, " ")), " "))
}

func linesOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}
