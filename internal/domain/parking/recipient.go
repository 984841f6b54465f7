package parking

import (
	"strings"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// A contract's recipient can be set by staff or in entervo itself, so only entervo knows it. A change
// to the holder replaces their previous value there. Any other value is somebody's choice, and stays.

func isOwnName(holder *person.Person, name string) bool {
	return sameText(name, addresseeOf(holder.Identity()).Name)
}

func isMainAddress(r db.Reader, holder *person.Person, address person.AddressInput) (bool, error) {
	main, err := holder.MainAddress(r)
	return main != nil && sameText(address.String(), main.String()), err
}

// addressChange is a holder's new main address.
type addressChange struct {
	contractChange
	// Previous is nil where they had none.
	Previous *Address `json:"previous,omitzero"`
}

func (c addressChange) subject() (topic, news string) { return "address", c.Address.text() }

func (c addressChange) within(present *entervo.ContractDetail) (change contractChange, kept string) {
	a := present.Address
	held := Address{a.Street, a.HouseNumber, a.Postcode, a.Town, a.Country}
	if held.Line()+held.PostalCode+held.City == "" || held.standsFor(c.Previous) || held.standsFor(c.Address) {
		return c.contractChange, ""
	}
	return change, held.text()
}

func (a Address) text() string { return a.Line() + ", " + a.PostalCode + " " + a.City }

// standsFor reports whether an address in entervo is this one, whole or shortened. Its country is free text there.
func (a Address) standsFor(own *Address) bool {
	if own == nil {
		return false
	}
	short, _ := own.fitted()
	return person.SamePlace(a.text(), own.text()) || person.SamePlace(a.text(), short.text())
}

// nameChange is a holder's new name.
type nameChange struct {
	To   addressee `json:"to"`
	From addressee `json:"from"`
}

func (a addressee) text() string { return strings.TrimSpace(a.Name + " " + a.SecondLine) }

// isIn reports whether a contract is in this name, and whether its second line has nothing else.
func (a addressee) isIn(present *entervo.ContractDetail) (named, alone bool) {
	both := present.Name + " " + present.Person.Surname
	alone = person.SameWords(both, a.text()) || person.SameWords(both, a.Name)
	return alone || person.SameWords(present.Name, a.Name), alone
}

func (c nameChange) within(present *entervo.ContractDetail) (change contractChange, kept string) {
	wasNamed, wasAlone := c.From.isIn(present)
	isNamed, isAlone := c.To.isIn(present)
	held := addressee{Name: present.Name, SecondLine: present.Person.Surname}.text()
	switch {
	case !wasNamed && !isNamed:
		return change, held
	case wasAlone || isAlone:
		change.SecondLine = &c.To.SecondLine
	case c.To.SecondLine != "" && c.To.SecondLine != c.From.SecondLine:
		kept = held // The second line is the contract's own, such as a department.
	}
	change.Name, change.Title = &c.To.Name, &c.To.Title
	return change, kept
}

// contactChange is a holder's new e-mail address or phone number.
type contactChange struct {
	Value    string `json:"value"`
	Previous string `json:"previous,omitzero"`
	// Main is set for the one by which the holder is reached. Other contacts concern only the contracts that have them.
	Main bool `json:"main,omitzero"`
}

// replacing returns what takes the place of a contract's contact, if anything. An empty
// one is filled only in the holder's name, since invoices can go there.
func (c contactChange) replacing(present string, inOwnName bool, same func(a, b string) bool) (_ *string, kept string) {
	switch {
	case same(present, c.Value):
		return nil, ""
	case present != "" && same(present, c.Previous), present == "" && c.Main && inOwnName:
		return &c.Value, ""
	case c.Main:
		return nil, present
	default:
		return nil, ""
	}
}

// accountChange is the account that a holder pays from as of now.
type accountChange struct{ contractChange }

func (c accountChange) subject() (topic, news string) {
	return "account", value.MaskIBAN(c.Account.IBAN)
}

// within keeps an account that is none of the holder's, such as an employer's.
func (c accountChange) within(present *entervo.ContractDetail, own []*person.BankAccount) (change contractChange, kept string) {
	held := paymentOf(present).BankAccount
	if held.IBAN == "" && held.AccountNumber == "" {
		return c.contractChange, ""
	}
	for _, account := range own {
		if (&debitedAccount{IBAN: account.IBAN}).isIn(held) {
			return c.contractChange, ""
		}
	}
	if held.IBAN == "" {
		return change, "****" + held.AccountNumber[max(0, len(held.AccountNumber)-3):]
	}
	return change, value.MaskIBAN(strings.ReplaceAll(held.IBAN, " ", ""))
}
