//go:build unix

package account_test

import (
	"fmt"
	"slices"
	"strconv"
	"sync"
	"testing"

	parksim "github.com/stadttor/stadttor/connectors/entervo/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	handedOver = "This debt has already been handed over to collection."
	underWay   = "This is already being paid by direct debit."
	noSuch     = "There is no such object."
)

// race sends mutations at once, each with a key of its own, and returns those that were recorded.
func (w town) race(n int, request func(i int) (*rig.Client, string, vars)) []rig.JSON {
	w.t.Helper()
	responses, errs := make([]rig.Response, n), make([]error, n)
	var requests sync.WaitGroup
	for i := range n {
		client, mutation, input := request(i)
		query, variables := rig.Mutation(mutation, fmt.Sprint("tap ", i), input, "")
		requests.Go(func() { responses[i], errs[i] = client.Try(w.t.Context(), query, variables) })
	}
	requests.Wait()
	var recorded []rig.JSON
	for i, response := range responses {
		rig.Must(w.t, errs[i])
		if payload := response.Get("data.payload"); payload.Get("operation").IsNull() {
			payload.Get("userErrors.0.code").Is(`"CONFLICT"`)
		} else {
			recorded = append(recorded, payload)
		}
	}
	return recorded
}

func TestManyTapsWithManyKeysCollectOnce(t *testing.T) {
	w := start(t)
	input := vars{"invoiceId": openInvoice}
	recorded := w.race(8, func(i int) (*rig.Client, string, vars) {
		return []*rig.Client{w.Customer(household), w.Agent()}[i%2], "payInvoice", input
	})
	rig.Equal(t, len(recorded), 1)
	w.Agent().Await(recorded[0], "SUCCEEDED")
	approved := slices.DeleteFunc(w.bank.Sessions("kunde10002"), func(s debitsim.Session) bool { return s.Status != debitsim.StatusApproved })
	rig.Equal(t, len(approved), 1)
	rig.Equal(t, []any{approved[0].Amount, approved[0].Title, approved[0].MandateRef}, []any{int64(6500), "Parkrechnung 4", "M-10002"})
	w.refused(w.Customer(household), "payInvoice", input, "CONFLICT input.invoiceId: "+underWay)
}

func TestAnInvoiceIsPaidOrHandedOverNeverBoth(t *testing.T) {
	w := start(t)
	invoice, number := w.addOverdue(1000)
	recorded := w.race(9, func(i int) (*rig.Client, string, vars) {
		switch i % 3 {
		case 0:
			return w.Customer(household), "payInvoice", vars{"invoiceId": invoice}
		case 1:
			return w.Agent(), handOver, w.handing(invoice)
		default:
			return w.Agent(), "submitClaim", w.byHand(household, strconv.FormatInt(number, 10))
		}
	})
	rig.Equal(t, len(recorded), 1)
}

func TestTheSameKeyGivesTheSameDebit(t *testing.T) {
	w := start(t)
	query, variables := rig.Mutation("payInvoice", "one key", vars{"invoiceId": openInvoice}, "debitSession { id }")
	first := w.Customer(household).Query(query, variables).Get("payload")
	w.Agent().Await(first, "SUCCEEDED")
	again := w.Customer(household).Query(query, variables).Get("payload")
	again.Get("userErrors").Is(`[]`)
	again.Get("debitSession").Is(first.Get("debitSession").String())
}

func TestAFailedDebitFreesTheInvoiceAndAReturnedOneDoesNot(t *testing.T) {
	w := start(t)
	_, reference := w.pay(openInvoice)
	rig.Must(w.t, w.bank.Fail(reference, "Konto erloschen"))
	w.owes(household, "65.00", "ENTERVO INVOICED 65.00")
	w.invoice(openInvoice, "payable notPayableReason").Is(`{"payable": true, "notPayableReason": null}`)

	w.bounce()
	w.invoice(openInvoice, "payable notPayableBecause").Is(`{"payable": false, "notPayableBecause": "DEBIT_RETURNED"}`)
	rig.Equal(t, w.Customer(household).Refused("payInvoice", vars{"invoiceId": openInvoice}), []string{"CONFLICT input.invoiceId"})
}

func TestAnInvoiceStaysPaidWhenItsContractIsLinkedAnew(t *testing.T) {
	w := start(t)
	w.pay(openInvoice)
	w.refused(w.Customer(household), "payInvoice", vars{"invoiceId": "pin_" + w.linkAnew() + ".4"}, "CONFLICT input.invoiceId: "+underWay)
	w.owes(household, "65.00", "MICROPAYMENT BEING_DEBITED 65.00")
}

