//go:build unix

package speed_test

import (
	"strconv"
	"testing"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestAFirstVisitReadsItsRowsInOneRoundTrip(t *testing.T) {
	t.Parallel()
	network := servers.Delay(t, servers.Postgres(t), 0)
	q := startQuiet(t, rig.Options{Persons: 12, Database: network.URL})
	// These households have nothing at a vendor that would have to be asked. The first two
	// teach the gateway the operation's statements, and have PostgreSQL prepare them.
	q.Customer("10006").Query(mine, nil)
	q.Customer("10008").Query(mine, nil)

	before := network.RoundTrips()
	statements := q.count(func() { q.Customer("10012").Query(mine, nil).Get("me.customerNumber").Is(`"10012"`) }).SQL
	// One finds the customer's number and one reads the log. The pool may check or prepare a connection in two more.
	if trips := network.RoundTrips() - before; trips > 5 || statements < 12 {
		t.Errorf("%d statements took %d round trips", statements, trips)
	}
}

func TestPrefetchedRowsGiveEachCustomerTheirOwnAnswer(t *testing.T) {
	t.Parallel()
	const (
		persons = 24
		screen  = `{ id addresses { id } bankAccounts { iban } contracts { nodes { id ... on UtilityContract { tariff { code } } } }
			claims { nodes { id } } debitSessions { nodes { id status } } balance { open { amount } items { stage open { amount } subject { id } } } }`
	)
	q := startQuiet(t, rig.Options{Persons: persons, Settings: map[string]string{"RESPONSE_CACHE_BYTES": "0"}})
	for i := range persons {
		number := strconv.Itoa(sandbox.FirstCustomer + i)
		want := q.Admin().Query(`query($n: String) { me: person(customerNumber: $n) `+screen+` }`, vars{"n": number}).String()
		for range 2 { // The second comes from the customer's cache entry.
			q.Customer(number).Query(`{ me `+screen+` }`, nil).Is(want)
		}
	}
}

func TestTheBalancesOfFortyPersonsTakeFewVendorRoundTrips(t *testing.T) {
	t.Parallel()
	q := startQuiet(t, rig.Options{Persons: 40, Settings: unlimited()})
	const query = `{ persons(first: $first) { nodes { balance { open { amount } } } } }`
	// One at a time would be over 60. Invoices, payments and claims' accounts take three, and the WSDL and a busy machine a few more.
	if trips := q.roundTrips(t, query, 40, true); trips < 2 || trips > 10 {
		t.Errorf("%d round trips", trips)
	}
}
