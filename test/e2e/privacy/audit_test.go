//go:build unix

package privacy_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// trail returns the matching entries as lines, oldest first.
func trail(r *rig.Rig, filter vars) (lines []string) {
	entries := r.Admin().Query(`query($filter: AuditFilter) { auditTrail(first: 100, filter: $filter) {
		nodes { requestedAs action field outcome person { id } subjectId operation { kind } } } }`, vars{"filter": filter})
	for _, e := range slices.Backward(entries.Get("auditTrail.nodes").List()) {
		var parts []string
		for _, path := range []string{"requestedAs", "action", "field", "outcome", "person.id", "subjectId", "operation.kind"} {
			if !e.Get(path).IsNull() {
				parts = append(parts, e.Get(path).String())
			}
		}
		lines = append(lines, strings.Join(parts, " "))
	}
	return lines
}

func breakTrail(t *testing.T, r *rig.Rig) (repair func()) {
	rename := func(statement string) {
		rig.Must(t, r.App.DB.Update(t.Context(), func(tx *db.Tx) error { return tx.Exec(statement) }))
	}
	rename(`ALTER TABLE audit_entries RENAME TO elsewhere`)
	return func() { rename(`ALTER TABLE elsewhere RENAME TO audit_entries`) }
}

func TestEveryWriteIsAudited(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	customer, instalment := r.Customer("10002"), vars{"contractId": "utc_demo10002", "amount": rig.Euros("77"), "validFrom": r.Today().AddDays(40)}
	r.StopVendor(value.Schleupen)

	query, variables := rig.Mutation("changeInstalment", "once", instalment, "")
	queued := customer.Query(query, variables).Get("payload")
	customer.Query(query, variables)
	customer.Eventually(`mutation($id: ID!) { cancelOperation(input: {operationId: $id}) { operation { status } } }`,
		vars{"id": queued.Get("operation.id")}, "cancelOperation.operation.status", "CANCELLED")
	rig.Equal(t, trail(r, vars{"outcome": []string{"ACCEPTED"}}), []string{
		"CUSTOMER WRITE Mutation.changeInstalment ACCEPTED per_demo10002 utc_demo10002 changeInstalment",
		"CUSTOMER WRITE Mutation.changeInstalment ACCEPTED per_demo10002 utc_demo10002 changeInstalment",
		"CUSTOMER WRITE Mutation.cancelOperation ACCEPTED per_demo10002 utc_demo10002 changeInstalment",
	})

	since := r.Now()
	r.Customer("10001").Refused("changeInstalment", instalment)
	r.Analyst().Do(query, variables)
	rig.Equal(t, trail(r, vars{"from": since}), []string{
		"CUSTOMER WRITE Mutation.changeInstalment REFUSED per_demo10001",
		"ANALYST WRITE Mutation.changeInstalment REFUSED",
	})

	repair := breakTrail(t, r)
	query, variables = rig.Mutation("changeInstalment", "unaudited", instalment, "")
	rig.Equal(t, customer.Do(query, variables).Codes(), []string{"INTERNAL"})
	repair()
	customer.Query(`{ operation(idempotencyKey: "unaudited") { id } }`, nil).Is(`{"operation": null}`)
}

func TestStaffReadsOfIBANsAndReportsAreAudited(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	const iban = `{ person(customerNumber: "10001") { bankAccounts { iban again: iban } } }`
	clerk := auth.Caller{Role: auth.Agent, Subject: "clerk"}

	r.Customer("10001").Query(iban, nil)
	r.Analyst().Do(iban, nil)
	r.Agent().Query(`{ person(customerNumber: "10001") { bankAccounts { maskedIban } creditReports { nodes { id } } } }`, nil)
	rig.Equal(t, trail(r, nil), nil)

	r.As(clerk).Query(iban, nil)
	r.As(clerk).Query(iban, nil)
	r.Analyst().Query(`{ node(id: "crr_demo10001") { ... on CreditReport { solvencyIndex } } }`, nil)
	r.Agent().SubscribeWS(`subscription { creditReportUpdated(id: "crr_demo10001") { pdf { url } } }`, nil).Next()
	r.Agent().Query(`{ person(customerNumber: "10002") { debitCustomer { bankAccount { iban } } } }`, nil)
	deferred := r.Analyst().Subscribe(`{ creditReport(id: "crr_demo10001") { id ... @defer { content { riskClass } } } }`, nil)
	for err := error(nil); err == nil; {
		_, err = deferred.Receive()
	}
	rig.Equal(t, trail(r, nil), []string{
		"AGENT READ_IBAN BankAccount.iban ACCEPTED per_demo10001 bnk_demo10001",
		"AGENT READ_IBAN BankAccount.iban ACCEPTED per_demo10001 bnk_demo10001",
		"ANALYST READ_CREDIT_REPORT CreditReport.solvencyIndex ACCEPTED per_demo10001 crr_demo10001",
		"AGENT READ_CREDIT_REPORT CreditReport.pdf ACCEPTED per_demo10001 crr_demo10001",
		"AGENT READ_IBAN DebitCustomerAccount.iban ACCEPTED per_demo10002 per_demo10002",
		"ANALYST READ_CREDIT_REPORT CreditReport.content ACCEPTED per_demo10001 crr_demo10001",
	})
	login := r.Admin().Query(`{ auditTrail(filter: {subjectId: "bnk_demo10001"}) { nodes { requestedBy } } }`, nil).Get("auditTrail.nodes.0.requestedBy")
	rig.Contains(t, login.String(), " clerk")
	rig.Equal(t, len(trail(r, vars{"requestedBy": login})), 2)

	requests := r.Agent().Succeed("changeBankAccount", newAccount(r, household), `again: operation { steps { request } }`).String()
	rig.Contains(t, requests, plantedIBAN)
	rig.Contains(t, strings.Join(trail(r, vars{"personId": household, "action": []string{"READ_IBAN"}}), "\n"), "Operation.request")

	repair := breakTrail(t, r)
	withheld := r.Agent().Do(iban, nil)
	repair()
	rig.Equal(t, withheld.Codes(), []string{"INTERNAL"})
	withheld.Get("data").Is(`null`)
}
