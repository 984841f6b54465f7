// Package history describes the stored values whose changes staff can look up.
package history

import (
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Track makes every transaction on a database record its changes to these values.
func Track(database *db.DB) {
	db.Track(database, describePerson)
	db.Track(database, describeAddress)
	db.Track(database, describeContact)
	db.Track(database, describeAccount)
	db.Track(database, describeContract)
	db.Track(database, describeBillingUnit)
	db.Track(database, func(t *utility.Terms) db.Description { return describeTerms(t, value.Today(database.Now())) })
}

func describePerson(p *person.Person) db.Description {
	if p.Erasure != nil || p.MergedIntoID != "" { // Its changes would keep the data that is removed.
		return db.Description{}
	}
	consent := ""
	if p.MarketingConsent != nil {
		consent = strconv.FormatBool(p.MarketingConsent.Given)
	}
	return db.Description{PersonID: p.ID, SubjectID: p.ID, Values: map[string]string{
		"customerNumber": p.CustomerNumber, "kind": text(p.Kind), "name": p.Name, "firstName": text(p.FirstName),
		"secondName": text(p.SecondName), "nameAddition1": text(p.NameAddition1), "nameAddition2": text(p.NameAddition2),
		"salutation": text(p.Salutation), "title": text(p.Title), "dateOfBirth": day(p.DateOfBirth), "marketingConsent": consent,
	}}
}

func describeAddress(a *person.Address) db.Description {
	return db.Description{PersonID: a.PersonID, SubjectID: a.ID, Values: map[string]string{"address": address(&a.AddressInput)}}
}

func describeContact(c *person.Contact) db.Description {
	return db.Description{PersonID: c.PersonID, SubjectID: c.ID, Values: map[string]string{strings.ToLower(string(c.Kind)): c.Value}}
}

func describeAccount(a *person.BankAccount) db.Description {
	mandate := ""
	if a.Mandate != nil {
		mandate = a.Mandate.Reference + ", signed " + a.Mandate.SignedOn.String()
	}
	return db.Description{PersonID: a.PersonID, SubjectID: a.ID, Values: map[string]string{
		"iban": a.MaskedIBAN(), "holder": text(a.Holder), "mandate": mandate, "validUntil": day(a.ValidUntil),
	}}
}

func describeContract(c *contract.Record) db.Description {
	return db.Description{PersonID: c.PersonID, SubjectID: c.ID, Values: map[string]string{
		"number": text(c.Number), "status": string(c.LastSeen.Status), "validFrom": day(c.LastSeen.ValidFrom), "validUntil": day(c.LastSeen.ValidUntil),
	}}
}

func describeBillingUnit(u *utility.BillingUnit) db.Description {
	return db.Description{PersonID: u.PersonID, SubjectID: u.ID, Values: map[string]string{"invoiceAddress": address(u.InvoiceAddress())}}
}

func describeTerms(t *utility.Terms, today value.Date) db.Description {
	return db.Description{SubjectID: t.ContractID, Values: map[string]string{
		"tariff":     schedule(t.Tariffs, today, func(code string) string { return code }),
		"instalment": schedule(t.Instalments, today, value.Money.String),
	}}
}

// schedule formats the current value and the future ones.
func schedule[T comparable](s utility.Schedule[T], today value.Date, format func(T) string) string {
	var parts []string
	if now := s.On(today); now != nil {
		parts = append(parts, format(*now))
	}
	for _, next := range s.After(today) {
		parts = append(parts, format(next.Value)+" from "+next.From.String())
	}
	return strings.Join(parts, "; ")
}

func address(a *person.AddressInput) string {
	if a == nil {
		return ""
	}
	return a.String()
}

func text[T ~string](s *T) string { return string(value.OrZero(s)) }

func day(d *value.Date) string {
	if d == nil {
		return ""
	}
	return d.String()
}
