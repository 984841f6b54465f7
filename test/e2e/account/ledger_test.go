//go:build unix

package account_test

import (
	"slices"
	"strconv"
	"testing"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAReturnedDebitIsPaidOnceAndMicropaymentIsTold(t *testing.T) {
	w := start(t)
	id := w.debt(returnedDebit, "id").Get("id").String()
	w.refused(w.Customer(household), "payDebt", vars{"debtId": id}, "NOT_FOUND input.debtId: "+noSuch)
	_, reference := w.payDebt(defaulter, id)
	w.refused(w.Customer(defaulter), "payDebt", vars{"debtId": returnedDebit}, "CONFLICT input.debtId: "+underWay)
	w.refused(w.Agent(), handOver, w.handing(returnedDebit), "CONFLICT input.debtId: "+underWay)

	rig.Must(t, w.bank.Charge(reference))
	w.debitHas(returnedDebit, "REPAID 0.00")
	w.owes(defaulter, "0.00")
	w.entriesAre(returnedDebit, "CHARGE 56.10", "PAYMENT -56.10", "RETURN 56.10", "FEE 3.00", "PAYMENT -59.10")
	rig.Equal(t, w.Micropayment.Count(debitsim.OpTransactionCreate), 1)

	// After a second return, another try needs staff.
	rig.Must(t, w.bank.Return(reference, "Konto nicht gedeckt"))
	w.owes(defaulter, "62.10", "MICROPAYMENT RETURNED 62.10")
	w.Agent().Approve(w.Customer(defaulter).Mutate("payDebt", vars{"debtId": id}, ""))
	w.owes(defaulter, "62.10", "MICROPAYMENT BEING_DEBITED 62.10")
}

func TestAReturnedDebitIsPaidFromAnotherAccount(t *testing.T) {
	w := start(t, shortWriteWait)
	iban := value.NewIBAN("DE", "888888880007700001")
	accounts := w.Customer(defaulter).Mutate("changeBankAccount", vars{"personId": personOf(defaulter), "bankAccount": vars{"iban": iban}, "mandate": vars{"signedOn": w.Today()}},
		"person { bankAccounts { id iban } }").Get("person.bankAccounts").List()
	other := accounts[slices.IndexFunc(accounts, func(a rig.JSON) bool { return a.Get("iban").String() == iban })].Get("id")
	reference := w.Customer(defaulter).Succeed("payDebt", vars{"debtId": returnedDebit, "bankAccountId": other, "expectedAmount": rig.Euros("59.10")},
		"debitSession { reference }").Get("debitSession.reference").String()
	rig.Must(t, w.bank.Charge(reference))
	w.owes(defaulter, "0.00")
	theirs, _ := w.bank.Session(reference)
	rig.Equal(t, theirs.Debited.IBAN, iban)
}

func TestAnInvoiceIsNotDebitedOnceItsContractIsUnlinked(t *testing.T) {
	w := start(t)
	_, reference := w.pay(openInvoice)
	rig.Must(t, w.bank.Fail(reference, "Konto erloschen"))
	w.owes(household, "65.00", "ENTERVO INVOICED 65.00")
	debt, number := vars{"debtId": w.debt(openInvoice, "id").Get("id")}, w.parkingNumber(household)
	w.Admin().Succeed("unlinkParkingContract", vars{"contractId": "pkc_demo10002"}, "")
	w.refused(w.Agent(), "payDebt", debt, "CONFLICT input.debtId: None of this person's parking contracts has this invoice any longer.")

	w.Agent().Succeed("linkParkingContract", vars{"personId": personOf(household), "number": strconv.Itoa(number)}, "")
	w.Agent().Succeed("payDebt", debt, "")
}

func TestAClaimIsPaidByDebitAndItsReturnIsADisagreement(t *testing.T) {
	w := start(t)
	_, reference := w.payDebt(company, "clm_demo10001")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpBookDirectPayment), 0)
	rig.Must(t, w.bank.Charge(reference))
	w.toldDirectly("70000000001", "217.40")
	w.owes(company, "195.00", "ENTERVO INVOICED 195.00")
	w.Agent().Eventually(`{ claim(id: "clm_demo10001") { status { phase } } }`, nil, "claim.status.phase", "PAID")

	rig.Must(t, w.bank.Return(reference, "Widerspruch"))
	w.owes(company, "415.40", "ENTERVO INVOICED 195.00", "MICROPAYMENT RETURNED 220.40")
	w.tasksAre("DEBT_DISAGREEMENT")
	w.debt("clm_demo10001", "payable").Is(`{"payable": false}`)
	w.decide(w.tasks().Get("0"), "DONE")
	w.debt("clm_demo10001", "payable").Is(`{"payable": true}`)
}

