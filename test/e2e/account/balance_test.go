//go:build unix

package account_test

import (
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestStaffReadManyBalancesAtOnce(t *testing.T) {
	w := start(t)
	persons := w.Analyst().Query(`{ persons { nodes { customerNumber balance { open { amount } covers missing } } } }`, nil).Get("persons.nodes")
	const all = `["ENTERVO","MICROPAYMENT","MEDIAFINANZ"] []`
	rig.Equal(t, lines(persons, "customerNumber", "balance.open.amount", "balance.covers", "balance.missing"),
		[]string{"10001 412.40 " + all, "10002 65.00 " + all, "10003 59.10 " + all})
}

func TestAVendorThatDoesNotAnswerIsMissingAndNeverZero(t *testing.T) {
	w := start(t)
	summary := func() []string {
		b := w.balance(company)
		return append(lines(b.Get("items"), "vendor", "freshness.stale"), b.Get("open.amount").String(), b.Get("knownOpen.amount").String(), b.Get("missing").String())
	}
	w.StopVendor(value.Entervo)
	rig.Equal(t, summary(), []string{"MEDIAFINANZ false", "null", "217.40", `["ENTERVO"]`})
	w.StartVendor(value.Entervo)
	w.owes(company, "412.40", "ENTERVO INVOICED 195.00", "MEDIAFINANZ IN_COLLECTION 217.40")

	w.StopVendor(value.Entervo)
	w.StopVendor(value.MediaFinanz)
	w.Advance(time.Hour)
	rig.Equal(t, summary(), []string{"ENTERVO true", "MEDIAFINANZ true", "null", "412.40", `["ENTERVO","MEDIAFINANZ"]`})
	w.Advance(day)
	rig.Equal(t, summary(), []string{"null", "0.00", `["ENTERVO","MEDIAFINANZ"]`})
	w.owes(defaulter, "59.10", "MICROPAYMENT RETURNED 59.10")
}

func TestABalanceCoversOnlyTheVendorsThatAreOn(t *testing.T) {
	w := startWith(t, rig.Options{Vendors: []value.Vendor{value.Entervo}})
	w.owes(company, "195.00", "ENTERVO INVOICED 195.00")
	w.balance(company).Get("covers").Is(`["ENTERVO"]`)
	w.owes(defaulter, "0.00")
	w.invoice(openInvoice, "payable notPayableBecause").Is(`{"payable": false, "notPayableBecause": "DEBITS_NOT_CONFIGURED"}`)
	rig.Equal(t, w.Customer(household).Do(rig.Mutation("payInvoice", "key", vars{"invoiceId": openInvoice}, "")).Codes(), []string{"VENDOR_NOT_CONFIGURED"})
}

func TestALinkedClaimTakesItsInvoicesPlaceUntilItIsWithdrawn(t *testing.T) {
	w := start(t)
	file, err := w.MediaFinanz.AddClaim(claimsim.Claim{InvoiceNumber: "4", Principal: 6500, OverdueFees: 250})
	rig.Must(w.t, err)
	claim := w.Agent().Succeed("linkClaim", vars{"personId": personOf(household), "fileNumber": file, "invoiceNumber": "4"}, "claim { id }")
	w.owes(household, "67.50", "MEDIAFINANZ IN_COLLECTION 67.50")
	w.refused(w.Customer(household), "payInvoice", vars{"invoiceId": openInvoice}, "CONFLICT input.invoiceId: "+handedOver)

	w.Agent().Succeed("closeClaim", vars{"claimId": claim.Get("claim.id")}, "")
	w.owes(household, "65.00", "ENTERVO INVOICED 65.00")
	w.pay(openInvoice)
}
