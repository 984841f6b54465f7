//go:build unix

package parking_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	ofJob   = `operation { parkingJob { number type status invoiceNumbers } }`
	ofBatch = `operation { progress { warnings } parkingBatch { number status createdIds errors { vendorCode message } } }`
)

func TestAnInvoiceRunIsFollowedToItsEnd(t *testing.T) {
	r := start(t)
	agent := r.Agent()
	invoices := func(id string) rig.JSON {
		return readContract(agent, id, `invoices { totalCount }`).Get("invoices.totalCount")
	}
	for _, number := range []int{companyKey, householdKey} {
		rig.Must(t, r.Entervo.AddSale(sim.Sale{ContractID: number, ArticleID: 1, TotalCents: 300, SoldAt: time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)}))
	}
	invoices(companyContract).Is(`2`)
	invoices(householdContract).Is(`2`)

	agent.Succeed("invoiceParkingContract", vars{"contractId": companyContract, "flatFees": true, "bestPrice": false, "referenceTime": "2025-06-30T22:00:00Z"}, ofJob).
		Get("operation.parkingJob").Is(`{"number": "1", "type": "INVOICE", "status": "SUCCEEDED", "invoiceNumbers": ["5"]}`)
	sent(r, sim.OpStartContractInvoiceRun, "POST /contracts/2/invoices?bestPrice=0&flatRate=1&refDate=2025-07-01T00%3A00%3A00")
	sent(r, sim.OpGetJob, "GET /jobs/1")
	invoices(companyContract).Is(`3`)

	events := r.Customer(household).Subscribe(`subscription { events { kind } }`, nil)
	defer events.Close()
	agent.Succeed("startParkingInvoiceRun", vars{"minContractNumber": 2, "maxContractNumber": 9, "downPayments": true}, ofJob).Get("operation.parkingJob.invoiceNumbers").Is(`["6"]`)
	sent(r, sim.OpStartInvoiceRun, "POST /invoices?downPayment=1&maxContractId=9&minContractId=2")
	invoices(householdContract).Is(`3`)
	events.Next().Get("events.kind").Is(`"CONTRACT_UPDATED"`)
	events.Next().Get("events.kind").Is(`"PARKING_INVOICE_ISSUED"`)

	r.Entervo.FailNextJob()
	rig.Contains(t, fails(agent, "invoiceParkingContract", vars{"contractId": companyContract}).Get("0.message").String(), "job 3 has failed")
	r.Analyst().Query(`{ parkingJobs(filter: {status: SUCCEEDED, type: INVOICE}) { nodes { number } } failed: parkingJob(number: "3") { status } none: parkingJob(number: "9") { status } }`, nil).
		Is(`{"parkingJobs": {"nodes": [{"number": "2"}, {"number": "1"}]}, "failed": {"status": "FAILED"}, "none": null}`)
	sent(r, sim.OpListJobs, "GET /jobs?status=2&type=0")
}

func TestABatchOfContractsGivesEachItsHolderAndReportsEachError(t *testing.T) {
	r := start(t)
	agent := r.Agent()
	contracts := []vars{rig.With(newContract(company), vars{"number": "2"}), newContract("10003"), rig.With(newContract(household), vars{"number": "3"}), rig.With(newContract(household), vars{"name": "Zweitwagen"})}
	op := agent.Succeed("importParkingContracts", vars{"contracts": contracts, "onError": "CONTINUE", "templateNumber": sim.CompanyTemplate}, ofBatch).Get("operation")
	sent(r, sim.OpStartContractBatch, "POST /contracts/batchRequest?errorHandlingMode=2&templateId=5", "<name>Stellplatz 10003</name>", "<name>Zweitwagen</name>")
	sent(r, sim.OpGetBatch, "GET /batchRequest/1")
	op.Get("parkingBatch.status").Is(`"FINISHED_WITH_ERRORS"`)
	rig.Equal(t, op.Get("parkingBatch.errors").Strings("vendorCode"), []string{"10002", "10002"})
	rig.Equal(t, len(op.Get("progress.warnings").List()), 2)
	for i, want := range []string{`{"name": "Stellplatz 10003", "holder": {"customerNumber": "10003"}}`, `{"name": "Zweitwagen", "holder": {"customerNumber": "10002"}}`} {
		readContract(agent, op.Get("parkingBatch.createdIds").Strings("")[i], `name holder { customerNumber }`).Is(want)
	}

	errs := fails(agent, "importParkingContracts", vars{"contracts": []vars{rig.With(newContract(company), vars{"name": "Gut"}), contracts[0]}})
	rig.Equal(t, errs.Strings("vendorCode"), []string{"10002"})
	sent(r, sim.OpStartContractBatch, "POST /contracts/batchRequest?errorHandlingMode=0")
	held := r.Customer(company).Query(`{ me { contracts { nodes { status } } } }`, nil).Get("me.contracts.nodes")
	rig.Equal(t, held.Strings("status"), []string{"ACTIVE", "REJECTED", "REJECTED", "REJECTED"})
}

func TestAWriteWaitsForTheBatchThatCreatesItsContract(t *testing.T) {
	r := startWith(t, rig.Options{Pace: 10 * time.Minute, Settings: impatient()})
	agent := r.Agent()
	batch := agent.Mutate("importParkingContracts", vars{"contracts": []vars{newContract("10003")}}, "")
	move := agent.Mutate("changeAddress", vars{"personId": "per_demo10003", "address": vars{"poBox": "9", "postalCode": "04997", "city": "Probenhöhe"}}, "")
	agent.Eventually(`query($id: ID!) { operation(id: $id) { parkingBatch { status } } }`, vars{"id": batch.Get("operation.id")}, "operation.parkingBatch.status", "WAITING")
	agent.Eventually(`query($id: ID!) { operation(id: $id) { steps { attempts { outcome } } } }`, vars{"id": move.Get("operation.id")}, "operation.steps.0.attempts.0.outcome", "NOT_SENT")

	r.Advance(11 * time.Minute)
	agent.Await(batch, "SUCCEEDED")
	r.Advance(pastTheDeadline)
	agent.Await(move, "SUCCEEDED")
	rig.Equal(t, r.Entervo.ContractField(nextKey, "stdAddr/street"), "Postfach 9")
}

func TestABatchOfConsumersSpansContracts(t *testing.T) {
	r := start(t)
	readContract(r.Agent(), householdContract, `consumers { totalCount }`).Get("consumers.totalCount").Is(`1`)
	batch := r.Agent().Succeed("importParkingConsumers", vars{"onError": "STOP", "consumers": []vars{
		{"contractId": companyContract, "surname": "Eins"},
		{"contractId": householdContract, "surname": "Zwei", "cardNumber": "77"},
		{"contractId": householdContract, "surname": "Drei", "cardNumber": "77"},
	}}, ofBatch).Get("operation.parkingBatch")
	sent(r, sim.OpStartConsumerBatch, "POST /consumers/batchRequest?errorHandlingMode=1", "<contractid>2</contractid>", "<contractid>3</contractid>", "<surname>Drei</surname>")
	batch.Is(`{"number": "1", "status": "FINISHED_WITH_ERRORS", "createdIds": ["pco_pkc_demo10001.4", "pco_pkc_demo10002.2"],
		"errors": [{"vendorCode": "10064", "message": "Another consumer has that card"}]}`)
	readContract(r.Agent(), householdContract, `consumers { totalCount }`).Get("consumers.totalCount").Is(`2`)
}
