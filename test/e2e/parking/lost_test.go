//go:build unix

package parking_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

// Writes that entervo would carry out twice are looked up, and never repeated.
func TestALostWriteIsFoundOrLeftToAPerson(t *testing.T) {
	r := startWith(t, rig.Options{Settings: impatient()})
	sale := rig.With(newSale("9", "3"), vars{"soldAt": "2025-03-04T08:00:00Z"})
	rig.Must(t, r.Entervo.AddSale(sim.Sale{ContractID: companyKey, ArticleID: 9, TotalCents: 300, SoldAt: time.Date(2025, 3, 4, 8, 0, 0, 0, time.UTC)}))
	for _, test := range []struct {
		op, mutation    string
		input           vars
		selection, want string
	}{
		{sim.OpCreateContract, "createParkingContract", newContract(company), `x: contract { number }`, `{"number": "4"}`},
		{sim.OpCreateConsumer, "createParkingConsumer", vars{"contractId": companyContract, "surname": "Öztürk"}, `x: consumer { number }`, `{"number": 4}`},
		{sim.OpBookContractSales, "bookParkingSales", vars{"contractId": companyContract, "sales": []vars{sale}}, "", `null`},
		{sim.OpBookStay, "bookParkingStay", newStay(), "", `null`},
		{sim.OpAddFreeFacilities, "addParkingFreeFacilities", vars{"contractId": companyContract, "facilities": []vars{{"facilityNumber": 1, "validFrom": "2035-01-01", "validUntil": "2035-01-01"}}}, "", `null`},
		{sim.OpDeleteConsumer, "deleteParkingConsumer", vars{"consumerId": firstConsumer}, `x: consumer { number }`, `null`},
		{sim.OpDeleteContract, "deleteParkingContract", vars{"contractId": householdContract}, `x: contract { number }`, `{"number": null}`},
	} {
		t.Log(test.mutation)
		unheard, _ := losing(r, simkit.Fault{Op: test.op, DropRequest: true}, test.mutation, test.input, "")
		r.Admin().Await(unheard, "NEEDS_REVIEW")
		r.Admin().Mutate("settleOperation", vars{"operationId": unheard.Get("operation.id"), "resolution": "NOT_APPLIED"}, "").Get("operation.status").Is(`"FAILED"`)

		unanswered, again := losing(r, simkit.Fault{Op: test.op, DropAnswer: true}, test.mutation, test.input, test.selection)
		r.Admin().Await(unanswered, "SUCCEEDED")
		again().Get("x").Is(test.want)
		rig.Equal(t, r.Entervo.Count(test.op), 2)
	}
}

func TestSalesTakenInALostAnswerAreRecovered(t *testing.T) {
	r := startWith(t, rig.Options{Settings: impatient()})
	twin := sim.Sale{ContractID: companyKey, ArticleID: 9, TotalCents: 300, SoldAt: r.Now()}
	rig.Must(t, r.Entervo.AddSale(twin))
	r.Agent().Succeed("takeParkingSales", vars{"contractId": companyContract}, "")
	rig.Must(t, r.Entervo.AddSale(twin))
	rig.Must(t, r.Entervo.AddSale(sim.Sale{ContractID: companyKey, ArticleID: 8, TotalCents: 100}))

	r.Entervo.Inject(simkit.Fault{Op: sim.OpListContractSales}) // The count beforehand goes through.
	payload, again := losing(r, simkit.Fault{Op: sim.OpListContractSales, DropAnswer: true}, "takeParkingSales", vars{"contractId": companyContract}, `export { sales { articleNumber } }`)
	r.Admin().Await(payload, "SUCCEEDED")
	rig.Equal(t, again().Get("export.sales").Strings("articleNumber"), []string{"9", "8"})
	rig.Equal(t, r.Entervo.Applied(sim.OpListContractSales, "2"), 2)
}

func TestALostJobOrBatchIsFollowedOnceAPersonNamesIt(t *testing.T) {
	r := startWith(t, rig.Options{Settings: impatient()})
	for op, test := range map[string]struct {
		mutation string
		input    vars
	}{
		sim.OpStartContractInvoiceRun: {"invoiceParkingContract", vars{"contractId": companyContract}},
		sim.OpStartContractBatch:      {"importParkingContracts", vars{"contracts": []vars{newContract("10003")}}},
	} {
		payload, _ := losing(r, simkit.Fault{Op: op, DropAnswer: true}, test.mutation, test.input, "")
		r.Admin().Await(payload, "NEEDS_REVIEW")
		settlement := vars{"operationId": payload.Get("operation.id"), "resolution": "APPLIED", "vendorKey": "one"}
		rig.Equal(t, r.Admin().Refused("settleOperation", settlement), []string{"INVALID input.vendorKey"})
		r.Admin().Mutate("settleOperation", rig.With(settlement, vars{"vendorKey": "1"}), "")
		r.Admin().Await(payload, "SUCCEEDED")
		rig.Equal(t, r.Entervo.Count(op), 1)
	}
	r.Customer("10003").Query(`{ me { contracts { nodes { number } } } }`, nil).Get("me.contracts.nodes").Is(`[{"number": "4"}]`)
}

func TestAJobThatEntervoForgetsIsLeftToAPerson(t *testing.T) {
	r := start(t)
	r.Entervo.Inject(simkit.Fault{Op: sim.OpGetJob, Times: simkit.Always, Answer: refusal(http.StatusNotFound, "40004")})
	payload := r.Agent().Mutate("invoiceParkingContract", vars{"contractId": companyContract}, "")
	r.Admin().Await(payload, "NEEDS_REVIEW")
	r.Admin().Mutate("settleOperation", vars{"operationId": payload.Get("operation.id"), "resolution": "APPLIED", "vendorKey": "1"}, "").
		Get("operation.status").Is(`"SUCCEEDED"`)
}
