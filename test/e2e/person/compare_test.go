//go:build unix

package person_test

import (
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// The household's keys in the simulators.
const (
	billingUnit     = 1010002
	parkingContract = 3
	payer           = "kunde10002"
	// sepaCore is the first of entervo's payment types that debit an account.
	sepaCore = 10
)

// comparison is one of the household's values, in the gateway and at each vendor that stores it.
type comparison struct {
	ours   string
	theirs map[value.Vendor]string
}

// compare reads the gateway and the simulators, and returns the comparisons by name.
func (w town) compare() map[string]comparison {
	ours := w.person(household, `firstName name dateOfBirth clerk { code } addresses { street houseNumber postalCode city }
		contacts { kind value } bankAccounts { iban validUntil mandate { reference } }`)
	supply := w.inSchleupen(household)
	unit, _ := w.Schleupen.BillingUnit(billingUnit)
	parking, _ := w.Entervo.Contract(parkingContract)
	debits, _ := w.Micropayment.Test().Customer(payer)

	words := func(parts ...string) string { return strings.Join(strings.Fields(strings.Join(parts, " ")), " ") }
	line := func(of rig.JSON, fields ...string) string {
		var parts []string
		for _, field := range fields {
			parts = append(parts, of.Get(field).String())
		}
		return words(parts...)
	}
	var places, invoicePlace, ourMail, ourPhones, theirMail, theirPhones, open, theirOpen, mandated, references, assigned []string
	for _, a := range supply.Addresses {
		place := words(a.Street, a.HouseNumber, a.HouseNumberSuffix, a.Postcode, a.City)
		if places = append(places, place); a.ID == unit.InvoiceAddress {
			invoicePlace = append(invoicePlace, place)
		}
	}
	for _, c := range ours.Get("contacts").List() {
		if c.Get("kind").String() == "EMAIL" {
			ourMail = append(ourMail, line(c, "value"))
		} else {
			ourPhones = append(ourPhones, line(c, "value"))
		}
	}
	for _, c := range supply.Contacts {
		if strings.Contains(c.Number, "@") {
			theirMail = append(theirMail, c.Number)
		} else {
			theirPhones = append(theirPhones, c.AreaCode+c.Number)
		}
	}
	for _, a := range ours.Get("bankAccounts").List() {
		if a.Get("validUntil").IsNull() {
			open = append(open, line(a, "iban"))
		}
		if !a.Get("mandate").IsNull() {
			mandated, references = append(mandated, line(a, "iban")), append(references, line(a, "mandate.reference"))
		}
	}
	for _, a := range supply.BankAccounts {
		if a.ValidUntil == "" {
			theirOpen = append(theirOpen, a.IBAN)
		}
	}
	for _, a := range unit.BankAccounts {
		if a.ValidUntil == "" || a.ValidUntil > w.Today().String() {
			assigned = append(assigned, a.IBAN)
		}
	}
	parked, parkedUnder := parking.IBAN, parking.MandateReference
	if parkedUnder == "" && parking.PaymentType < sepaCore {
		parked = ""
	}
	// Micropayment debits only when the gateway asks, so an account without a mandate may stay there.
	collected := debits.Account.IBAN
	if len(mandated) == 0 {
		collected = ""
	}
	home := []string{"street", "houseNumber", "postalCode", "city"}
	further := line(ours.Get("addresses.1"), home...)
	type at = map[value.Vendor]string
	return map[string]comparison{
		"name": {line(ours, "firstName", "name"), at{
			value.Schleupen: words(supply.FirstName, supply.Name), value.Entervo: parking.Name, value.Micropayment: words(debits.Address.FirstName, debits.Address.Surname),
		}},
		"birthday": {line(ours, "dateOfBirth"), at{value.Schleupen: supply.BirthDate}},
		"clerk":    {line(ours, "clerk.code"), at{value.Schleupen: supply.Clerk}},
		"address": {line(ours.Get("addresses.0"), home...), at{
			value.Schleupen: words(invoicePlace...), value.Entervo: words(parking.Street, parking.Postcode, parking.Town),
			value.Micropayment: words(debits.Address.Street, debits.Address.Zip, debits.Address.City),
		}},
		"further address": {further, at{value.Schleupen: words(slices.DeleteFunc(places, func(place string) bool { return place != further })...)}},
		"e-mail":          {words(ourMail...), at{value.Schleupen: words(theirMail...), value.Entervo: parking.Email, value.Micropayment: debits.Email}},
		"phone":           {words(ourPhones...), at{value.Schleupen: words(theirPhones...), value.Entervo: parking.Phone, value.Micropayment: debits.Phone}},
		"accounts":        {words(open...), at{value.Schleupen: words(theirOpen...)}},
		"debited account": {words(mandated...), at{value.Schleupen: words(assigned...), value.Entervo: parked, value.Micropayment: collected}},
		"mandate":         {words(references...), at{value.Entervo: parkedUnder}},
	}
}
