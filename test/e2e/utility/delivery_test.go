//go:build unix

package utility_test

import (
	"fmt"
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	householdUnit   = 1010002
	catchUpInterval = time.Minute
)

func iban(serial int) string { return value.NewIBAN("DE", fmt.Sprintf("88888888%010d", serial)) }

// debited returns the accounts that Schleupen debits for a unit, some days from now.
func (w *town) debited(unitNumber int64, ahead int) []string {
	theirs, _ := w.Schleupen.BillingUnit(unitNumber)
	return theirs.Debited(w.day(ahead))
}

func (w *town) invoicedTo(unitNumber int64) sim.Address {
	theirs, _ := w.Schleupen.BillingUnit(unitNumber)
	payer, _ := w.Schleupen.Person(max(theirs.PIN, theirs.Recipient))
	for _, address := range payer.Addresses {
		if address.ID == theirs.InvoiceAddress {
			return address
		}
	}
	return sim.Address{}
}

// nameUnit imports a new contract's billing unit, and returns its number.
func (w *town) nameUnit(created rig.JSON) int64 {
	number := w.node(w.agent, created.Get("contract.id"), `... on Contract { number }`).Get("number").String()
	theirs, _ := w.Schleupen.Contract(number)
	w.store(utility.ImportRow{Number: number, BillingUnit: theirs.BillingUnit})
	w.Advance(catchUpInterval)
	return theirs.BillingUnit
}

func (w *town) awaitCatchUp(status string) {
	w.t.Helper()
	w.agent.Eventually(`{ operations(filter: {kind: ["catchUpBillingUnit"]}) { nodes { status } } }`, nil, "operations.nodes.0.status", status)
}

func TestARevokedMandateStopsSchleupensDebitsUntilThereIsANewOne(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	rig.Equal(t, w.debited(householdUnit, 0), []string{householdIBAN})
	w.customer.Succeed("revokeMandate", vars{"bankAccountId": account}, "")
	rig.Equal(t, w.debited(householdUnit, 0), nil)
	w.node(w.customer, unit, `... on BillingUnit { bankAccountAssignments { validFrom } }`).Is(`{"bankAccountAssignments": []}`)

	w.agent.Succeed("recordMandate", vars{"bankAccountId": account, "mandate": vars{"reference": "M-NEU", "signedOn": w.day(0)}}, "")
	rig.Equal(t, w.debited(householdUnit, 0), []string{householdIBAN})
}

func TestANewMandateResumesTheDebitsOfAUnitThatWasNotKnown(t *testing.T) {
	t.Parallel()
	for name, namedFirst := range map[string]bool{"named before the mandate": true, "named after it": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, rig.Options{})
			const otherUnit = 7_000_000_000
			pin, _ := strconv.ParseInt(w.pin(holder), 10, 64)
			w.Schleupen.AddContract(sim.Contract{Number: "V-2", Division: "ST", PIN: pin, BillingUnit: otherUnit})
			w.store(utility.ImportRow{Number: "V-2"})
			w.customer.Succeed("revokeMandate", vars{"bankAccountId": account}, "")
			if namedFirst {
				w.store(utility.ImportRow{Number: "V-2", BillingUnit: otherUnit})
			}
			w.customer.Succeed("recordMandate", vars{"bankAccountId": account, "mandate": vars{"signedOn": w.day(0)}}, "")
			if !namedFirst {
				rig.Contains(t, w.tasks("MANUAL_CHANGE").Get("0.text").String(), "Debit the account", "billing unit is not known")
				w.store(utility.ImportRow{Number: "V-2", BillingUnit: otherUnit})
				w.Advance(catchUpInterval)
				w.awaitCatchUp("SUCCEEDED")
			}
			rig.Equal(t, w.debited(otherUnit, 0), []string{householdIBAN})
			w.tasks("MANUAL_CHANGE").Is(`[]`)
		})
	}
}

func TestOnlyTheLatestAccountIsDebited(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.customer.Succeed("changeBankAccount", newAccount(w, 1), "")
	rig.Equal(t, w.debited(householdUnit, 0), []string{iban(1)})

	w.StopVendor(value.Schleupen)
	w.agent.Mutate("changeBankAccount", rig.With(newAccount(w, 0), vars{"bankAccount": vars{"iban": householdIBAN}}), "")
	last := w.agent.Mutate("changeBankAccount", newAccount(w, 2), "")
	w.StartVendor(value.Schleupen)
	w.agent.Await(last, "SUCCEEDED")
	rig.Equal(t, w.debited(householdUnit, 0), []string{iban(2)})

	w.agent.Succeed("recordMandate", vars{"bankAccountId": account, "mandate": vars{"reference": "M-NEU", "signedOn": w.day(0)}}, "")
	w.customer.Succeed("assignBankAccount", vars{"billingUnitId": unit, "bankAccountId": account, "validFrom": w.day(10)}, "")
	rig.Equal(t, [][]string{w.debited(householdUnit, 9), w.debited(householdUnit, 10)}, [][]string{{iban(2)}, {householdIBAN}})
}

func TestANewBillingUnitCatchesUpWhenTheImportNamesIt(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	created := w.customer.Succeed("createUtilityContract", rig.With(w.moveIn(), vars{"bankAccountId": account}), `contract { id }`)
	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3")}, "")
	w.customer.Succeed("changeBankAccount", newAccount(w, 1), "")
	rig.Equal(t, len(w.tasks("MANUAL_CHANGE").List()), 2)

	number := w.nameUnit(created)
	w.awaitCatchUp("SUCCEEDED")
	rig.Equal(t, []any{w.invoicedTo(number).Street, w.debited(number, 0)}, []any{"Neuer Weg", []string{iban(1)}})
	w.tasks("MANUAL_CHANGE").Is(`[]`)
}

