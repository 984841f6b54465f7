//go:build unix

package parking_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAContractIsLinkedAndUnlinked(t *testing.T) {
	r := start(t)
	agent := r.Agent()
	addContract(r, "Herrenlos")
	unlinked := func() rig.JSON {
		return r.Analyst().Query(`{ unlinkedParkingContracts { nodes { number name validUntil } } }`, nil).Get("unlinkedParkingContracts.nodes")
	}
	unlinked().Is(`[{"number": "4", "name": "Herrenlos", "validUntil": "2038-12-31"}]`)

	link := vars{"personId": "per_demo10003", "number": " 0004"}
	id := agent.Succeed("linkParkingContract", link, `contract { id }`).Get("contract.id").String()
	sent(r, sim.OpGetContract, "GET /contracts/4")
	readContract(r.Customer("10003"), id, `number name`).Is(`{"number": "4", "name": "Herrenlos"}`)
	unlinked().Is(`[]`)
	rig.Equal(t, agent.Succeed("linkParkingContract", link, `contract { id }`).Get("contract.id").String(), id)
	for number, want := range map[string]string{"2": "CONFLICT", "99": "NOT_FOUND", "1": "INVALID", "x": "INVALID"} {
		rig.Equal(t, agent.Refused("linkParkingContract", rig.With(link, vars{"number": number})), []string{want + " input.number"})
	}

	agent.Succeed("unlinkParkingContract", vars{"contractId": id}, `contract { id }`).Get("contract").Is(`null`)
	readContract(r.Customer("10003"), id, `number`).Is(`null`)
	rig.Equal(t, unlinked().Strings("number"), []string{"4"})
	rig.Equal(t, len(r.Entervo.Ledger()), 0)
}

func TestLinkingAgainChangesNothing(t *testing.T) {
	r := start(t)
	link := func() (added bool) {
		rig.Must(t, r.App.Log.Update(t.Context(), func(tx *event.Tx) (err error) {
			_, added, err = parking.Link(tx, parking.LinkInput{PersonID: "per_demo10003", Number: "4"})
			return err
		}))
		return added
	}
	// The log's position would also count the gateway's background work.
	events := func() int {
		count, err := db.Value[int](r.App.DB.Read(t.Context()), `SELECT COUNT(*) FROM events WHERE person_id = 'per_demo10003' AND kind = ?`, event.ContractUpdated)
		rig.Must(t, err)
		return count
	}
	rig.Equal(t, []any{link(), events()}, []any{true, 1})
	rig.Equal(t, []any{link(), events()}, []any{false, 1})
	rig.Equal(t, r.Entervo.Count(""), 0)
}

func TestStaffSearchContractsConsumersAndInvoices(t *testing.T) {
	r := start(t)
	stray := addContract(r, "Herrenlos")
	_, err := r.Entervo.AddConsumer(sim.Consumer{ContractID: stray, Surname: "Fremd", Plates: [3]string{"", "MBÜ-ST 4"}})
	rig.Must(t, err)
	_, err = r.Entervo.AddInvoice(sim.Invoice{ContractID: stray, Items: []sim.Sale{{ArticleID: 1, TotalCents: 100}}})
	rig.Must(t, err)
	analyst := r.Analyst()

	analyst.Query(`{ parkingContracts(filter: {name: "ller", minNumber: 2, maxNumber: 9, blocked: false, markedForDeletion: false, reference: "1"}) { nodes { id } } }`, nil).
		Get("parkingContracts.nodes").Is(`[{"id": "pkc_demo10002"}]`)
	sent(r, sim.OpListContracts, "GET /contracts?contractNo=1&delete=0&maxId=9&minId=2&name=ller&status=0")

	analyst.Query(`{ parkingConsumers(filter: {licencePlate: "mbü-st  4", minContractNumber: 2}) { nodes { contractNumber number consumer { id } } } }`, nil).Get("parkingConsumers.nodes").
		Is(`[{"contractNumber": "3", "number": 1, "consumer": {"id": "pco_pkc_demo10002.1"}}, {"contractNumber": "4", "number": 1, "consumer": null}]`)
	for _, spelling := range []string{"MBÜ ST 4", "mbüst4", "MBÜ-ST-4"} {
		analyst.Query(`query($plate: String) { parkingConsumers(filter: {licencePlate: $plate}) { nodes { validUntil } } }`, vars{"plate": spelling}).
			Get("parkingConsumers.nodes").Is(`[{"validUntil": "2039-12-31"}, {"validUntil": "2038-12-31"}]`)
		persons, err := r.App.Parking.PersonsWithPlate(t.Context(), auth.Gateway, spelling)
		rig.Must(t, err)
		rig.Equal(t, persons, []value.ID{"per_demo10002"})
	}
	const byCard = `{ parkingConsumers(filter: {cardNumber: "90000200002"}) { nodes { number } } }`
	r.Agent().Query(byCard, nil).Get("parkingConsumers.nodes").Is(`[{"number": 2}]`)
	rig.Equal(t, analyst.Do(byCard, nil).Codes(), []string{"FORBIDDEN"})

	analyst.Query(`{ parkingInvoices(filter: {minNumber: 4, from: "2020-01-01"}) { nodes { number contractNumber total { amount } invoice { id } } } }`, nil).Get("parkingInvoices.nodes").Is(`[
		{"number": "5", "contractNumber": "4", "total": {"amount": "1.00"}, "invoice": null},
		{"number": "4", "contractNumber": "3", "total": {"amount": "65.00"}, "invoice": {"id": "pin_pkc_demo10002.4"}}]`)
	sent(r, sim.OpListInvoices, "GET /invoices?minDate=2020-01-01&minId=4")
}

func TestTheSystemsOwnSetUp(t *testing.T) {
	r := start(t)
	system := r.Analyst().Query(`{ parkingSystem { version resources contractTemplates { number name } consumerTemplates { number } } }`, nil).Get("parkingSystem")
	system.Get("version").Is(`"1.25.0@0 (simulated)"`)
	system.Get("resources.0").Is(`"contracts"`)
	system.Get("contractTemplates").Is(`[{"number": 0, "name": "Privatkunde"}, {"number": 5, "name": "Firmenkunde"}]`)
	rig.Equal(t, system.Get("consumerTemplates").Strings("number"), []string{"1", "3"})
	sent(r, sim.OpGetVersion, "GET /version")
	sent(r, sim.OpListResources, "GET /resources")
	sent(r, sim.OpListContractTemplates, "GET /templates/contracts")
	sent(r, sim.OpListConsumerTemplates, "GET /templates/consumers")

	rig.Equal(t, r.Analyst().Query(`{ parkingProfiles { number } }`, nil).Get("parkingProfiles").Strings("number"), []string{"1", "2"})
	r.Customer(company).Query(`{ parkingProfiles { name versions { flatFee { amount } facilities { facilityNumber rateOutside } } } }`, nil).Get("parkingProfiles").
		Is(`[{"name": "Dauerparker 24/7", "versions": [{"flatFee": {"amount": "89.00"}, "facilities": [{"facilityNumber": 3101, "rateOutside": 1}]}]}]`)
	sent(r, sim.OpListProfiles, "GET /profiles?onlineAvailable=1")
	sent(r, sim.OpGetProfile, "GET /profiles/1/detail")
}
