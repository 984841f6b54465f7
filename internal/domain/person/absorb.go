package person

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Absorb copies to a person the addresses, contacts and vendor keys that only their duplicate has. All
// bank accounts move, since contracts and debits refer to them. No vendor is told.
func (p *Person) Absorb(tx *event.Tx, duplicate *Person) error {
	if err := cmp.Or(p.absorbAddresses(tx, duplicate.ID), p.absorbContacts(tx, duplicate.ID)); err != nil {
		return err
	}
	p.Kind, p.DateOfBirth = cmp.Or(p.Kind, duplicate.Kind), cmp.Or(p.DateOfBirth, duplicate.DateOfBirth)
	// The later decision on advertising wins.
	if theirs := duplicate.MarketingConsent; theirs != nil && theirs.At.After(value.OrZero(p.MarketingConsent).At) {
		p.MarketingConsent = theirs
	}
	accounts, err := BankAccountsOf(tx, duplicate.ID)
	if err != nil {
		return err
	}
	for _, account := range accounts {
		// The surviving person's export lacks this account. ConfirmedAt keeps an import from ending it.
		account.PersonID, account.MandateUsedOn, account.ConfirmedAt = p.ID, account.lastUse(), &tx.Now
		if err := bankAccounts.Update(tx.Tx, account); err != nil {
			return err
		}
	}
	return cmp.Or(
		persons.Update(tx.Tx, p),
		tx.Exec(`UPDATE past_mandates SET person_id = ? WHERE person_id = ?`, p.ID, duplicate.ID),
		tx.Exec(`UPDATE mandate_references SET person_id = ? WHERE person_id = ?`, p.ID, duplicate.ID),
		tx.Exec(`UPDATE vendor_links SET person_id = ? WHERE person_id = ? AND vendor NOT IN (SELECT vendor FROM vendor_links WHERE person_id = ?)`, p.ID, duplicate.ID, p.ID))
}

func (p *Person) absorbAddresses(tx *event.Tx, from value.ID) error {
	byPerson, err := db.GroupsBy(tx, addresses, "person_id", []value.ID{p.ID, from}, db.Cond{}, db.Asc("position"))
	if err != nil {
		return err
	}
	own := byPerson[p.ID]
	for _, address := range byPerson[from] {
		if slices.ContainsFunc(own, func(a *Address) bool { return a.SameAs(address.AddressInput) }) {
			continue
		}
		if address.PersonID, address.Position, address.ConfirmedAt = p.ID, 0, &tx.Now; len(own) > 0 {
			address.Position = own[len(own)-1].Position + 1
		}
		own = append(own, address)
		if err := addresses.Update(tx.Tx, address); err != nil {
			return err
		}
	}
	return nil
}

func (p *Person) absorbContacts(tx *event.Tx, from value.ID) error {
	byPerson, err := db.GroupsBy(tx, contacts, "person_id", []value.ID{p.ID, from}, db.Cond{}, db.Asc("created_at"))
	if err != nil {
		return err
	}
	for _, contact := range byPerson[from] {
		if slices.ContainsFunc(byPerson[p.ID], func(c *Contact) bool { return c.Kind == contact.Kind && strings.EqualFold(c.Value, contact.Value) }) {
			continue
		}
		// Mail goes to the oldest address, which should remain the person's own.
		contact.PersonID, contact.CreatedAt, contact.ConfirmedAt = p.ID, tx.Now, &tx.Now
		if err := contacts.Update(tx.Tx, contact); err != nil {
			return err
		}
	}
	return nil
}
