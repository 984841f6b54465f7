//go:build unix

package analysts_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	mediafinanz "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

var quickLedger = map[string]string{"ACCOUNT_POLL": "50ms"}

const reconcileQuery = `query($vendor: ReconciledVendor!, $from: Date) { r: reconciliation(vendor: $vendor, from: $from) {
	atVendor { amount } inLedger { amount } difference { amount } reasons { difference { amount } }
	differences { nodes { reason subject { id } difference { amount } } } } }`

// reconciled waits until the ledger has a sum, and returns the vendor's sum and then each difference.
func reconciled(t *testing.T, r *rig.Rig, vendor string, from value.Date, inLedger string) []string {
	t.Helper()
	result := r.Analyst().Eventually(reconcileQuery, vars{"vendor": vendor, "from": from}, "r.inLedger.amount", inLedger).Get("r")
	lines, named, byReason := []string{result.Get("atVendor.amount").String()}, 0, 0
	for _, d := range result.Get("differences.nodes").List() {
		lines, named = append(lines, fmt.Sprint(d.Get("reason"), " ", d.Get("subject.id"), " ", d.Get("difference.amount"))), named+cents(d.Get("difference"))
	}
	for _, reason := range result.Get("reasons").List() {
		byReason += cents(reason.Get("difference"))
	}
	rig.Equal(t, []int{named, byReason}, []int{cents(result.Get("difference")), cents(result.Get("difference"))})
	return lines
}

func TestTheLedgerReconcilesWithMicropayment(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 2, Pace: time.Hour, Settings: quickLedger})
	r.AvoidMidnight()
	agent, bank := r.Agent(), r.Micropayment.Test()
	rig.Equal(t, reconciled(t, r, "MICROPAYMENT", r.Today().AddDays(-40), "0.00"),
		[]string{"102.90", "NOT_FOR_A_DEBT dbt_demo10001past 49.90", "NOT_FOR_A_DEBT dbt_demo10002past 53.00"})

	debit := agent.Succeed("payInvoice", vars{"invoiceId": "pin_pkc_demo10002.4"}, "debitSession { id reference debt { id } }").Get("debitSession")
	rig.Must(t, bank.Charge(debit.Get("reference").String()))
	rig.Equal(t, reconciled(t, r, "MICROPAYMENT", r.Today(), "65.00"), []string{"65.00"})

	// A return takes back the debit and a fee.
	rig.Must(t, bank.Return(debit.Get("reference").String(), "Konto nicht gedeckt"))
	rig.Equal(t, reconciled(t, r, "MICROPAYMENT", r.Today(), "-3.00"), []string{"-3.00"})

	// Paying it again is new money. Telling the returned debit of that is none.
	second := agent.Succeed("payDebt", vars{"debtId": debit.Get("debt.id")}, "debitSession { reference }")
	rig.Must(t, bank.Charge(second.Get("debitSession.reference").String()))
	agent.Eventually(reconcileQuery, vars{"vendor": "MICROPAYMENT", "from": r.Today()}, "r.atVendor.amount", "133.00")
	rig.Equal(t, reconciled(t, r, "MICROPAYMENT", r.Today(), "65.00"), []string{"133.00", "PAID_ELSEWHERE " + debit.Get("id").String() + " 68.00"})
}

func TestTheLedgerReconcilesWithMediaFinanzsPayouts(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 2, Settings: quickLedger})
	r.AvoidMidnight()
	first := r.Today().AddDays(-1)
	file := r.Analyst().Query(`{ claims { nodes { fileNumber } } }`, nil).Get("claims.nodes.0.fileNumber").String()
	payOut := func() {
		r.MediaFinanz.PayOut()
		r.Advance(20 * time.Minute) // The list of payouts is cached.
	}
	rig.Equal(t, reconciled(t, r, "MEDIAFINANZ", first, "100.00"), []string{"0.00", "NOT_PAID_OUT clm_demo10001 -100.00"})
	payOut()
	rig.Equal(t, reconciled(t, r, "MEDIAFINANZ", first, "100.00"), []string{"100.00"})

	rig.Must(t, r.MediaFinanz.Pay(file, 2501))
	rig.Equal(t, reconciled(t, r, "MEDIAFINANZ", first, "125.01"), []string{"100.00", "NOT_PAID_OUT clm_demo10001 -25.01"})
	_, err := r.MediaFinanz.AddClaim(mediafinanz.Claim{InvoiceNumber: "FREMD-1", Principal: 5000, Collected: 777})
	rig.Must(t, err)
	r.Advance(48 * time.Hour)
	payOut()
	rig.Equal(t, reconciled(t, r, "MEDIAFINANZ", first, "125.01"), []string{"132.78", "UNLINKED_CLAIM null 7.77"})
	rig.Equal(t, reconciled(t, r, "MEDIAFINANZ", r.Today().AddDays(-1), "0.00"), []string{"32.78", "COLLECTED_IN_OTHER_PERIOD clm_demo10001 25.01", "UNLINKED_CLAIM null 7.77"})
}

