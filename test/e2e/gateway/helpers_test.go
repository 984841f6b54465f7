//go:build unix

// Package gateway_test tests the whole, as its clients see it.
package gateway_test

import (
	"strconv"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

// The ids of customer 10001's objects.
const (
	company         = "per_demo10001"
	utilityContract = "utc_demo10001"
	parkingContract = "pkc_demo10001"
	firstConsumer   = "pco_pkc_demo10001.1"
	bankAccount     = "bnk_demo10001"
	openDebit       = "dbt_demo10001open"
	household       = "per_demo10002"
)

func newPerson(name string) vars {
	return vars{"kind": "NATURAL", "name": name, "firstName": "Änne", "address": vars{
		"street": "Gerbergässchen", "houseNumber": "7b", "postalCode": "04999", "city": "Musterbrück",
	}}
}

func newInstalment(r *rig.Rig, amount string) vars {
	return vars{"contractId": utilityContract, "amount": rig.Euros(amount), "validFrom": r.Today()}
}

func blocking(blocked bool) vars { return vars{"consumerId": firstConsumer, "blocked": blocked} }

func newClaim(r *rig.Rig, invoice string) vars {
	return vars{
		"personId": company, "invoiceNumber": invoice, "reason": `Strom & Gas <2025> "Rest"`, "principal": rig.Euros("120.50"),
		"reminderFees": rig.Euros("2.5"), "serviceDate": r.Today().AddDays(-90), "lastReminderDate": r.Today().AddDays(-20),
	}
}

func newReport(person string) vars {
	return vars{"personId": person, "legitimateInterest": "CREDIT_CHECK"}
}

func newDebit(amount string) vars {
	return vars{"personId": company, "bankAccountId": bankAccount, "amount": rig.Euros(amount), "title": "Parkgebühr März"}
}

func approval(session any, amount string) vars {
	return vars{"debitSessionId": session, "expectedAmount": rig.Euros(amount)}
}

func isBlocked(client *rig.Client) string {
	return client.Query(`query($id: ID!) { node(id: $id) { ... on ParkingConsumer { blocked } } }`, vars{"id": firstConsumer}).Get("node.blocked").String()
}

func number(t *testing.T, j rig.JSON) int64 {
	t.Helper()
	n, err := strconv.ParseInt(j.String(), 10, 64)
	rig.Must(t, err)
	return n
}
