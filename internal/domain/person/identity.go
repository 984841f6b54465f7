package person

import (
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxName = 200
	// maxPerPerson limits each of a person's lists of addresses, accounts and contacts, which are not paged.
	maxPerPerson = 50
)

// The lengths of Schleupen's codes.
const (
	MaxSalutation = 4
	MaxTitle      = 8
)

var msgTooMany = value.NewMessage("person.tooMany", "A person has at most {0} of these.", "Eine Person hat davon höchstens {0}.")

// Identity is the name and date of birth of a person, who need not be a customer.
type Identity struct {
	Kind      Kind    `json:"kind"`
	Name      string  `json:"name"`
	FirstName *string `json:"firstName,omitzero"`
	NameDetails
	DateOfBirth *value.Date `json:"dateOfBirth,omitzero"`
}

// NameDetails is the rest of a name. Salutation and Title are Schleupen's codes.
type NameDetails struct {
	SecondName    *string `json:"secondName,omitzero"`
	NameAddition1 *string `json:"nameAddition1,omitzero"`
	NameAddition2 *string `json:"nameAddition2,omitzero"`
	Salutation    *string `json:"salutation,omitzero"`
	Title         *string `json:"title,omitzero"`
}

func (p *Person) Identity() Identity {
	who := Identity{Natural, p.Name, p.FirstName, p.NameDetails, p.DateOfBirth}
	if p.IsCompany() {
		who.Kind = Legal
	}
	return who
}

// DisplayName is the same as Person.DisplayName.
func (who Identity) DisplayName() string {
	return (&Person{Name: who.Name, FirstName: who.FirstName}).DisplayName()
}

// Checked returns the identity without its empty parts, and reports invalid ones to check.
func (who Identity) Checked(check value.Check, today value.Date) Identity {
	dropBlank(&who.FirstName, &who.SecondName, &who.NameAddition1, &who.NameAddition2, &who.Salutation, &who.Title)
	check.Text("name", who.Name, maxName)
	check.Require(who.Kind != Natural || who.FirstName != nil, "firstName")
	check.OptionalText("firstName", who.FirstName, maxName)
	who.check(check)
	if who.DateOfBirth != nil {
		check.NotFuture("dateOfBirth", *who.DateOfBirth, today)
	}
	return who
}

func (d NameDetails) check(check value.Check) {
	check.OptionalText("secondName", d.SecondName, maxName)
	check.OptionalText("nameAddition1", d.NameAddition1, maxName)
	check.OptionalText("nameAddition2", d.NameAddition2, maxName)
	check.OptionalText("salutation", d.Salutation, MaxSalutation)
	check.OptionalText("title", d.Title, MaxTitle)
}

func dropBlank(texts ...**string) {
	for _, text := range texts {
		if strings.TrimSpace(value.OrZero(*text)) == "" {
			*text = nil
		}
	}
}

func checkCountLimit(check value.Check, held int, field string) {
	if held >= maxPerPerson {
		check.Fail(value.Conflict, field, msgTooMany, strconv.Itoa(maxPerPerson))
	}
}
