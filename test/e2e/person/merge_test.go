//go:build unix

package person_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
	"github.com/stadttor/stadttor/test/rig"
)

// The sandbox's customers with a returned debit, a parking invoice and a claim.
const defaulter, parker, debtor = "per_demo10003", "per_demo10004", "per_demo10009"

func pair(duplicate, stays string) vars { return vars{"duplicateId": duplicate, "personId": stays} }

// makeAlike gives a person the household's date of birth.
func (w town) makeAlike(id string) {
	w.agent.Succeed("updatePerson", vars{"personId": id, "dateOfBirth": w.person(household, "dateOfBirth").Get("dateOfBirth")}, "")
}

// holdings lists what persons have, and adds up what they owe.
func (w town) holdings(ids ...string) (held []string) {
	owed := decimal.Zero
	for _, id := range ids {
		p := w.person(id, `balance { open { amount } items { subject { id } open { amount } } } bankAccounts { id } logins { subject }
			contracts { nodes { id } } debitSessions { nodes { id } } claims { nodes { id } } bills { nodes { id } }`)
		for _, list := range []string{"bankAccounts", "contracts.nodes", "debitSessions.nodes", "claims.nodes", "bills.nodes"} {
			held = append(held, p.Get(list).Strings("id")...)
		}
		for _, item := range p.Get("balance.items").List() {
			held = append(held, fmt.Sprint(item.Get("open.amount"), " on ", item.Get("subject.id")))
		}
		held, owed = append(held, p.Get("logins").Strings("subject")...), owed.Add(decimal.RequireFromString(p.Get("balance.open.amount").String()))
	}
	return append(slices.Sorted(slices.Values(held)), owed.StringFixed(2))
}

func TestAMergeMovesEverything(t *testing.T) {
	w := start(t, 9)
	login := w.As(auth.Caller{Role: auth.Customer, Subject: "käthe"})
	code := w.agent.Query(`mutation { issueActivationCode(input: {personId: "`+parker+`"}) { code } }`, nil).Get("issueActivationCode.code")
	login.Succeed("redeemActivationCode", vars{"customerNumber": "10004", "code": code}, "")
	for _, id := range []string{defaulter, parker, debtor} {
		w.makeAlike(id)
	}
	// This debt has stored entries before the merge.
	w.agent.Succeed("setDebtDisputed", vars{"debtId": "dbt_demo10003past", "disputed": true}, "")
	w.agent.Succeed("setDebtDisputed", vars{"debtId": "dbt_demo10003past", "disputed": false}, "")
	before, oldToken := w.holdings(household, defaulter, parker, debtor), w.Customer("10003")
	oldToken.Query(`{ me { id } }`, nil).Is(`{"me": {"id": "` + defaulter + `"}}`)
	w.Customer("10002").Query(`{ me { contracts { totalCount } } }`, nil).Get("me.contracts.totalCount").Is(`2`)

	// The parker is merged twice over.
	for _, input := range []vars{pair(parker, defaulter), pair(defaulter, household), pair(debtor, household)} {
		w.agent.Succeed("mergePersons", input, "person { id }").Get("person.id").Is(`"` + input["personId"].(string) + `"`)
	}
	rig.Equal(t, w.holdings(household), before)
	for _, c := range []*rig.Client{login, oldToken, w.Customer("10002"), w.Customer("10004")} {
		c.Query(`{ me { id contracts { totalCount } } }`, nil).Get("me").Is(`{"id": "` + household + `", "contracts": {"totalCount": 6}}`)
	}
	rig.Equal(t, w.holdings(defaulter, parker, debtor), []string{"0.00"})
	w.person(parker, "mergedInto { id } addresses { id } dateOfBirth").Is(`{"mergedInto": {"id": "` + household + `"}, "addresses": [], "dateOfBirth": null}`)
	w.agent.Query(`{ persons(filter: {search: "10004"}) { nodes { id } } all: persons { totalCount } }`, nil).
		Is(`{"persons": {"nodes": [{"id": "` + household + `"}]}, "all": {"totalCount": 6}}`)
	rig.Contains(t, strings.Join(w.manualChanges(household).Strings("text"), "\n"),
		"Schleupen. The customer 10003 has been merged into 10002", "entervo. The customer 10004", "mediaFinanz. The customer 10009", "kunde10003 has to the record kunde10002")

	// The duplicate's debt is paid once, by the person who stays.
	pay := vars{"debtId": "dbt_demo10003past", "bankAccountId": "bnk_demo10002"}
	login.Succeed("payDebt", pay, "")
	w.agent.Eventually(`{ debitSession(id: "dbt_demo10003past") { debt { open { amount } } } }`, nil, "debitSession.debt.open.amount", "0.00")
	rig.Equal(t, login.Refused("payDebt", pay), []string{"CONFLICT input.debtId"})
}

