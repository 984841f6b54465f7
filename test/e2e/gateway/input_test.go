//go:build unix

package gateway_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
)

func nothingHappened(t *testing.T, r *rig.Rig) {
	t.Helper()
	r.Agent().In(t).Query(`{ operations { totalCount } persons { totalCount } }`, nil).Is(`{"operations": {"totalCount": 0}, "persons": {"totalCount": 3}}`)
	for _, vendor := range sandbox.Vendors {
		rig.Equal(t, len(r.Control(vendor).Ledger()), 0)
	}
}

func TestBadInputIsRefusedWithItsPathAndNothingIsRecorded(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	person, tomorrow := newPerson("Weiß"), r.Today().AddDays(2)
	for _, test := range []struct {
		mutation string
		input    vars
		want     string
	}{
		{"createPerson", rig.With(person, vars{"name": strings.Repeat("ä", 201), "firstName": nil}), "INVALID input.name, REQUIRED input.firstName"},
		{"createPerson", rig.With(person, vars{"name": " "}), "REQUIRED input.name"},
		{"createPerson", rig.With(person, vars{"name": "a\x00b"}), "INVALID input.name"},
		{"createPerson", rig.With(person, vars{"customerNumber": "10002"}), "CONFLICT input.customerNumber"},
		{"createPerson", rig.With(person, vars{"customerNumber": "ST-000001"}), "INVALID input.customerNumber"},
		{"createPerson", rig.With(person, vars{"address": vars{"postalCode": "4999", "city": "X"}}), "INVALID input.address.postalCode"},
		{"createPerson", rig.With(person, vars{"address": vars{"postalCode": "04999", "city": "X", "country": "Deutschland"}}), "INVALID input.address.country"},
		{"createPerson", rig.With(person, vars{"address": vars{"postalCode": "04999", "city": "X", "street": "Weg"}}), "REQUIRED input.address.houseNumber"},
		{"changeInstalment", newInstalment(r, "10.005"), "INVALID input.amount.amount"},
		{"changeInstalment", newInstalment(r, "-1"), "INVALID input.amount.amount"},
		{"changeInstalment", rig.With(newInstalment(r, "1"), vars{"contractId": parkingContract}), "NOT_FOUND input.contractId"},
		{"setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10001.x", "blocked": true}, "NOT_FOUND input.consumerId"},
		{"submitClaim", newClaim(r, "RE-10001-1"), "CONFLICT input.invoiceNumber"},
		{"submitClaim", rig.With(newClaim(r, "RE-2"), vars{"lastReminderDate": tomorrow}), "INVALID input.lastReminderDate"},
		{"orderCreditReport", rig.With(newReport(company), vars{"product": "Wirtschaftsauskunft"}), "INVALID input.product"},
		{"createDebitSession", newDebit("0"), "INVALID input.amount.amount"},
		{"createDebitSession", newDebit("99999999999999999999"), "INVALID input.amount.amount"},
		{"createDebitSession", rig.With(newDebit("1"), vars{"amount": vars{"amount": "1", "currency": "CHF"}}), "INVALID input.amount.currency"},
		{"createDebitSession", rig.With(newDebit("1"), vars{"bankAccountId": "bnk_demo10002"}), "NOT_FOUND input.bankAccountId"},
		{"approveDebitSession", approval(openDebit, "84.49"), "CONFLICT input.expectedAmount"},
		{"approveDebitSession", approval("dbt_demo10001past", "49.90"), "CONFLICT input.debitSessionId"},
	} {
		t.Run(test.mutation+" "+test.want, func(t *testing.T) {
			rig.Equal(t, strings.Join(r.Agent().In(t).Refused(test.mutation, test.input), ", "), test.want)
		})
	}
	nothingHappened(t, r)
}

func TestAMalformedArgumentIsNamed(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	agent := r.Agent()
	mutate := func(name string, input vars) rig.Response { return agent.Do(rig.Mutation(name, "key", input, "")) }
	for want, response := range map[string]rig.Response{
		"input.validFrom: a Date":        mutate("changeInstalment", rig.With(newInstalment(r, "1"), vars{"validFrom": "2027-02-30"})),
		"input.amount.amount: a Decimal": mutate("createDebitSession", newDebit("12,50")),
		`like "1234.50"`:                 mutate("createDebitSession", rig.With(newDebit("1"), vars{"amount": vars{"amount": 19.9}})),
		"variable.input.kind: natural":   mutate("createPerson", rig.With(newPerson("X"), vars{"kind": "natural"})),
		"variable.input.title":           mutate("createDebitSession", rig.With(newDebit("1"), vars{"title": nil})),
		"exactly one":                    agent.Do(`{ person { id } }`, nil),
		"`first`":                        agent.Do(`{ persons(first: -1) { totalCount } }`, nil),
		"`after`":                        agent.Do(`{ persons(after: "page 2") { totalCount } }`, nil),
		"NUL":                            agent.Do(`{ person(customerNumber: "1\u0000") { id } }`, nil),
		"surname":                        agent.Do(`{ me { surname } }`, nil),
	} {
		rig.Equal(t, response.Codes(), []string{"BAD_USER_INPUT"})
		rig.Contains(t, response.Get("errors.0.message").String(), want)
	}
	nothingHappened(t, r)
}

func TestUserErrorsAreWordedInTheCallersLanguage(t *testing.T) {
	t.Parallel()
	agent := rig.Start(t, rig.Options{}).Agent()
	for language, want := range map[string]string{
		"":               "At most 200 characters are allowed; this has 201.",
		"fr, de-AT;q=.8": "Erlaubt sind höchstens 200 Zeichen; angegeben sind 201.",
	} {
		agent.Header.Set("Accept-Language", language)
		rig.Equal(t, agent.Mutate("createPerson", newPerson(strings.Repeat("ü", 201)), "").Get("userErrors.0.message").String(), want)
	}
}

func TestAMalformedBodyIsNeitherEchoedNorLogged(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	for _, accept := range []string{"application/json", "text/event-stream"} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, r.URL+"/graphql", strings.NewReader(`{"query": "DE02888888880000123456`))
		rig.Must(t, err)
		request.Header = r.Agent().Header
		request.Header.Set("Content-Type", "application/json")
		request.Header.Set("Accept", accept)
		answer, err := http.DefaultClient.Do(request)
		rig.Must(t, err)
		body, err := io.ReadAll(answer.Body)
		rig.Must(t, err)
		rig.Must(t, answer.Body.Close())

		rig.Equal(t, answer.StatusCode, http.StatusBadRequest)
		rig.Contains(t, string(body), "BAD_USER_INPUT")
		rig.Equal(t, strings.Contains(string(body)+r.Logs(), "DE0288"), false)
	}
}
