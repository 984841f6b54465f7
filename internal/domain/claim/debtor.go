package claim

import (
	"cmp"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNoAddress = value.NewMessage("claim.noAddress",
		"The debtor needs an address with a street or a PO box.", "Der Schuldner braucht eine Anschrift mit Straße oder Postfach.")
	msgCompanySalutation = value.NewMessage("claim.companySalutation",
		"A company takes no salutation.", "Zu einer Firma gehört keine Anrede.")
)

// Salutation is how letters address a human debtor.
type Salutation string

var salutations = map[Salutation]mediafinanz.Salutation{"MR": mediafinanz.SalutationMr, "MS": mediafinanz.SalutationMs}

var storedSalutations = map[string]mediafinanz.Salutation{person.Mr: mediafinanz.SalutationMr, person.Ms: mediafinanz.SalutationMs}

// DebtorInput adds to what the gateway knows of a debtor. A phone number or an
// e-mail address that is nil is taken from the person's contacts.
type DebtorInput struct {
	Salutation      *Salutation
	CareOf          *string
	AddressStatus   *int
	Phone           *string
	SecondPhone     *string
	Fax             *string
	Email           *string
	DeliveryAddress *DeliveryAddressInput
}

// DeliveryAddressInput is where a debtor was supplied, if not at their own address.
type DeliveryAddressInput struct {
	Address       person.AddressInput
	CareOf        *string
	AddressStatus *int
}

// debtor is the debtor's data as stored in the journal.
type debtor struct {
	CustomerNumber  string                 `json:"customerNumber"`
	Salutation      mediafinanz.Salutation `json:"salutation,omitzero"`
	FirstName       string                 `json:"firstName,omitzero"`
	LastName        string                 `json:"lastName,omitzero"`
	Company         string                 `json:"company,omitzero"`
	DateOfBirth     value.Date             `json:"dateOfBirth,omitzero"`
	Address         address                `json:"address"`
	DeliveryAddress *address               `json:"deliveryAddress,omitzero"`
	Phone           string                 `json:"phone,omitzero"`
	SecondPhone     string                 `json:"secondPhone,omitzero"`
	Fax             string                 `json:"fax,omitzero"`
	Email           string                 `json:"email,omitzero"`
}

// address converts to mediafinanz.Address.
type address struct {
	CareOf   string `json:"careOf,omitzero"`
	Street   string `json:"street"`
	Postcode string `json:"postcode"`
	City     string `json:"city"`
	Country  string `json:"country"`
	Status   *int   `json:"status,omitzero"`
}

func addressOf(a person.AddressInput, careOf *string, status *int) address {
	return address{CareOf: value.OrZero(careOf), Street: a.Line(), Postcode: a.PostalCode, City: a.City, Country: a.Country, Status: status}
}

// checked validates the input and completes it from the person. check must be at the root of the mutation's input.
func (in DebtorInput) checked(r db.Reader, check value.Check, p *person.Person) (debtor, error) {
	main, err := p.MainAddress(r)
	if err != nil {
		return debtor{}, err
	}
	mainContacts, err := p.MainContacts(r)
	if err != nil {
		return debtor{}, err
	}
	d := debtor{CustomerNumber: p.CustomerNumber, Address: addressOf(value.OrZero(main).AddressInput, in.CareOf, in.AddressStatus)}
	check.That(d.Address.Street != "", "personId", msgNoAddress)

	check = check.At("debtor")
	check.OptionalText("careOf", in.CareOf, maxLine)
	contact := func(field string, given *string, kind person.ContactKind) string {
		check.OptionalText(field, given, maxLine)
		return *cmp.Or(given, new(mainContacts[kind]))
	}
	d.Phone, d.SecondPhone = contact("phone", in.Phone, person.Phone), contact("secondPhone", in.SecondPhone, person.Mobile)
	d.Fax, d.Email = contact("fax", in.Fax, person.Fax), contact("email", in.Email, person.Email)

	if p.IsCompany() {
		check.That(in.Salutation == nil, "salutation", msgCompanySalutation)
		d.Salutation, d.Company = mediafinanz.SalutationCompany, p.Identity().FullName()
	} else {
		d.Salutation = cmp.Or(salutations[value.OrZero(in.Salutation)], storedSalutations[p.Honorific()])
		d.DateOfBirth = value.OrZero(p.DateOfBirth)
		d.FirstName, d.LastName = value.OrZero(p.FirstName), p.Name
	}
	if in.DeliveryAddress != nil {
		d.DeliveryAddress = new(in.DeliveryAddress.checked(check.At("deliveryAddress")))
	}
	return d, nil
}

func (in DeliveryAddressInput) checked(check value.Check) address {
	a := addressOf(in.Address.Checked(check.At("address")), in.CareOf, in.AddressStatus)
	check.Require(a.Street != "", "address.street")
	check.OptionalText("careOf", in.CareOf, maxLine)
	return a
}

func (d debtor) wire() mediafinanz.Debtor {
	return mediafinanz.Debtor{
		ID: d.CustomerNumber, Salutation: d.Salutation, FirstName: d.FirstName, LastName: d.LastName, Company: d.Company,
		DateOfBirth: mediafinanz.Date(d.DateOfBirth),
		Address:     mediafinanz.Address(d.Address), DeliveryAddress: (*mediafinanz.Address)(d.DeliveryAddress),
		Telephone1: d.Phone, Telephone2: d.SecondPhone, Fax: d.Fax, Email: d.Email,
	}
}
