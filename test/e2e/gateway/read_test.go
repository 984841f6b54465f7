//go:build unix

package gateway_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/web"
)

const overview = `{ person(customerNumber: "10001") {
	displayName
	addresses { street houseNumber postalCode city }
	bankAccounts { maskedIban }
	contracts { nodes {
		__typename status validFrom
		... on UtilityContract { number division { code } instalment { amount currency } }
		... on ParkingContract { name consumers { nodes { name licencePlates blocked } } invoices { nodes { total { amount } } } }
	} }
	claims { nodes { invoiceNumber status { phase } account { outstanding { amount } } } }
	creditReports { nodes { product status solvencyIndex } }
	debitSessions { nodes { status amount { amount } open { amount } } }
} }`

// branches has a part of the overview from each vendor.
var branches = map[value.Vendor]string{
	value.Schleupen:    "person.contracts.nodes.0.instalment.amount",
	value.Entervo:      "person.contracts.nodes.1.consumers.nodes.0.name",
	value.MediaFinanz:  "person.claims.nodes.0.account.outstanding.amount",
	value.Creditreform: "person.creditReports.nodes.0.status",
	value.Micropayment: "person.debitSessions.nodes.0.status",
}

func TestTheOverviewJoinsAllFiveVendors(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	p := r.Agent().Query(overview, nil).Get("person")

	p.Get("displayName").Is(`"Bäckerei Schäfer & Söhne GmbH"`)
	p.Get("addresses.0").Is(`{"street": "Am Stadttor", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"}`)
	p.Get("bankAccounts.0.maskedIban").Is(`"DE****************0000"`)
	p.Get("contracts.nodes.0").Is(`{"__typename": "UtilityContract", "status": "ACTIVE", "validFrom": "2021-04-01",
		"number": "V-10001", "division": {"code": "ST"}, "instalment": {"amount": "410.00", "currency": "EUR"}}`)
	p.Get("contracts.nodes.1.consumers.nodes.0").Is(`{"name": "Jürgen Öztürk", "licencePlates": ["MBÜ-ST 1"], "blocked": false}`)
	p.Get("contracts.nodes.1.invoices.nodes.0.total.amount").Is(`"195.00"`)
	p.Get("claims.nodes.0").Is(`{"invoiceNumber": "RE-10001-1", "status": {"phase": "PAYMENT_AGREED"}, "account": {"outstanding": {"amount": "217.40"}}}`)
	p.Get("creditReports.nodes.0").Is(`{"product": "PRTY-2", "status": "DELIVERED", "solvencyIndex": 215}`)
	p.Get("debitSessions.nodes.0.amount.amount").Is(`"84.50"`)
	p.Get("debitSessions.nodes.0.status").Is(`"AWAITING_APPROVAL"`)
	for _, vendor := range sandbox.Vendors {
		if ledger := r.Control(vendor).Ledger(); len(ledger) > 0 {
			t.Errorf("the query changed something at %s: %v", vendor, ledger)
		}
	}
}

func TestEveryGraphiQLExampleRuns(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 50})
	for _, example := range web.Examples() {
		t.Run(example.Name, func(t *testing.T) {
			var variables vars
			if len(example.Variables) > 0 {
				rig.Must(t, json.Unmarshal(example.Variables, &variables))
			}
			caller := auth.Caller{Role: auth.Role(example.Role)}
			if caller.Role == auth.Customer {
				caller.CustomerNumber = "10001"
			}
			// As server-sent events, queries, mutations and subscriptions all answer alike.
			data := r.As(caller).In(t).Subscribe(example.Query, variables).Next()
			for name := range data.Value.(vars) {
				if field := data.Get(name); field.IsNull() || len(field.Get("userErrors").List()) > 0 {
					t.Errorf("%s is %s", name, field)
				}
			}
		})
	}
}

func TestOneVendorsOutageCostsOnlyItsBranch(t *testing.T) {
	t.Parallel()
	// The others' data is the gateway's own, so reading it calls nobody.
	readLive := []value.Vendor{value.Entervo, value.MediaFinanz}
	for _, down := range sandbox.Vendors {
		t.Run(down.Name(), func(t *testing.T) {
			t.Parallel()
			r := rig.Start(t, rig.Options{})
			r.StopVendor(down)
			response := r.Agent().Do(overview, nil)

			lost := slices.Contains(readLive, down)
			for vendor, path := range branches {
				rig.Equal(t, response.Get("data."+path).IsNull(), lost && vendor == down)
			}
			rig.Equal(t, len(response.Codes()) > 0, lost)
			for _, e := range response.Get("errors").List() {
				e.Get("extensions.code").Is(`"VENDOR_UNAVAILABLE"`)
				rig.Equal(t, e.Get("extensions.vendor").String(), string(down))
				rig.Equal(t, e.Get("message").String(), down.Name()+" is not available at present")
			}
		})
	}
}

