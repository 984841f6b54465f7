package schleupen_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/connectors/schleupen/sim"
)

func TestFailureClasses(t *testing.T) {
	for name, c := range map[string]struct {
		status        int
		body          string
		class         connectors.Class
		code, message string
	}{
		"bad request":         {400, `{"Fehlertext":"Nein.","Status":"400"}`, connectors.Refused, "400", "Nein."},
		"HTTP status decides": {400, "\uFEFF" + `{"fehlertext":"Nein.","status":500}`, connectors.Refused, "400", "Nein."},
		"one object":          {404, `{"Fehlertext":"Person 5 fehlt im Mandant '0001'."}`, connectors.Refused, "404", "Person 5 fehlt im Mandant '0001'."},
		"one right":           {403, `{"Fehlertext":"Gesperrt."}`, connectors.Refused, "403", "Gesperrt."},
		"wrong path":          {404, `<html>Not found</html>`, connectors.NotSent, "", ""},
		"login page":          {403, `<html>Forbidden</html>`, connectors.Denied, "", ""},
		"login page with 200": {200, "\n<html>Sign in</html>", connectors.Unknown, "", ""},
		"redirect":            {302, ``, connectors.Unknown, "", ""},
		"bare 503":            {503, ``, connectors.Unknown, "", ""},
		"stack":               {500, `{"Fehlertext":"Kaputt.\r\n   bei Firma.Dienst.Lauf(Int32 id)"}`, connectors.Unknown, "500", "Kaputt."},
		"page in the text":    {500, `{"Fehlertext":"Antwort: <html><body>x"}`, connectors.Unknown, "500", "Antwort:"},
	} {
		t.Run(name, func(t *testing.T) {
			r := plain(t)
			r.answers(c.status, sim.Path+"/Person/1", c.body)
			reference, err := r.SetNote(t.Context(), unit, "x")
			got := failure(t, err, c.class)
			equal(t, []string{got.Code, got.Message}, []string{c.code, c.message})
			equal(t, reference, schleupen.Reference{})
			equal(t, errors.Is(err, connectors.ErrNotFound), false)
			equal(t, r.sim.Count(""), 1)
		})
	}
}

func TestAWrongTenantIsDenied(t *testing.T) {
	for _, config := range []schleupen.Config{{Tenant: "1"}, {DataSource: "Andere"}} {
		_, err := setUp(t, sim.Config{}, config).Task(t.Context(), guid.String())
		equal(t, errors.Is(failure(t, err, connectors.Denied), schleupen.ErrTenant), true)
		equal(t, errors.Is(err, schleupen.ErrNoStatus), false)
	}
}

func TestARejectedListMayBePartlyApplied(t *testing.T) {
	r, stray := plain(t), reading()
	stray.MeterNumber = "Z-9"
	_, err := r.ImportReadings(t.Context(), stray)
	equal(t, failure(t, err, connectors.Refused).Code, "404")
	_, err = r.ImportReadings(t.Context(), reading(), stray)
	equal(t, errors.Is(failure(t, err, connectors.Unknown), schleupen.ErrPartlyApplied), true)
}

func TestLocations(t *testing.T) {
	type reference = schleupen.Reference
	process := reference{State: schleupen.FollowProcess, StatusID: "42"}
	for location, want := range map[string]reference{
		"/Anders/Geschaeftsprozessstatus/42":    process,
		"/x/Geschäftsprozessstatus/42/":         process,
		"/x/Gesch%C3%A4ftsprozessstatus/42?a=b": process,
		"/x/Gesch\xe4ftsprozessstatus/42":       process,
		"vorgangsstatus/AB-1":                   {State: schleupen.FollowTask, StatusID: "AB-1"},
		"/x/Person/9007199254740993":            {State: schleupen.Done, PIN: 9007199254740993},
		"":                                      {State: schleupen.Accepted},
		"/x/Vorgangsstatus/":                    {State: schleupen.Accepted},
		"/x/Vorgangsstatus/..":                  {State: schleupen.Accepted},
		"/x/Neues/1":                            {State: schleupen.Accepted},
		"%zz":                                   {State: schleupen.Accepted},
	} {
		r := plain(t)
		r.answers(201, location, "")
		equal(t, must(r.ChangeTariff(t.Context(), schleupen.TariffChange{Contract: contract, Tariff: "T", ValidFrom: april})), want)
		equal(t, r.sim.Count(""), 1)
	}

	r := plain(t)
	r.answers(201, "", "")
	equal(t, must(r.ChangeInstalment(t.Context(), instalment())), reference{State: schleupen.FollowTask, StatusID: guid.String()})
	r.answers(201, "", "")
	equal(t, must(r.UpdatePerson(t.Context(), pin, schleupen.PersonChange{Name: new("N")})), reference{State: schleupen.Accepted})
}