func TestADisagreementDoesNotWaitForAnAccountThatIsBeingReadAgain(t *testing.T) {
	const file = "70000000001"
	w := start(t)
	_, reference := w.payDebt(company, "clm_demo10001")
	rig.Must(t, w.bank.Charge(reference))
	w.toldDirectly(file, "217.40")
	w.Agent().Eventually(`{ claim(id: "clm_demo10001") { status { phase } } }`, nil, "claim.status.phase", "PAID")
	w.eventually(func() []string {
		paid, err := db.Value[int64](w.App.DB.Read(t.Context()), `SELECT paid FROM claims WHERE file_number = ?`, file)
		rig.Must(t, err)
		return []string{euros(paid)}
	}, "317.40") // 100.00 had been paid before.

	// The feed names the claim, but its account has not changed.
	w.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpGetClaimAccountingSummary, Times: simkit.Always, Status: 500})
	rig.Must(t, w.MediaFinanz.Pay(file, 100))
	rig.Must(t, w.MediaFinanz.ReturnPayment(file, 100))
	w.awaitFeeds(file)

	rig.Must(t, w.bank.Return(reference, "Widerspruch"))
	w.tasksAre("DEBT_DISAGREEMENT")
}

func TestACustomersFreeDebitIsACreditUntilStaffAssignIt(t *testing.T) {
	w := start(t)
	customer, amount := w.Customer(defaulter), rig.Euros("60")
	session := customer.Succeed("createDebitSession", vars{"personId": personOf(defaulter), "bankAccountId": "bnk_demo10003", "amount": amount, "title": "Nachzahlung"},
		"debitSession { id reference }").Get("debitSession")
	customer.Succeed("approveDebitSession", vars{"debitSessionId": session.Get("id"), "expectedAmount": amount}, "")
	rig.Equal(t, w.Agent().Refused(handOver, w.handing(returnedDebit)), []string{"CONFLICT input.debtId"})
	rig.Must(t, w.bank.Charge(session.Get("reference").String()))
	w.tasksAre("UNASSIGNED_CREDIT")
	w.balance(defaulter).Get("open.amount").Is(`"-0.90"`)
	rig.Equal(t, w.Agent().Refused(handOver, w.handing(returnedDebit)), []string{"CONFLICT input.debtId"})

	assignment := vars{"creditId": session.Get("id"), "debtId": returnedDebit}
	rig.Equal(t, w.Agent().Refused("assignCredit", rig.With(assignment, vars{"amount": amount})), []string{"INVALID input.amount"})
	rig.Equal(t, w.Agent().Refused("assignCredit", rig.With(assignment, vars{"debtId": openInvoice})), []string{"CONFLICT input.debtId"})
	w.Agent().Succeed("assignCredit", assignment, "debt { stage }").Get("debt.stage").Is(`"PAID"`)
	w.debitHas(returnedDebit, "REPAID 0.00")
	w.owes(defaulter, "-0.90", "MICROPAYMENT CREDIT -0.90")

	w.Agent().Succeed("refundDebit", vars{"debitSessionId": session.Get("id"), "amount": rig.Euros("0.90"), "reason": "Guthaben"}, "")
	w.owes(defaulter, "0.00")
	w.tasksAre()
}

