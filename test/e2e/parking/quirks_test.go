//go:build unix

package parking_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAnImportedContractSurvivesA404AtItsFirstRead(t *testing.T) {
	r := start(t)
	addContract(r, "Importiert")
	rig.Must(t, r.App.Log.Update(t.Context(), func(tx *event.Tx) error {
		_, _, err := parking.Link(tx, parking.LinkInput{PersonID: "per_demo10003", Number: "4"})
		return err
	}))
	status := func() rig.JSON {
		return r.Customer("10003").Query(`{ me { contracts { nodes { status } } } }`, nil).Get("me.contracts.nodes.0.status")
	}
	r.Entervo.Inject(simkit.Fault{Op: sim.OpGetContractDetail, Answer: refusal(http.StatusNotFound, "20004")})
	status().Is(`"ENDED"`)
	r.Advance(pastTheDeadline)
	status().Is(`"ACTIVE"`)
}

func TestAnInvoiceWithoutADueDateBecomesOverdue(t *testing.T) {
	r := start(t)
	for age, want := range map[int]string{12: `false`, 16: `true`} {
		issued := r.Now().Add(-time.Duration(age) * 24 * time.Hour)
		number, err := r.Entervo.AddInvoice(sim.Invoice{ContractID: companyKey, Date: issued, WithoutDueDate: true, Items: []sim.Sale{{ArticleID: 1, TotalCents: 100}}})
		rig.Must(t, err)
		r.Advance(pastTheDeadline)
		read(r.Agent(), "ParkingInvoice", fmt.Sprintf("pin_pkc_demo10001.%d", number), `overdue`).Get("overdue").Is(want)
	}
}

func TestABatchCountsOnlyTheRecordsThatStand(t *testing.T) {
	r := start(t)
	twins := []vars{{"contractId": companyContract, "surname": "Eins", "cardNumber": "77"}, {"contractId": companyContract, "surname": "Zwei", "cardNumber": "77"}}
	rig.Equal(t, fails(r.Agent(), "importParkingConsumers", vars{"consumers": twins}).Strings("vendorCode"), []string{"10064"})

	// "Finished with errors or warnings" does not say which.
	answer := func(consumer int) {
		r.Entervo.Inject(simkit.Fault{Op: sim.OpGetBatch, Answer: func(w http.ResponseWriter, request *http.Request) {
			_, _ = fmt.Fprintf(w, `<batch><id>%c</id><status>3</status><consumers><consumer><id>%d</id><contractid>2</contractid></consumer></consumers>
				<consumersErrors><error><errCode>30009</errCode></error></consumersErrors></batch>`, request.URL.Path[len(request.URL.Path)-1], consumer)
		}})
	}
	answer(9)
	rig.Equal(t, fails(r.Agent(), "importParkingConsumers", vars{"consumers": twins}).Strings("vendorCode"), []string{"30009"})
	answer(3)
	r.Agent().Succeed("importParkingConsumers", vars{"consumers": twins}, ofBatch).Get("operation.parkingBatch.createdIds").Is(`["pco_pkc_demo10001.3"]`)
}

func TestASearchForBlocksFindsEveryStatus(t *testing.T) {
	r := start(t)
	rig.Must(t, r.Entervo.LockConsumer(companyKey, 1))
	rig.Must(t, r.Entervo.ChangeConsumer(companyKey, 3, func(c *sim.Consumer) { c.Blocked = true }))
	rig.Must(t, r.Entervo.LockContract(householdKey))
	r.Analyst().Query(`{ parkingConsumers(filter: {blocked: true}) { nodes { number } } parkingContracts(filter: {blocked: true}) { nodes { number } } }`, nil).
		Is(`{"parkingConsumers": {"nodes": [{"number": 1}, {"number": 3}]}, "parkingContracts": {"nodes": [{"number": "3"}]}}`)
}