func TestBadInputIsRefusedBeforeSending(t *testing.T) {
	r, ctx := plain(t), t.Context()
	only := func(_ schleupen.Reference, err error) error { return err }
	person := func(p schleupen.Person, addresses ...schleupen.Address) error {
		return only(r.CreatePerson(ctx, schleupen.NewPerson{Person: p, Addresses: addresses}))
	}
	firm := schleupen.Person{Kind: schleupen.Legal, Name: strings.Repeat("ä", schleupen.MaxName)}
	amount := func(text string) error {
		change := instalment()
		change.Amount = number(text)
		return only(r.ChangeInstalment(ctx, change))
	}
	account := func(a schleupen.BankAccount) error {
		return only(r.ChangeBankAccounts(ctx, pin, schleupen.BankAccountChange{BankAccount: a}))
	}
	application := func(alter func(*schleupen.NewContract)) error {
		c := moveIn()
		alter(&c)
		return only(r.CreateContract(ctx, c))
	}
	twoRegisters := reading()
	twoRegisters.Registers = append(twoRegisters.Registers, schleupen.RegisterReading{})

	for _, c := range []struct {
		err  error
		want string
	}{
		{person(schleupen.Person{Kind: schleupen.Legal, Name: firm.Name + "x"}, home), "Name is longer than 70 characters"},
		{person(schleupen.Person{Kind: schleupen.Natural, Name: "N"}, home), "Vorname is required"},
		{person(schleupen.Person{Kind: "X", Name: "N"}, home), "Art must be one of [N J]"},
		{person(firm), "Anschriften is required"},
		{person(firm, home, schleupen.Address{Postcode: "1", City: "A", Street: "B"}), "Anschriften[1].Hausnummer is required"},
		{person(firm, schleupen.Address{Postcode: "1", City: "A", POBox: "1", HouseNumberSuffix: "a"}), "Anschriften[0].Hausnummer is required"},
		{person(firm, schleupen.Address{Postcode: "1", City: "A", Street: "B", POBox: "2"}), "Anschriften[0].Postfach excludes a street and a house number"},
		{amount("1.005"), "Abschlag has more than 2 decimals"},
		{amount("1e-9000"), "Abschlag has more than 2 decimals"},
		{amount("1e9000"), "Abschlag has more than 12 digits before the point"},
		{amount("1000000000000"), "Abschlag has more than 12 digits before the point"},
		{amount("-1"), "Abschlag must not be negative"},
		{only(r.ChangeInstalment(ctx, schleupen.InstalmentChange{Contract: contract, ValidFrom: april})), "Identifikation is required"},
		{account(schleupen.BankAccount{IBAN: iban}), "Bankverbindungen[0].GueltigAb is required"},
		{account(schleupen.BankAccount{IBAN: "AT61", ValidFrom: april}), "Bankverbindungen[0].BLZ is required"},
		{account(schleupen.BankAccount{IBAN: iban, ValidFrom: june, ValidUntil: april}), "Bankverbindungen[0].GueltigBis is before GueltigAb"},
		{only(r.ChangeBankAccounts(ctx, pin)), "Bankverbindungen needs at least one item"},
		{application(func(c *schleupen.NewContract) { c.Start = schleupen.Date{Year: 2026, Month: 6, Day: 31} }), "Vertragsbeginn is not a day of the calendar"},
		{application(func(c *schleupen.NewContract) {
			c.Start, c.PreviousSupplier = schleupen.Date{}, &schleupen.PreviousSupplier{MarketPartner: "9", NoticeGiven: true}
		}), "Vertragsbeginn is required"},
		{application(func(c *schleupen.NewContract) { c.Partner.Name = "N" }), "Vertragspartner.PIN must come alone: give the key or the data, not both"},
		{application(func(c *schleupen.NewContract) { c.SupplyPoint.City = "A" }), "Abnahmestelle.Id must come alone: give the key or the data, not both"},
		{only(r.SetInvoiceRecipient(ctx, unit, schleupen.InvoiceRecipient{PIN: pin, MarketingConsent: new(true)})), "PIN must come alone: give the key or the data, not both"},
		{only(r.ImportReadings(ctx, twoRegisters)), "Zaehlerstaende[0].Zaehlwerksstaende[1].ObisCode is required"},
		{only(r.UpdatePerson(ctx, pin, schleupen.PersonChange{})), "Person needs at least one field to change"},
		{only(r.UpdatePerson(ctx, pin, schleupen.PersonChange{Name: new("")})), "Name is required"},
		{only(r.SetMeasure(ctx, unit, schleupen.Measure{Code: "M", At: now, Note: "n"})), "Massnahme takes a note or an employee only with the override measure-form=english"},
		{only(r.SetNote(ctx, unit, "M\xfcller")), "Text is not valid UTF-8"},
		{only(r.SetNote(ctx, 0, "x")), "Rechnungseinheit must be a positive number"},
		{only(r.RemoveContact(ctx, pin, "")), "Televerbindung must be an id that the vendor gave"},
		{only(r.RemoveContact(ctx, pin, "1/2")), "Televerbindung must be an id that the vendor gave"},
	} {
		if fault, ok := errors.AsType[*schleupen.FieldError](failure(t, c.err, connectors.Refused)); !ok || fault.Error() != c.want {
			t.Errorf("got %v, want %s", c.err, c.want)
		}
	}
	equal(t, r.sim.Count(""), 0)
	equal(t, person(firm, home), nil)
	equal(t, amount("0.100000"), nil)
}
