package entervo_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/connectors/entervo/sim"
)

func refusedField(t *testing.T, err error) string {
	t.Helper()
	input, ok := errors.AsType[*entervo.InputError](failed(t, err, connectors.Refused, "").Err)
	if !ok {
		t.Fatalf("got %v, want an InputError", err)
	}
	return input.Field
}

func TestBadInputIsNotSent(t *testing.T) {
	w, ctx := newWorld(t, sim.Config{}), t.Context()
	amount := func(text string) *entervo.Amount { return &entervo.Amount{Cents: decimal.RequireFromString(text)} }
	update := func(changes entervo.ContractInput) error { return errorOf(w.UpdateContract(ctx, 7, changes)) }
	book := func(alter func(*entervo.Sale)) error {
		sale := newSale()
		alter(&sale)
		return errorOf(w.BookConsumerSales(ctx, erika, []entervo.Sale{newSale(), sale}, entervo.BookingOptions{}))
	}
	park := func(alter func(*entervo.Stay)) error {
		stay := newStay()
		alter(&stay)
		return errorOf(w.BookStay(ctx, erika, stay))
	}
	homeless := newContract("Tormann")
	homeless.Address.Town = new(" ")

	for field, err := range map[string]error{
		"id":                        errorOf(w.GetConsumer(ctx, entervo.ConsumerKey{ContractID: 7})),
		"Memo":                      update(entervo.ContractInput{Memo: new("a\x00b")}),
		"UserField1":                update(entervo.ContractInput{UserField1: new("\xff")}),
		"ValidUntil":                update(entervo.ContractInput{ValidUntil: entervo.Date{Year: 2026, Month: 2, Day: 30}}),
		"Status":                    update(entervo.ContractInput{Status: new(entervo.Status(6))}),
		"Name":                      update(entervo.ContractInput{Name: new("")}),
		"Person.FirstName":          update(entervo.ContractInput{Name: new("A"), Person: entervo.PersonInput{FirstName: new("B")}}),
		"Terms.FlatFee":             update(entervo.ContractInput{Terms: entervo.ContractTerms{FlatFee: amount("0.5")}}),
		"Terms.Prepayment":          update(entervo.ContractInput{Terms: entervo.ContractTerms{Prepayment: cents(-1)}}),
		"Payments[0].Type":          update(entervo.ContractInput{Payments: []entervo.PaymentInput{{Type: new(entervo.PaymentType(3))}}}),
		"Address.Town":              errorOf(w.CreateContract(ctx, homeless, entervo.CreateOptions{})),
		"contracts[0].Address.Town": errorOf(w.StartContractBatch(ctx, []entervo.NewContract{homeless}, entervo.BatchOptions{})),
		"consumers":                 errorOf(w.StartConsumerBatch(ctx, nil, entervo.BatchOptions{})),
		"Surname":                   errorOf(w.CreateConsumer(ctx, entervo.NewConsumer{ContractID: 7}, entervo.CreateOptions{})),
		"sales[1].Total":            book(func(s *entervo.Sale) { s.Total = amount("10.5") }),
		"sales[1].VAT":              book(func(s *entervo.Sale) { s.VAT = &entervo.Amount{Cents: decimal.New(1, 2000000)} }),
		"sales[1].ConsumerID":       book(func(s *entervo.Sale) { s.ConsumerID = 2 }),
		"Exit.Amount":               park(func(s *entervo.Stay) { s.PriceByTariff, s.Exit.Amount = false, cents(-1) }),
		"Entry.Device":              park(func(s *entervo.Stay) { s.Entry.Device = 0 }),
		"facilities[0].ValidFrom":   w.AddFreeFacilities(ctx, 7, []entervo.FreeFacility{{FacilityID: 1}}),
		"MinContractID":             errorOf(w.StartInvoiceRun(ctx, entervo.InvoiceRun{})),
		"MaxContractID":             errorOf(w.StartInvoiceRun(ctx, entervo.InvoiceRun{MinContractID: 2})),
		"minId":                     errorOf(w.ListContracts(ctx, entervo.ContractFilter{MinID: -1})),
	} {
		equal(t, refusedField(t, err), field)
	}
	equal(t, w.sim.Count(""), 0)
}

func TestLimitsCountCharacters(t *testing.T) {
	w := newWorld(t, sim.Config{})
	var c entervo.ContractInput
	var n entervo.ConsumerInput
	send := func() error {
		return errors.Join(errorOf(w.UpdateContract(t.Context(), 7, c)), errorOf(w.UpdateConsumer(t.Context(), erika, n)))
	}
	for _, limit := range []struct {
		field  string
		text   **string
		length int
	}{
		{"Name", &c.Name, entervo.MaxNameLength},
		{"CustomerID40", &c.CustomerID40, entervo.MaxExternalIDLength},
		{"ContractIDSAP", &c.ContractIDSAP, entervo.MaxSAPIDLength},
		{"Person.Surname", &c.Person.Surname, entervo.MaxSurnameLength},
		{"Person.Phone1", &c.Person.Phone1, entervo.MaxPhoneLength},
		{"Person.Email1", &c.Person.Email1, entervo.MaxEmailLength},
		{"Address.Street", &c.Address.Street, entervo.MaxStreetLength},
		{"Address.Town", &c.Address.Town, entervo.MaxTownLength},
		{"Address.Postcode", &c.Address.Postcode, entervo.MaxPostcodeLength},
		{"Address.State", &c.Address.State, entervo.MaxStateLength},
		{"Memo", &c.Memo, entervo.MaxMemoLength},
		{"UserField3", &c.UserField3, entervo.MaxUserFieldLength},
		{"FirstName", &n.FirstName, entervo.MaxNameLength},
		{"Surname", &n.Surname, entervo.MaxSurnameLength},
		{"Plate3", &n.Plate3, entervo.MaxPlateLength},
	} {
		*limit.text = new(strings.Repeat("ü", limit.length+1))
		equal(t, refusedField(t, send()), limit.field)
		*limit.text = new(strings.Repeat("ü", limit.length))
		check(send())
	}
}
