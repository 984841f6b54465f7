package parking

import (
	"strings"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// A contract's recipient can be set by staff or in entervo itself, so only entervo knows it. A change to the holder
// replaces only the holder's previous value. Any other value was set on purpose, and stays.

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

func (c addressChange) describe() (topic, newValue string) { return "address", c.Address.text() }

func (c addressChange) changeFor(current *entervo.ContractDetail) (change contractChange, kept string) {
	a := current.Address
	held := Address{a.Street, a.HouseNumber, a.Postcode, a.Town, a.Country}
	if held.Line()+held.PostalCode+held.City == "" || held.matches(c.Previous) || held.matches(c.Address) {
		return c.contractChange, ""
	}
	return change, held.text()
}

func (a Address) text() string { return a.Line() + ", " + a.PostalCode + " " + a.City }

// matches reports whether an address in entervo is this one, whole or shortened. It
// ignores the country, which is free text there.
func (a Address) matches(own *Address) bool {
	if own == nil {
		return false
	}
	shortened, _ := own.fitted()
	return person.SamePlace(a.text(), own.text()) || person.SamePlace(a.text(), shortened.text())
}

// nameChange is a holder's new name.
type nameChange struct {
	To   addressee `json:"to"`
	From addressee `json:"from"`
}

func (a addressee) text() string { return strings.TrimSpace(a.Name + " " + a.SecondLine) }

// matches reports whether a contract is in this name, and whether its second line has nothing else.
func (a addressee) matches(current *entervo.ContractDetail) (named, alone bool) {
	both := current.Name + " " + current.Person.Surname
	alone = person.SameWords(both, a.text()) || person.SameWords(both, a.Name)
	return alone || person.SameWords(current.Name, a.Name), alone
}

func (c nameChange) changeFor(current *entervo.ContractDetail) (change contractChange, kept string) {
	wasNamed, wasAlone := c.From.matches(current)
	isNamed, isAlone := c.To.matches(current)
	held := addressee{Name: current.Name, SecondLine: current.Person.Surname}.text()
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
	// Main is set for the holder's main contact. A change to another contact affects only the contracts that have it.
	Main bool `json:"main,omitzero"`
}

// replacement returns the new value for a contract's contact, or nil. An empty one is filled only if
// the contract is in the holder's name, since invoices can be sent there.
func (c contactChange) replacement(current string, inOwnName bool, same func(a, b string) bool) (_ *string, kept string) {
	switch {
	case same(current, c.Value):
		return nil, ""
	case current != "" && same(current, c.Previous), current == "" && c.Main && inOwnName:
		return &c.Value, ""
	case c.Main:
		return nil, current
	default:
		return nil, ""
	}
}

// accountChange is the account that a holder pays from as of now.
type accountChange struct{ contractChange }

func (c accountChange) describe() (topic, newValue string) {
	return "account", value.MaskIBAN(c.Account.IBAN)
}

// changeFor returns the change for a contract. An account that is not the holder's, such as an employer's, is kept.
func (c accountChange) changeFor(current *entervo.ContractDetail, own []*person.BankAccount) (change contractChange, kept string) {
	held := paymentOf(current).BankAccount
	if held.IBAN == "" && held.AccountNumber == "" {
		return c.contractChange, ""
	}
	for _, account := range own {
		if (&debitedAccount{IBAN: account.IBAN}).matches(held) {
			return c.contractChange, ""
		}
	}
	if held.IBAN == "" {
		return change, "****" + held.AccountNumber[max(0, len(held.AccountNumber)-3):]
	}
	return change, value.MaskIBAN(strings.ReplaceAll(held.IBAN, " ", ""))
}