func TestRecoveryCountsPaymentsAtAnyVendorLessReturns(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 2, Pace: time.Hour, Settings: quickLedger})
	recovered := func(amount string) {
		r.Analyst().Eventually(`{ recoveryByCohort { recovered { amount } } }`, nil, "recoveryByCohort.0.recovered.amount", amount)
	}
	recovered("100.00")
	debit := r.Agent().Succeed("payDebt", vars{"debtId": "clm_demo10001"}, "debitSession { reference }").Get("debitSession.reference").String()
	rig.Must(t, r.Micropayment.Test().Charge(debit))
	recovered("317.40")
	rig.Must(t, r.Micropayment.Test().Return(debit, "Widerspruch"))
	recovered("100.00")
}

func TestTheSweepKeepsEntervosInvoicesAmongTheDebts(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 2, Settings: map[string]string{"ACCOUNT_SWEEP_INVOICES": "true"}})
	open := func(amount string) {
		t.Helper()
		r.Analyst().Eventually(`{ debtTotals(groupBy: [], filter: {vendor: ENTERVO}) { open { amount } } }`, nil, "debtTotals.0.open.amount", amount)
	}
	open("260.00")

	household := r.Entervo.Contracts()[1].ID
	_, err := r.Entervo.AddInvoice(sim.Invoice{ContractID: household, Date: r.Now().AddDate(-2, 0, 0), Items: []sim.Sale{{ArticleID: 10100, Quantity: 1, TotalCents: 1234}}})
	rig.Must(t, err)
	rig.Must(t, r.Entervo.PayInvoice(4))
	r.Advance(26 * time.Hour)
	open("207.34")
	r.Analyst().Query(`{ debts(filter: {overdue: true, vendor: ENTERVO}) { nodes { open { amount } } } }`, nil).Get("debts.nodes").Is(`[{"open": {"amount": "12.34"}}]`)

	r.Agent().Succeed("unlinkParkingContract", vars{"contractId": "pkc_demo10002"}, "")
	r.Advance(26 * time.Hour)
	open("195.00")
}

func TestReportsNameWhatIsWrongWithTheirArguments(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	for query, want := range map[string]string{
		`debts(filter: {amount: {min: {amount: "1.001"}}}) { totalCount }`:                             "filter.amount.min.amount",
		`debtTotals(filter: {amount: {min: {amount: "2"}, max: {amount: "1"}}}) { count }`:             "filter.amount.max.amount",
		`claims(filter: {principal: {max: {amount: "1", currency: "CHF"}}}) { totalCount }`:            "filter.principal.max.currency",
		`ledgerEntries(filter: {from: "2026-02-01", until: "2026-01-31"}) { totalCount }`:              "`until` must not be before `from`",
		`returnRates(from: "2026-02", until: "2026-01") { month }`:                                     "`until` must not be before `from`",
		`recoveryByCohort(afterMonths: -1) { month }`:                                                  "from 0 to 120",
		`reconciliation(vendor: MICROPAYMENT, from: "2026-01-01", until: "2026-04-03") { __typename }`: "at most 92 days",
	} {
		response := r.Analyst().Do("{ "+query+" }", nil)
		rig.Equal(t, response.Codes(), []string{"BAD_USER_INPUT"})
		rig.Contains(t, response.Get("errors.0.message").String(), want)
	}
}
