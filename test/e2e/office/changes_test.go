//go:build unix

package office_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

const change = `actor actorRole field from to`

func changesOf(list rig.JSON) (lines []string) {
	for _, c := range list.List() {
		lines = append(lines, fmt.Sprintf("%s %s: %s -> %s", c.Get("actorRole"), c.Get("field"), c.Get("from"), c.Get("to")))
	}
	return lines
}

func TestStaffSeeWhoChangedWhatFromWhichValueToWhich(t *testing.T) {
	o := start(t, rig.Options{})
	clerk, customer := o.As(auth.Caller{Role: auth.Agent, Subject: "frau.amt"}), o.Customer("10002")
	history := func() rig.JSON {
		return o.Analyst().Query(`{ person(customerNumber: "10002") { changes { nodes { `+change+` operation { kind } } } } }`, nil).Get("person.changes.nodes")
	}
	history().Is(`[]`)

	renamed := clerk.Succeed("updatePerson", vars{"personId": "per_demo10002", "name": "Schulze"}, "")
	clerk.Succeed("changeAddress", vars{"personId": "per_demo10002", "address": vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}}, "")
	customer.Succeed("addContact", vars{"personId": "per_demo10002", "kind": "PHONE", "value": "0341 1234"}, "")
	lines := changesOf(history())
	rig.Equal(t, lines[0], "CUSTOMER phone: null -> 0341 1234")
	rig.Equal(t, slices.Contains(lines, "AGENT address: Am Stadttor 6a, 04998 Groß Beispielau, DE -> Neuer Weg 3, 04999 Musterbrück, DE"), true)
	first := history().List()[len(lines)-1]
	rig.Equal(t, lines[len(lines)-1], "AGENT name: Müller -> Schulze")
	rig.Contains(t, first.Get("actor").String(), "frau.amt")
	first.Get("operation.kind").Is(`"updatePerson"`)

	op := clerk.Query(`query($id: ID!) { operation(id: $id) { changes { `+change+` } requestFields { value } steps { requestFields { value } } } }`, vars{"id": renamed.Get("operation.id")})
	rig.Equal(t, changesOf(op.Get("operation.changes")), []string{"AGENT name: Müller -> Schulze"})
	rig.Contains(t, op.String(), `{"value":"Schulze"}`)

	events := clerk.Query(`{ person(customerNumber: "10002") { events(first: 100) { nodes { kind actor actorRole } } } }`, nil).Get("person.events.nodes")
	rig.Contains(t, strings.Join(events.Strings("actor"), " "), "frau.amt")
	rig.Equal(t, customer.Do(`{ me { changes { totalCount } } }`, nil).Codes(), []string{"FORBIDDEN"})
}

func TestChangesShowInstalmentsAndNoAccountNumber(t *testing.T) {
	o := start(t, rig.Options{})
	from := o.Today().AddDays(40)
	o.Agent().Succeed("changeInstalment", vars{"contractId": "utc_demo10002", "amount": rig.Euros("77"), "validFrom": from}, "")
	o.Agent().Succeed("changeBankAccount", vars{"personId": "per_demo10002", "bankAccount": vars{"iban": "DE89370400440532013000"}, "mandate": vars{"signedOn": o.Today()}}, "")

	for _, staff := range []*rig.Client{o.Analyst(), o.Agent()} {
		history := staff.Query(`{ person(customerNumber: "10002") { changes(first: 100) { nodes { `+change+` } } } }`, nil).Get("person.changes.nodes")
		text := strings.Join(changesOf(history), "\n")
		rig.Contains(t, text, "AGENT instalment: ", "77.00 EUR from "+from.String(), "AGENT iban: null -> DE", "3000")
		rig.Equal(t, strings.Contains(strings.ReplaceAll(text, " ", ""), "0532013000"), false)
	}
}