func TestTheGatewayWorksWithOnlyEntervoAndMicropayment(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo, value.Micropayment}})
	agent := r.Agent()

	p := agent.Query(overview, nil).Get("person")
	rig.Equal(t, p.Get("contracts.nodes").Strings("__typename"), []string{"ParkingContract"})
	p.Get("claims.nodes").Is(`[]`)
	p.Get("creditReports.nodes").Is(`[]`)
	agent.Succeed("createPerson", newPerson("Ohne Schleupen"), "person { links { vendor } }").Get("person.links").Is(`[]`)
	agent.Succeed("approveDebitSession", approval(openDebit, "84.50"), "")
	agent.Succeed("setParkingConsumerBlocked", blocking(true), "")

	for vendor, response := range map[string]rig.Response{
		"MEDIAFINANZ":  agent.Do(rig.Mutation("submitClaim", "a", newClaim(r, "RE-1"), "")),
		"SCHLEUPEN":    agent.Do(rig.Mutation("changeInstalment", "b", newInstalment(r, "1"), "")),
		"CREDITREFORM": agent.Do(`{ creditReport(id: "crr_demo10001") { id } }`, nil),
	} {
		rig.Equal(t, response.Codes(), []string{"VENDOR_NOT_CONFIGURED"})
		rig.Equal(t, response.Get("errors.0.extensions.vendor").String(), vendor)
	}
}

func TestAVendorIsCalledOnlyForSelectedFieldsAndOnlyOnce(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	customer := r.Customer("10001")
	customer.Query(`{ me { contracts { nodes { id number } } } }`, nil)
	rig.Equal(t, r.Entervo.Count(""), 0)

	for range 3 {
		customer.Query(`{ me { contracts { nodes { ... on ParkingContract { a: consumers { nodes { name } } b: consumers(first: 1) { totalCount } } } } } }`, nil)
	}
	rig.Equal(t, r.Entervo.Count(""), 1)
	rig.Equal(t, r.Entervo.Count(parkingsim.OpListContractConsumerDetails), 1)
}

func TestExpiredDataIsServedAsStaleWhileItsVendorIsDown(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	const query = `{ contract(id: "pkc_demo10001") { status freshness { stale } } }`
	customer := r.Customer("10001")
	customer.Query(query, nil).Get("contract").Is(`{"status": "ACTIVE", "freshness": {"stale": false}}`)

	r.Entervo.Inject(simkit.Fault{Times: simkit.Always, Status: 503})
	r.Advance(10 * time.Minute)
	customer.Query(query, nil).Get("contract").Is(`{"status": "ACTIVE", "freshness": {"stale": true}}`)

	r.Advance(24 * time.Hour)
	rig.Equal(t, customer.Do(query, nil).Codes(), []string{"VENDOR_UNAVAILABLE", "VENDOR_UNAVAILABLE"})
}

func TestAPageOfPersonsTakesFewQueries(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 200, Vendors: []value.Vendor{value.Schleupen, value.Entervo}})
	before := r.App.DB.Statements()
	persons := r.Analyst().Query(`{ persons(first: 200) { nodes { addresses { city } contracts { nodes { id } } } } }`, nil).Get("persons.nodes").List()

	rig.Equal(t, len(persons), 200)
	// One query for each person and list would be 400. A busy machine splits batches, and the workers poll.
	if statements := r.App.DB.Statements() - before; statements > 200 {
		t.Errorf("%d statements for 200 persons", statements)
	}
}

func TestCursorsWalkAListOnceWhileItGrows(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 7, Vendors: []value.Vendor{}})
	agent := r.Agent()
	var seen []string
	for after, more := any(nil), true; more; {
		page := agent.Query(`query($after: String) { persons(first: 3, after: $after) { edges { node { customerNumber } } pageInfo { hasNextPage endCursor } } }`, vars{"after": after}).Get("persons")
		seen = append(seen, page.Get("edges").Strings("node.customerNumber")...)
		after, more = page.Get("pageInfo.endCursor"), page.Get("pageInfo.hasNextPage").Value == true

		earlier := newPerson("Früher")
		earlier["customerNumber"] = fmt.Sprint("0", len(seen))
		agent.Succeed("createPerson", earlier, "")
	}
	rig.Equal(t, strings.Join(seen, " "), "10001 10002 10003 10004 10005 10006 10007")
}