func TestANewBillingUnitKeepsItsOtherRecipient(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	recipient := vars{"kind": "LEGAL", "name": "Verwaltung", "address": street("Amtsweg", "1")}
	created := w.agent.Succeed("createUtilityContract", rig.With(w.moveIn(), vars{"invoiceRecipient": recipient}), `contract { id }`)
	number := w.nameUnit(created)
	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3")}, "")
	rig.Equal(t, w.invoicedTo(number).Street, "Amtsweg")
	w.node(w.customer, created.Get("contract.id"), `... on UtilityContract { billingUnit { invoiceRecipientName invoiceAddress { street } } }`).
		Get("billingUnit").Is(`{"invoiceRecipientName": "Verwaltung", "invoiceAddress": {"street": "Amtsweg"}}`)
}

func TestAnApplicationThatEndsLateUndoesNoChangeToTheUnitItJoins(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.Schleupen.SetProcessDuration(time.Hour)
	applied := w.taken(w.customer.Mutate("createUtilityContract", rig.With(w.moveIn(), vars{"billingUnitId": unit, "bankAccountId": account}), ""))
	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3")}, "")
	w.customer.Succeed("revokeMandate", vars{"bankAccountId": account}, "")
	w.Advance(time.Hour)
	w.customer.Await(applied, "SUCCEEDED")
	w.awaitCatchUp("SUCCEEDED")
	rig.Equal(t, []any{w.invoicedTo(householdUnit).Street, w.debited(householdUnit, 0)}, []any{"Neuer Weg", []string(nil)})
}

func TestARefusedCatchUpIsATask(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	created := w.customer.Succeed("createUtilityContract", w.moveIn(), `contract { id }`)
	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3")}, "")
	w.Schleupen.FailNext(sim.OpAddAddress, sim.Failure{Reason: "Gesperrt."})
	w.nameUnit(created)
	w.awaitCatchUp("FAILED")
	rig.Contains(t, w.tasks("MANUAL_CHANGE").Get("0.text").String(), "Gesperrt.")
}

func TestWhatSchleupenCannotHoldIsFittedOrLeftToStaff(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	moveTo := func(number string) string {
		w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Ring", number)}, `person { addresses { houseNumber } }`).
			Get("person.addresses.0.houseNumber").Is(strconv.Quote(number))
		theirs := w.invoicedTo(householdUnit)
		return theirs.HouseNumber + "|" + theirs.HouseNumberSuffix + "|" + theirs.HouseNumberPart
	}
	rig.Equal(t, moveTo("112-114 a"), "112-114|a|")
	rig.Equal(t, moveTo("1120-1140"), "1120||-1140")
	rig.Equal(t, moveTo("12 b Haus 3"), "12|b|Haus 3")
	w.tasks("MANUAL_CHANGE").Is(`[]`)
	rig.Equal(t, moveTo("7 Hinterhaus links"), "12|b|Haus 3")

	w.customer.Succeed("addBankAccount", vars{"personId": holder, "bankAccount": vars{"iban": value.NewIBAN("NO", "86011117947"), "bic": "DNBANOKK"}}, "")
	w.agent.Succeed("createPerson", vars{"kind": "LEGAL", "name": "Hof KG", "address": street("Ring", "9 Hinterhaus rechts")}, "")
	open := w.tasks("MANUAL_CHANGE")
	rig.Equal(t, len(open.List()), 3)
	rig.Contains(t, open.String(), "7 Hinterhaus links", "bankCode", "9 Hinterhaus rechts")
}

func TestAContactWithoutSchleupensIDIsLeftToStaff(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	rig.Must(t, w.App.Log.Update(t.Context(), func(tx *event.Tx) error { return utility.SetKey(tx, "con_demo10002", "") }))
	w.agent.Succeed("updateContact", vars{"contactId": "con_demo10002", "value": "neu@example.org"}, "")
	rig.Contains(t, w.tasks("MANUAL_CHANGE").String(), "neu@example.org", "kunde10002@example.org")
	w.agent.Succeed("removeContact", vars{"contactId": "con_demo10002"}, "")
	rig.Contains(t, w.tasks("MANUAL_CHANGE").String(), "No longer valid: neu@example.org")
	rig.Equal(t, w.Schleupen.Count(""), 0)
}

func TestStaffReadTheTextOfAServerError(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	w.Schleupen.Inject(simkit.Fault{Op: sim.OpImportReadings, Answer: sim.Refusal(http.StatusInternalServerError, "Die Tabelle ist gesperrt.")})
	sent := w.customer.Mutate("submitMeterReading", shows("13200"), "")
	w.agent.AwaitAttempt(sent, "UNKNOWN")
	w.Advance(time.Minute)
	w.customer.Await(sent, "NEEDS_REVIEW").Get("errors").Is(`[]`)
	rig.Contains(t, w.tasks("WRITE_IN_REVIEW").Get("0.text").String(), "Die Tabelle ist gesperrt.")
}

func TestANewAddressLeavesTheInvoiceAddressThatStaffChose(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.agent.Succeed("setInvoiceAddress", vars{"billingUnitId": unit, "addressId": home}, "")
	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3")}, "")
	rig.Equal(t, w.invoicedTo(householdUnit).Street, "Am Stadttor")
	rig.Contains(t, w.tasks("MANUAL_CHANGE").Get("0.text").String(), "Neuer Weg 3", "Staff chose")
	w.waits("setInvoiceAddress", vars{"billingUnitId": unit, "addressId": home}, "Staff chose")
}
