//go:build unix

package access_test

import (
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

func TestALateApprovalUndoesNoLaterChange(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	customer, agent := w.Customer("10002"), w.Agent()
	agent.Succeed("setPaymentBlock", vars{"personId": household, "bookingNumber": "3010002"}, "")
	abroad := vars{"street": "Ring", "houseNumber": "1", "postalCode": "1010", "city": "Wien", "country": "AT"}
	invoices := vars{"billingUnitId": "unt_demo10002", "addressId": "adr_demo10002"}
	recipient := func(name string) vars { return vars{"billingUnitId": "unt_demo10002", "newRecipient": newcomer(name)} }
	for _, c := range []struct {
		mutation     string
		asked, later vars
	}{
		{"changeBankAccount", paying(household, companyIBAN), paying(household, freshIBAN)},
		{"changeAddress", vars{"personId": household, "address": abroad}, vars{"personId": household, "address": newcomer("")["address"]}},
		{"setInvoiceAddress", invoices, invoices},
		{"setInvoiceRecipient", recipient("Erster"), recipient("Zweiter")},
	} {
		asked := customer.Mutate(c.mutation, c.asked, "")
		task := agent.TaskOf(asked)
		agent.Succeed(c.mutation, c.later, "")
		agent.Mutate("decideTasks", decision(task, "APPROVE"), "")
		rig.Contains(t, customer.Await(asked, "FAILED").Get("errors.0.message").String(), "later change")
	}
}

func TestALateApprovalBringsNoConsentBack(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	customer := w.Customer("10002")
	asked := customer.Mutate("updatePerson", vars{"personId": household, "name": "Anders", "marketingConsent": true}, "")
	customer.Succeed("updatePerson", vars{"personId": household, "marketingConsent": false}, "")
	w.Agent().Approve(asked)
	customer.Query(`{ me { name marketingConsent { given } } }`, nil).Get("me").Is(`{"name": "Anders", "marketingConsent": {"given": false}}`)
}