func TestABookingOnADebitOrAClaimReachesTheOther(t *testing.T) {
	w := start(t)
	file := w.handOver(returnedDebit)
	w.Agent().Succeed("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros("9.10")}, "")
	w.toldDirectly(file, "9.10")
	w.Agent().Succeed("bookClaimPayment", vars{"claimId": w.debt(returnedDebit, "claim { id }").Get("claim.id"), "amount": rig.Euros("50"), "paidOn": w.Today()}, "")
	w.debitHas(returnedDebit, "REPAID 0.00")
	w.owes(defaulter, "0.00")
	rig.Equal(t, []int{w.MediaFinanz.Count(claimsim.OpBookDirectPayment), w.Micropayment.Count(debitsim.OpTransactionCreate)}, []int{2, 2})
	w.tasksAre()
}

func TestACorrectedBookingIsOwedAgain(t *testing.T) {
	w := start(t)
	for _, amount := range []string{"59.10", "-59.10"} {
		w.Agent().Succeed("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros(amount)}, "")
	}
	w.owes(defaulter, "59.10", "MICROPAYMENT RETURNED 59.10")
	w.entriesAre(returnedDebit, "CHARGE 56.10", "PAYMENT -56.10", "RETURN 56.10", "FEE 3.00", "PAYMENT -59.10", "CORRECTION 59.10")
	rig.Equal(t, w.file(w.handOver(returnedDebit)).Total(), 5910)
}

func TestAWithdrawnClaimGivesItsDebtBackAndAFailedOneAsksStaff(t *testing.T) {
	w := start(t, "ENTERVO_CACHE_TTL=100ms")
	invoice, number := w.addOverdue(1000)
	withFee := rig.With(w.handing(invoice), vars{"reminderFees": rig.Euros("2.50")})
	w.Agent().Succeed("closeClaim", vars{"claimId": w.Agent().Succeed(handOver, withFee, "claim { id }").Get("claim.id")}, "")
	w.owes(household, "75.00", "ENTERVO INVOICED 65.00", "ENTERVO INVOICED 10.00")

	second := w.Agent().Succeed(handOver, withFee, "claim { invoiceNumber fileNumber }").Get("claim")
	second.Get("invoiceNumber").Is(`"5-2"`)
	w.refused(w.Agent(), "writeOffDebt", vars{"debtId": invoice, "note": "uneinbringlich"},
		"CONFLICT input.debtId: mediaFinanz is collecting this debt. End that with closeClaim first.")
	rig.Must(t, w.MediaFinanz.SetStatus(second.Get("fileNumber").String(), claimsim.Status{Code: 10203}))
	w.tasksAre("COLLECTION_FAILED")
	w.debt(invoice, "stage open { amount } payable").Is(`{"stage": "CLOSED", "open": {"amount": "12.50"}, "payable": true}`)
	// payInvoice would debit a fee that the invoice does not show.
	rig.Equal(t, w.Customer(household).Refused("payInvoice", vars{"invoiceId": invoice}), []string{"CONFLICT input.invoiceId"})

	rig.Equal(t, w.Agent().Refused("writeOffDebt", vars{"debtId": invoice, "note": " "}), []string{"REQUIRED input.note"})
	w.Agent().Succeed("writeOffDebt", vars{"debtId": invoice, "note": "uneinbringlich"}, "")
	w.owes(household, "65.00", "ENTERVO INVOICED 65.00")
	w.staffSee("10.00 ENTERVO ENTERVO NO_VENDOR_CALL")
	w.invoice(invoice, "notPayableBecause").Is(`{"notPayableBecause": "WRITTEN_OFF"}`)

	// Money that still comes in is no credit.
	rig.Must(t, w.Entervo.PayInvoice(number))
	w.entriesAre(invoice, "CHARGE 10.00", "FEE 2.50", "CORRECTION -2.50", "FEE 2.50", "WRITE_OFF -12.50", "PAYMENT -10.00", "CORRECTION 10.00")
}

func TestAClaimIsADebtsOnlyByMoreThanItsNumber(t *testing.T) {
	w := start(t)
	link := func(debtor, number string, cents claimsim.Cents, more vars) {
		file, err := w.MediaFinanz.AddClaim(claimsim.Claim{InvoiceNumber: number, Principal: cents})
		rig.Must(t, err)
		w.Agent().Succeed("linkClaim", rig.With(vars{"personId": personOf(debtor), "fileNumber": file, "invoiceNumber": number}, more), "")
	}
	link(defaulter, returnedReference, 5910, nil)
	w.owes(defaulter, "59.10", "MEDIAFINANZ IN_COLLECTION 59.10")

	link(household, "4", 30000, nil)
	w.owes(household, "365.00", "ENTERVO INVOICED 65.00", "MEDIAFINANZ IN_COLLECTION 300.00")
	w.invoice(openInvoice, "payable").Is(`{"payable": true}`)

	link(company, "PK-2", 20000, vars{"debtId": companyInvoice})
	w.eventually(func() []string { return []string{w.balance(company).Get("open.amount").String()} }, "417.40")
	w.debt(companyInvoice, "stage").Is(`{"stage": "IN_COLLECTION"}`)
}

func TestARefundMakesAnInvoiceOwedAgainUntilItComesBack(t *testing.T) {
	w := start(t)
	debit, reference := w.pay(openInvoice)
	rig.Must(t, w.bank.Charge(reference))
	w.tasksAre("UNBOOKED_PAYMENT")
	rig.Must(t, w.bank.Refund(reference, 6500))
	w.owes(household, "65.00", "ENTERVO INVOICED 65.00")
	w.tasksAre()

	rig.Must(t, w.bank.ReturnRefund(reference, 6500))
	w.owes(household, "0.00")
	w.tasksAre("REFUND_RETURNED", "UNBOOKED_PAYMENT")
	w.entriesAre(debit, "CHARGE 65.00", "PAYMENT -65.00", "REFUND 65.00", "CORRECTION -65.00")
}

func TestUnlinkingACustomerKeepsAnUnpaidReturnedDebit(t *testing.T) {
	w := start(t)
	rig.Must(t, w.bank.AddSession(debitsim.Session{ID: "old", CustomerID: "kunde10002", Status: debitsim.StatusReversed, Amount: 1000}))
	w.Agent().Succeed("syncDebitCustomer", vars{"personId": personOf(household)}, "")
	w.owes(household, "78.00", "ENTERVO INVOICED 65.00", "MICROPAYMENT RETURNED 13.00")
	w.Admin().Succeed("unlinkVendorKey", vars{"personId": personOf(household), "vendor": "MICROPAYMENT"}, "")
	w.owes(household, "78.00", "ENTERVO INVOICED 65.00", "MICROPAYMENT RETURNED 13.00")
}
