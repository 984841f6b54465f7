//go:build unix

package privacy_test

import (
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

func TestAnAnalystSeesNoIBANInTheReasonForARefusal(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	asked := r.Customer("10002").Mutate("updatePerson", vars{"personId": household, "name": "Anders"}, "")
	r.Agent().Succeed("decideTasks", vars{"taskIds": []rig.JSON{r.Agent().TaskOf(asked).Get("id")}, "decision": "DECLINE", "note": "Passt nicht zu " + plantedIBAN}, "")

	rig.Contains(t, r.Customer("10002").Await(asked, "FAILED").String(), plantedIBAN)
	rig.Contains(t, r.Analyst().Await(asked, "FAILED").String(), "Passt nicht zu DE****************2051")
}

func TestAnAnalystOpensNoParkingInvoice(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	rig.Equal(t, r.Analyst().Do(`{ node(id: "pin_pkc_demo10001.1") { ... on ParkingInvoice { pdf { url } } } }`, nil).Codes(), []string{"FORBIDDEN"})
}