func TestAMergeThatCouldBeWrongIsRefused(t *testing.T) {
	w := start(t, 4)
	signedUp := w.As(auth.Caller{Role: auth.Customer, Subject: "visitor"}).Succeed("registerMe", newcomer("Gast"), "person { id }").Get("person.id").String()
	refused := func(duplicate, stays, want string) {
		t.Helper()
		rig.Equal(t, w.agent.Refused("mergePersons", pair(duplicate, stays)), []string{want})
	}
	refused(household, household, "INVALID input.duplicateId")
	refused("per_nobody", household, "NOT_FOUND input.duplicateId")
	refused("per_demo10001", household, "CONFLICT input.duplicateId")
	refused(defaulter, household, "CONFLICT input.duplicateId")
	refused(household, signedUp, "CONFLICT input.personId")

	w.makeAlike(defaulter)
	w.StopVendor(value.Schleupen)
	w.agent.Mutate("addContact", vars{"personId": defaulter, "kind": "PHONE", "value": "03415566778"}, "")
	refused(defaulter, household, "CONFLICT")
}

func TestAMergeTakesNothingOverFromAnUnverifiedSignUp(t *testing.T) {
	w := start(t, 3)
	visitor := w.As(auth.Caller{Role: auth.Customer, Subject: "visitor"})
	id := visitor.Succeed("registerMe", newcomer("Gast"), "person { id }").Get("person.id").String()
	visitor.Succeed("addContact", vars{"personId": id, "kind": "EMAIL", "value": "gast@example.org"}, "")
	waiting := visitor.Mutate("addBankAccount", vars{"personId": id, "bankAccount": vars{"iban": ibanA}}, "")
	const details = "name addresses { id } contacts { id } bankAccounts { id }"
	before := w.person(household, details).String()

	w.agent.Succeed("mergePersons", pair(id, household), "")
	visitor.Query(`{ me { `+details+` } }`, nil).Get("me").Is(before)
	visitor.Await(waiting, "CANCELLED")
	w.agent.Query(`{ tasks { totalCount } }`, nil).Get("tasks.totalCount").Is(`0`)
}

func TestAMergeAfterARestoreKeepsTheLedgerOnHold(t *testing.T) {
	w := start(t, 3)
	w.makeAlike(defaulter)
	w.StopVendor(value.Micropayment)
	rig.Must(t, w.App.Log.Update(t.Context(), ledger.Recover))
	w.agent.Succeed("mergePersons", pair(defaulter, household), "")
	held, err := db.Values[string](w.App.DB.Read(t.Context()), `SELECT person_id FROM ledger_recoveries WHERE person_id IN (?, ?)`, defaulter, household)
	rig.Must(t, err)
	rig.Equal(t, held, []string{household})
}

func TestAnExportThatStillHasTheDuplicateIsImported(t *testing.T) {
	w := start(t, 3)
	w.makeAlike(defaulter)
	w.agent.Succeed("mergePersons", pair(defaulter, household), "")
	imports := func(kind, content string) string {
		file := filepath.Join(t.TempDir(), "export.csv")
		rig.Must(t, os.WriteFile(file, []byte(content), 0o600))
		var printed strings.Builder
		process := cli.Process{Stdout: &printed, Stderr: &printed}
		for name, setting := range w.Settings {
			process.Environment = append(process.Environment, name+"="+setting)
		}
		if cli.Run(t.Context(), []string{"import", kind, file}, process) != 0 {
			t.Fatal(printed.String())
		}
		rig.Must(t, w.App.Log.CatchUp(t.Context()))
		return printed.String()
	}
	rig.Contains(t, imports("persons", "customer_number;name\n10003;Schäfer\n20001;Neu\n"), "line 2: ", "merged into another", "1 added, 0 changed, 1 unchanged")
	imports("bills", "customer_number;bill_number;amount\n10003;R-1;5\n")
	w.person(household, "name bills(first: 1) { nodes { number } }").Is(`{"name": "Müller", "bills": {"nodes": [{"number": "R-1"}]}}`)
}

func TestErasingAMergedPersonLeavesNothingOfTheDuplicate(t *testing.T) {
	w := start(t, 1)
	create := func(name, number string) string {
		return w.agent.Succeed("createPerson", rig.With(newcomer(name), vars{"customerNumber": number}), "person { id }").Get("person.id").String()
	}
	stays, duplicate := create("Bleibt", "70001"), create("Doppelgänger", "70002")
	w.agent.Succeed("mergePersons", pair(duplicate, stays), "")
	w.agent.Succeed("decideTasks", vars{"taskIds": w.manualChanges(stays).Strings("id"), "decision": "DONE"}, "")
	w.Admin().Succeed("erasePerson", vars{"personId": stays}, "")

	if left := w.person(duplicate, "name customerNumber changes { nodes { from to } }").String(); strings.Contains(left, "Doppel") || strings.Contains(left, `"70002"`) {
		t.Errorf("the duplicate still has %s", left)
	}
	rig.Equal(t, w.agent.Refused("createPerson", rig.With(newcomer("Neu"), vars{"customerNumber": "70002"})), []string{"CONFLICT input.customerNumber"})
}
