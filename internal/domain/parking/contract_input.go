package parking

import (
	"net/mail"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgEmail = value.NewMessage("parking.email", "This is not an e-mail address.", "Das ist keine E-Mail-Adresse.")

// ContractFields are the input fields shared by creating and updating a contract.
type ContractFields struct {
	Name          graphql.Omittable[*string]              `json:",omitzero"`
	SecondLine    graphql.Omittable[*string]              `json:",omitzero"`
	Reference     graphql.Omittable[*string]              `json:",omitzero"`
	Address       graphql.Omittable[*person.AddressInput] `json:",omitzero"`
	Email         graphql.Omittable[*string]              `json:",omitzero"`
	Phone         graphql.Omittable[*string]              `json:",omitzero"`
	PaymentMethod graphql.Omittable[*PaymentMethod]       `json:",omitzero"`
	BankAccountID graphql.Omittable[*value.ID]            `json:",omitzero"`
	FlatFee       graphql.Omittable[*value.MoneyInput]    `json:",omitzero"`
	MaxPresent    graphql.Omittable[*int]                 `json:",omitzero"`
	InvoiceGroup  graphql.Omittable[*int]                 `json:",omitzero"`
	Memo          graphql.Omittable[*string]              `json:",omitzero"`
}

// contractChange is what a write sets in a contract. An empty text clears its field.
type contractChange struct {
	Name              *string              `json:"name,omitzero"`
	Title             *string              `json:"title,omitzero"`
	SecondLine        *string              `json:"secondLine,omitzero"`
	Reference         *string              `json:"reference,omitzero"`
	ValidFrom         *value.Date          `json:"validFrom,omitzero"`
	ValidUntil        *value.Date          `json:"validUntil,omitzero"`
	Address           *Address             `json:"address,omitzero"`
	Email             *string              `json:"email,omitzero"`
	Phone             *string              `json:"phone,omitzero"`
	PaymentType       *entervo.PaymentType `json:"paymentType,omitzero"`
	Account           *debitedAccount      `json:"account,omitzero"`
	EndMandate        bool                 `json:"endMandate,omitzero"`
	FlatFeeCents      *int64               `json:"flatFeeCents,omitzero"`
	MaxPresent        *int                 `json:"maxPresent,omitzero"`
	InvoiceGroup      *int                 `json:"invoiceGroup,omitzero"`
	Memo              *string              `json:"memo,omitzero"`
	Blocked           *bool                `json:"blocked,omitzero"`
	MarkedForDeletion *bool                `json:"markedForDeletion,omitzero"`
}

// checked returns what the fields set, and reports errors to the form.
func (in ContractFields) checked(f inputForm, holder *person.Person) (contractChange, error) {
	f.staffOnly(givenField{"flatFee", in.FlatFee.IsSet()}, givenField{"maxPresent", in.MaxPresent.IsSet()},
		givenField{"invoiceGroup", in.InvoiceGroup.IsSet()}, givenField{"memo", in.Memo.IsSet()})
	change := contractChange{
		Name:         f.requiredText("name", in.Name, entervo.MaxNameLength),
		SecondLine:   f.text("secondLine", in.SecondLine, entervo.MaxSurnameLength),
		Reference:    f.text("reference", in.Reference, maxFreeText),
		Email:        f.text("email", in.Email, entervo.MaxEmailLength),
		Phone:        f.text("phone", in.Phone, entervo.MaxPhoneLength),
		PaymentType:  codeOf(f.Check, "paymentMethod", paymentMethods, notNull(f, "paymentMethod", in.PaymentMethod)),
		FlatFeeCents: f.fee("flatFee", in.FlatFee),
		MaxPresent:   checkRange(f.Check, "maxPresent", nullAs(f, in.MaxPresent, entervo.CountingOff), 1, entervo.CountingOff),
		InvoiceGroup: checkRange(f.Check, "invoiceGroup", nullAs(f, in.InvoiceGroup, 0), 0, maxCode),
		Memo:         f.text("memo", in.Memo, entervo.MaxMemoLength),
	}
	if email := value.OrZero(change.Email); email != "" {
		parsed, err := mail.ParseAddress(email)
		f.That(err == nil && parsed.Address == email, "email", msgEmail)
	}
	if address := notNull(f, "address", in.Address); address != nil {
		checked := address.Checked(f.At("address"))
		checkFits(f.At("address"), checked)
		change.Address = addressOf(checked)
	}

	accountID := notNull(f, "bankAccountId", in.BankAccountID)
	if accountID == nil {
		f.Require(!debitsAnAccount(value.OrZero(change.PaymentType)), "bankAccountId")
		return change, nil
	}
	f.Require(change.PaymentType != nil || !f.creating, "paymentMethod")
	account, err := holder.BankAccount(f.tx, *accountID)
	switch {
	case err != nil:
	case account == nil:
		f.missing("bankAccountId")
	case !account.MandateHolds(f.today()):
		err = f.Adopt(account.CheckMandate(f.today(), "bankAccountId"))
	default:
		change.Account = debitedAccountOf(account)
	}
	return change, err
}

// checkFits reports an entered address that is too long for entervo, even abbreviated.
func checkFits(check value.Check, in person.AddressInput) {
	address := addressOf(in)
	room := entervo.MaxStreetLength - length(address.Line()) + length(address.Street)
	check.OptionalText("street", new(abbreviate(address.Street, room)), room)
	check.OptionalText("postalCode", &in.PostalCode, entervo.MaxPostcodeLength)
	check.OptionalText("city", new(abbreviate(in.City, entervo.MaxTownLength)), entervo.MaxTownLength)
}

func (c contractChange) wire() entervo.ContractInput {
	input := entervo.ContractInput{
		Name: c.Name, Number: c.Reference, ValidFrom: wireDay(c.ValidFrom), ValidUntil: wireDay(c.ValidUntil),
		Person:   entervo.PersonInput{Title: c.Title, Surname: c.SecondLine, Email1: c.Email, Phone1: c.Phone},
		Terms:    entervo.ContractTerms{FlatFee: wireAmount(c.FlatFeeCents)},
		Counting: c.MaxPresent, InvoiceGroup: c.InvoiceGroup, Memo: c.Memo,
		Status: statusOf(c.Blocked), MarkedForDeletion: c.MarkedForDeletion,
	}
	if c.Address != nil {
		a, _ := c.Address.fitted()
		input.Address = entervo.AddressInput{Street: &a.Street, HouseNumber: &a.HouseNumber, Postcode: &a.PostalCode, Town: &a.City, Country: &a.Country}
	}
	if c.PaymentType != nil || c.Account != nil || c.EndMandate {
		input.Payments = []entervo.PaymentInput{{Type: c.PaymentType, BankAccount: c.Account.wire()}}
	}
	if c.EndMandate {
		input.Payments[0].BankAccount.MandateReference = new("")
	}
	return input
}

// wireNew is wire for a new contract. It sends the addressee's fields even if empty, or entervo would use the template's.
func (c contractChange) wireNew() entervo.ContractInput {
	blankUnlessSet(&c.Title, &c.SecondLine, &c.Email, &c.Phone)
	input := c.wire()
	input.Address.HouseNumber = nil
	return input
}

func blankUnlessSet(texts ...**string) {
	for _, text := range texts {
		if *text == nil {
			*text = new("")
		}
	}
}