func TestBadInputToPayInvoiceSaysWhichAndSendsNothing(t *testing.T) {
	w := start(t, shortWriteWait)
	customer, input := w.Customer(household), vars{"invoiceId": openInvoice}
	w.refused(customer, "payInvoice", vars{"invoiceId": paidInvoice}, "CONFLICT input.invoiceId: This invoice is paid.")
	for _, id := range []string{companyInvoice, "pin_pkc_demo10002.2", "pin_pkc_demo10002.x", returnedDebit, ""} {
		w.refused(customer, "payInvoice", vars{"invoiceId": id}, "NOT_FOUND input.invoiceId: "+noSuch)
	}
	w.refused(w.Agent(), "payInvoice", rig.With(input, vars{"bankAccountId": "bnk_demo10001"}), "NOT_FOUND input.bankAccountId: "+noSuch)
	w.refused(customer, "payInvoice", rig.With(input, vars{"expectedAmount": rig.Euros("60")}),
		"CONFLICT input.expectedAmount: 65.00 EUR is open on this invoice now, so nothing was debited.")

	customer.Mutate("revokeMandate", vars{"bankAccountId": "bnk_demo10002"}, "").Get("userErrors").Is(`[]`)
	w.refused(customer, "payInvoice", input, "REQUIRED input.bankAccountId: Paying by direct debit takes a bank account with a mandate.")

	// The cache has it as open.
	w.invoice(openInvoice, "payable").Is(`{"payable": true}`)
	rig.Must(w.t, w.Entervo.PayInvoice(4))
	w.refused(w.german(household), "payInvoice", input, "CONFLICT input.invoiceId: Diese Rechnung ist bezahlt.")
}

func TestWhatEntervoCollectsItselfIsNeitherPaidNorHandedOver(t *testing.T) {
	w := start(t)
	invoice, _ := w.addOverdue(1000)
	const why = "The car park collects this invoice by itself."
	for _, paymentType := range []int{2, 8, 10, 11, 12} {
		rig.Must(w.t, w.Entervo.ChangeContract(w.parkingNumber(household), func(c *parksim.Contract) {
			c.PaymentType, c.IBAN, c.BIC, c.MandateReference, c.MandateDate = paymentType, "DE02120300000000202051", "BYLADEM1001", "M-1", "2024-01-01"
		}))
		w.refused(w.Customer(household), "payInvoice", vars{"invoiceId": invoice}, "CONFLICT input.invoiceId: "+why)
		w.refused(w.Agent(), "handOverToCollection", w.handing(invoice), "CONFLICT input.debtId: "+why)
	}
	w.invoice(invoice, "payable notPayableReason").Is(`{"payable": false, "notPayableReason": "` + why + `"}`)
}

func TestWithoutTheMeaningOfPayStatusNothingIsPaidOrHandedOver(t *testing.T) {
	w := start(t, "ENTERVO_PAY_STATUS_OPEN=", "ENTERVO_PAY_STATUS_PAID=")
	invoice, _ := w.addOverdue(1000)
	const why = "It is not known whether this invoice has been paid."
	rig.Equal(t, lines(rig.Parse(t, []byte("["+w.balance(household).String()+"]")), "open", "knownOpen.amount", "missing"), []string{`null 0.00 ["ENTERVO"]`})
	w.refused(w.Customer(household), "payInvoice", vars{"invoiceId": invoice}, "CONFLICT input.invoiceId: "+why)
	w.refused(w.Agent(), "handOverToCollection", w.handing(invoice), "CONFLICT input.debtId: "+why)
}

func TestAnInvoiceWithAnUnexplainedPaymentTypeIsOwedButNotDebited(t *testing.T) {
	w := start(t)
	rig.Must(t, w.Entervo.ChangeContract(w.parkingNumber(household), func(c *parksim.Contract) { c.PaymentType = 110 }))
	w.refused(w.Customer(household), "payInvoice", vars{"invoiceId": openInvoice},
		"CONFLICT input.invoiceId: It is not known whether the car park collects this invoice by itself.")
	w.owes(household, "65.00", "ENTERVO INVOICED 65.00")
}

func TestPayingAnInvoiceLeavesThePayersOtherDebitToBeApproved(t *testing.T) {
	w := start(t)
	paid, _ := w.pay(openInvoice)
	w.debitHas("dbt_demo10002open", "AWAITING_APPROVAL 84.50")
	w.Customer(household).Succeed("approveDebitSession", vars{"debitSessionId": "dbt_demo10002open", "expectedAmount": rig.Euros("84.50")}, "")
	w.debitHas("dbt_demo10002open", "APPROVED 84.50")
	w.debitHas(paid, "APPROVED 65.00")
	rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionApprove), 2)
}
