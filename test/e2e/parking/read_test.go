//go:build unix

package parking_test

import (
	"slices"
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

func TestTheAccountScreensCallsAllStartTogether(t *testing.T) {
	r := start(t)
	const calls = 3
	reached, release := make(chan struct{}, calls), make(chan struct{})
	r.Entervo.Inject(simkit.Fault{Times: calls, Reached: reached, Hold: release})
	go func() {
		for range calls {
			<-reached
		}
		close(release)
	}()
	r.Customer(company).Query(`{ me { contracts { nodes { id number status validFrom validUntil ... on ParkingContract {
		name consumers { nodes { id name licencePlates blocked } } invoices { nodes { id number issuedAt total { amount currency } } } } } } } }`, nil)
	rig.Equal(t, r.Entervo.Count(""), calls)
}

func TestDenseContractsAreReadByRange(t *testing.T) {
	r := startWith(t, rig.Options{Persons: 300})
	rig.Must(t, r.Entervo.ChangeContract(5, func(c *sim.Contract) { c.Blocked = true }))
	statuses := r.Analyst().Query(`{ contracts(first: 200) { nodes { status } } }`, nil).Get("contracts.nodes").Strings("status")
	rig.Equal(t, slices.Sorted(slices.Values(statuses)), append(slices.Repeat([]string{"ACTIVE"}, 100), "BLOCKED"))
	// A busy machine can split the loader's batch, so the number of calls is only bounded.
	if calls := r.Entervo.Count(""); calls >= len(statuses)/2 {
		t.Fatalf("%d contracts took %d calls", len(statuses), calls)
	}
	rig.Contains(t, r.Entervo.Calls(sim.OpListContracts)[0].URI, "/contracts?delete=0&maxId=", "&status=0")
}

func TestASubscriptionSeesWhatChangesInEntervoItself(t *testing.T) {
	r := startWith(t, rig.Options{Settings: map[string]string{"ENTERVO_CACHE_TTL": "200ms"}})
	updates := r.Customer(company).Subscribe(`subscription($id: ID!) { contractUpdated(id: $id) { status ... on ParkingContract { name consumers { nodes { blocked } } } } }`,
		vars{"id": companyContract})
	defer updates.Close()
	updates.Next().Get("contractUpdated.status").Is(`"ACTIVE"`)

	rig.Must(t, r.Entervo.ChangeConsumer(companyKey, 2, func(c *sim.Consumer) { c.Blocked = true }))
	updates.Until("contractUpdated.consumers.nodes.1.blocked", "true")
	rig.Must(t, r.Entervo.ChangeContract(companyKey, func(c *sim.Contract) { c.Name = "Umbenannt" }))
	updates.Until("contractUpdated.name", "Umbenannt")
	rig.Must(t, r.Entervo.ChangeContract(companyKey, func(c *sim.Contract) { c.Blocked = true }))
	updates.Until("contractUpdated.status", "BLOCKED")
}
