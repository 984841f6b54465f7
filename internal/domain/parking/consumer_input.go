package parking

import (
	"strconv"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxPlates = 3

var (
	msgPlateTwice     = value.NewMessage("parking.plateTwice", "This plate is in the list twice.", "Dieses Kennzeichen steht zweimal in der Liste.")
	msgBeforeContract = value.NewMessage("parking.beforeContract", "The contract begins on {0}.", "Der Vertrag beginnt am {0}.")
	msgAfterContract  = value.NewMessage("parking.afterContract", "The contract ends on {0}.", "Der Vertrag endet am {0}.")
)

// ConsumerFields are the input fields shared by creating and updating a consumer.
type ConsumerFields struct {
	FirstName             graphql.Omittable[*string]           `json:",omitzero"`
	LicencePlates         graphql.Omittable[[]string]          `json:",omitzero"`
	ValidFrom, ValidUntil graphql.Omittable[*value.Date]       `json:",omitzero"`
	ProfileNumber         graphql.Omittable[*int]              `json:",omitzero"`
	CardNumber            graphql.Omittable[*string]           `json:",omitzero"`
	CardType              graphql.Omittable[*CardType]         `json:",omitzero"`
	PresenceCheck         graphql.Omittable[*PresenceCheck]    `json:",omitzero"`
	FlatFee               graphql.Omittable[*value.MoneyInput] `json:",omitzero"`
	Limit                 graphql.Omittable[*value.MoneyInput] `json:",omitzero"`
	Memo                  graphql.Omittable[*string]           `json:",omitzero"`
}

// consumerChange is what a write sets in a consumer. An empty text clears its field.
type consumerChange struct {
	FirstName         *string                `json:"firstName,omitzero"`
	Surname           *string                `json:"surname,omitzero"`
	Plates            *[maxPlates]string     `json:"plates,omitzero"`
	ValidFrom         *value.Date            `json:"validFrom,omitzero"`
	ValidUntil        *value.Date            `json:"validUntil,omitzero"`
	Profile           *int                   `json:"profile,omitzero"`
	CardNumber        *string                `json:"cardNumber,omitzero"`
	CardType          *entervo.CardType      `json:"cardType,omitzero"`
	PresenceCheck     *entervo.PresenceCheck `json:"presenceCheck,omitzero"`
	FlatFeeCents      *int64                 `json:"flatFeeCents,omitzero"`
	LimitCents        *int64                 `json:"limitCents,omitzero"`
	Memo              *string                `json:"memo,omitzero"`
	MarkedForDeletion *bool                  `json:"markedForDeletion,omitzero"`
}

// checked returns what the fields set, and reports errors to the form.
func (in ConsumerFields) checked(f inputForm) consumerChange {
	f.staffOnly(givenField{"cardNumber", in.CardNumber.IsSet()}, givenField{"cardType", in.CardType.IsSet()}, givenField{"presenceCheck", in.PresenceCheck.IsSet()},
		givenField{"flatFee", in.FlatFee.IsSet()}, givenField{"limit", in.Limit.IsSet()}, givenField{"memo", in.Memo.IsSet()})
	change := consumerChange{
		FirstName:     f.text("firstName", in.FirstName, entervo.MaxNameLength),
		ValidFrom:     notNull(f, "validFrom", in.ValidFrom),
		ValidUntil:    notNull(f, "validUntil", in.ValidUntil),
		Profile:       checkRange(f.Check, "profileNumber", notNull(f, "profileNumber", in.ProfileNumber), 0, maxCode),
		CardNumber:    f.requiredText("cardNumber", in.CardNumber, maxFreeText),
		CardType:      codeOf(f.Check, "cardType", cardTypes, notNull(f, "cardType", in.CardType)),
		PresenceCheck: codeOf(f.Check, "presenceCheck", presenceChecks, notNull(f, "presenceCheck", in.PresenceCheck)),
		FlatFeeCents:  f.fee("flatFee", in.FlatFee),
		LimitCents:    f.optionalCents("limit", notNull(f, "limit", in.Limit), 0),
		Memo:          f.text("memo", in.Memo, entervo.MaxMemoLength),
	}
	if in.LicencePlates.IsSet() {
		change.Plates = f.plates(in.LicencePlates.Value())
	}
	return change
}

func (f inputForm) plates(typed []string) *[maxPlates]string {
	var plates [maxPlates]string
	f.checkCount("licencePlates", len(typed), 0, maxPlates)
	for i, one := range typed[:min(len(typed), maxPlates)] {
		check, field := f.At("licencePlates"), strconv.Itoa(i)
		plates[i] = plateOf(check, field, one)
		check.That(!ConsumerData{LicencePlates: plates[:i]}.hasPlate(plates[i]), field, msgPlateTwice)
	}
	return &plates
}

// checkWithin checks that the consumer's validity lies within the contract's.
func (c consumerChange) checkWithin(check value.Check, standing contract.Standing) {
	first, last := standing.ValidFrom, standing.ValidUntil
	check.That(inOrder(first, c.ValidFrom), "validFrom", msgBeforeContract, value.OrZero(first).String())
	check.That(inOrder(c.ValidFrom, last), "validFrom", msgAfterContract, value.OrZero(last).String())
	check.That(inOrder(c.ValidUntil, last), "validUntil", msgAfterContract, value.OrZero(last).String())
	checkValidity(check, "validUntil", c.ValidFrom, c.ValidUntil)
}

func (c consumerChange) wire() entervo.ConsumerInput {
	input := entervo.ConsumerInput{
		FirstName: c.FirstName, Surname: c.Surname, ValidFrom: wireDay(c.ValidFrom), ValidUntil: wireDay(c.ValidUntil),
		ProfileID: c.Profile, CardNumber: c.CardNumber, CardType: c.CardType, PresenceCheck: c.PresenceCheck,
		Terms: entervo.ConsumerTerms{FlatFee: wireAmount(c.FlatFeeCents)}, Limit: wireAmount(c.LimitCents),
		Memo: c.Memo, MarkedForDeletion: c.MarkedForDeletion,
	}
	if c.Plates != nil {
		input.Plate1, input.Plate2, input.Plate3 = &c.Plates[0], &c.Plates[1], &c.Plates[2]
	}
	return input
}

// wireNew is wire for a new consumer. It sends the first name and plates even if empty, or
// entervo would use the template's.
func (c consumerChange) wireNew() entervo.ConsumerInput {
	input := c.wire()
	blankUnlessSet(&input.FirstName, &input.Plate1, &input.Plate2, &input.Plate3)
	return input
}
