//go:build unix

package person_test

import (
	"sync"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

func TestASignUpCannotDebitAnotherCustomersAccount(t *testing.T) {
	w := start(t, 3)
	visitor := w.As(auth.Caller{Role: auth.Customer, Subject: "visitor"})
	id := visitor.Succeed("registerMe", newcomer("Gast"), "person { id }").Get("person.id").String()
	iban := w.person("per_demo10001", "bankAccounts { iban }").Get("bankAccounts.0.iban")

	visitor.Mutate("changeBankAccount", vars{
		"personId": id, "bankAccount": vars{"iban": iban}, "mandate": vars{"reference": "M-10001", "signedOn": "1990-01-01"},
	}, "").Get("operation.status").Is(`"AWAITING_STAFF"`)
	debit := vars{"personId": id, "bankAccountId": "bnk_demo10001", "amount": rig.Euros("99999.00"), "title": "Strom"}
	rig.Equal(t, visitor.Refused("createDebitSession", debit), []string{"NOT_FOUND input.bankAccountId"})
	w.person(id, "bankAccounts { id } links { key } debitSessions { totalCount }").Is(`{"bankAccounts": [], "links": [], "debitSessions": {"totalCount": 0}}`)
}

func TestADebtorInCollectionCannotBecomeSomeoneElse(t *testing.T) {
	w := start(t, 1)
	const company = "per_demo10001"
	before := w.person(company, "name dateOfBirth addresses { city }").String()
	abroad := vars{"street": "Rue Haute", "houseNumber": "1", "postalCode": "1000", "city": "Bruxelles", "country": "BE"}
	w.agent.TaskOf(w.Customer("10001").Mutate("updatePerson", vars{"personId": company, "name": "Anders", "dateOfBirth": "1990-01-01"}, ""))
	moved := w.Customer("10001").Mutate("changeAddress", vars{"personId": company, "address": abroad}, "")
	rig.Contains(t, w.agent.TaskOf(moved).Get("text").String(), "debt in collection")
	w.person(company, "name dateOfBirth addresses { city }").Is(before)
}

func TestOfTwoCustomersWhoAddOneIBANAtOnceOneWaitsForStaff(t *testing.T) {
	w := start(t, 3)
	var adding sync.WaitGroup
	for _, number := range []string{"10002", "10003"} {
		customer := w.Customer(number)
		query, variables := rig.Mutation("addBankAccount", "key", vars{"personId": "per_demo" + number, "bankAccount": vars{"iban": ibanA}}, "")
		adding.Go(func() {
			if _, err := customer.Try(t.Context(), query, variables); err != nil {
				t.Error(err)
			}
		})
	}
	adding.Wait()
	w.agent.Query(`{ tasks(filter: {kind: [CUSTOMER_REQUEST]}) { totalCount } }`, nil).Get("tasks.totalCount").Is(`1`)
}
