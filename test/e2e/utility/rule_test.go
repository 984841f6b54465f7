//go:build unix

package utility_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// waits sends a customer's mutation that must wait for staff, and asserts parts of its task's text.
func (w *town) waits(mutation string, input vars, text ...string) rig.JSON {
	w.t.Helper()
	payload := w.customer.Mutate(mutation, input, "")
	rig.Contains(w.t, w.agent.TaskOf(payload).Get("text").String(), text...)
	return payload
}

func (w *town) contract(selection string) rig.JSON {
	w.t.Helper()
	return w.node(w.customer, supply, `... on UtilityContract { `+selection+` }`)
}

func (w *town) instalmentRange() string {
	w.t.Helper()
	allowed := w.contract(`instalmentRange { min { amount } max { amount } }`).Get("instalmentRange")
	return allowed.Get("min.amount").String() + " to " + allowed.Get("max.amount").String()
}

func (w *town) instalment(amount string) vars {
	return vars{"contractId": supply, "amount": rig.Euros(amount), "validFrom": w.day(0)}
}

func TestAnInstalmentStaysNearWhatBillingOrStaffSet(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	rig.Equal(t, w.instalmentRange(), "44.00 to 110.00")
	w.refused(w.customer, "changeInstalment", rig.With(w.instalment("0"), vars{"validFrom": "2021-05-01"}), "INVALID input.validFrom")
	w.refused(w.customer, "changeInstalment", rig.With(w.instalment("60"), vars{"validFrom": w.day(800)}), "INVALID input.validFrom")
	w.customer.Succeed("changeInstalment", w.instalment("110"), "")
	w.customer.Succeed("changeInstalment", w.instalment("44"), "")

	// Neither a repeat nor an export that shows one of the customer's own values moves the range.
	for _, exported := range []int64{4400, 11000} {
		w.store(utility.ImportRow{Instalment: new(value.Euros(exported))})
		rig.Equal(t, w.instalmentRange(), "44.00 to 110.00")
	}
	w.waits("changeInstalment", w.instalment("43.99"), "43.99 EUR", "44.00 EUR")
	high := w.waits("changeInstalment", w.instalment("999999"))
	rig.Equal(t, w.Schleupen.Count(sim.OpChangeInstalment), 2)
	w.agent.Succeed("decideTasks", vars{"taskIds": []rig.JSON{w.agent.TaskOf(high).Get("id")}, "decision": "DECLINE"}, "")

	w.store(utility.ImportRow{Instalment: new(value.Euros(5001))})
	rig.Equal(t, w.instalmentRange(), "40.01 to 100.02")
	w.agent.Succeed("changeInstalment", w.instalment("50"), "")
	rig.Equal(t, w.instalmentRange(), "40.00 to 100.00")

	// Approved days later, it still holds from the day that was asked for, and counts as staff's.
	hardship, asked := w.waits("changeInstalment", w.instalment("35")), w.day(0)
	w.Advance(48 * time.Hour)
	w.agent.Approve(hardship)
	theirs, _ := w.Schleupen.Contract("V-10002")
	rig.Equal(t, []string{theirs.Instalment, theirs.InstalmentFrom, w.instalmentRange()}, []string{"35.00", asked, "28.00 to 70.00"})
}

func TestTheRangeIncludesTheSuggestedInstalment(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"SCHLEUPEN_INSTALMENT_DECREASE": "10"}})
	suggested := w.contract(`suggestedInstalment { amount }`).Get("suggestedInstalment.amount").String()
	w.store(utility.ImportRow{Instalment: new(value.Euros(20000))})
	rig.Equal(t, w.instalmentRange(), suggested+" to 400.00")
	w.customer.Succeed("changeInstalment", w.instalment(suggested), "")
	rig.Equal(t, w.instalmentRange(), suggested+" to 400.00")

	// A new contract has only its forecast: (144.50 + 2,000 × 0.3291) / 12 = 66.89.
	w.customer.Succeed("createUtilityContract", rig.With(w.moveIn(), vars{"tariffCode": "STROM-H", "yearlyUse": "2000"}),
		`contract { ... on UtilityContract { yearlyUse consumption { from } suggestedInstalment { amount } instalmentRange { min { amount } max { amount } } } }`).Get("contract").
		Is(`{"yearlyUse": "2000", "consumption": [], "suggestedInstalment": {"amount": "67.00"}, "instalmentRange": {"min": {"amount": "60.30"}, "max": {"amount": "134.00"}}}`)
}

func TestATariffsMinimumTermBindsFromItsFirstDay(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	const days = `earliestLastDay earliestMoveOutDay`
	w.contract(days).Is(fmt.Sprintf(`{"earliestLastDay": %q, "earliestMoveOutDay": %[1]q}`, w.day(14)))
	change := func(code string, ahead int) vars {
		return vars{"contractId": supply, "tariffCode": code, "validFrom": w.day(ahead)}
	}
	// What has not begun can be changed again.
	w.customer.Succeed("changeTariff", change("JAHR", 3), "")
	w.customer.Succeed("changeTariff", change("0815", 3), "")
	w.customer.Succeed("changeTariff", change("JAHR", 3), "")
	end := contract.Period{Months: 12}.From(w.Today().AddDays(3)).String()
	w.contract(days).Is(fmt.Sprintf(`{"earliestLastDay": %q, "earliestMoveOutDay": %q}`, end, w.day(42)))

	w.Advance(5 * 24 * time.Hour)
	w.waits("changeTariff", change("STROM-H", 1), "minimum term", end)
	w.customer.Succeed("declareTermination", vars{"contractId": supply}, `declaration { lastDay }`).Get("declaration.lastDay").Is(`"` + end + `"`)
	theirs, _ := w.Schleupen.Contract("V-10002")
	rig.Equal(t, []string{theirs.End, theirs.EndReason}, []string{end, "E03"})
}

func TestAnImportedTermWinsOverTheTariffs(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.store(utility.ImportRow{Term: contract.Term{Notice: &contract.Period{Months: 3}}})
	w.contract(`earliestLastDay`).Get("earliestLastDay").Is(`"` + contract.Period{Months: 1}.After(w.Today()).String() + `"`)
	w.store(utility.ImportRow{Term: contract.Term{MinimumUntil: new(w.Today().AddDays(200))}})
	w.contract(`earliestLastDay`).Get("earliestLastDay").Is(`"` + w.day(200) + `"`)
	w.agent.Succeed("endUtilityContract", vars{"contractId": supply, "lastDay": w.day(0)}, "")
	w.contract(`earliestLastDay`).Get("earliestLastDay").Is(`"` + w.day(0) + `"`)
	w.Advance(26 * time.Hour)
	w.contract(`earliestLastDay`).Get("earliestLastDay").Is(`null`)
}

func TestWhatStaffHaveSetOnlyStaffUndo(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.agent.Succeed("changeTariff", vars{"contractId": supply, "tariffCode": "ALT", "validFrom": w.day(10)}, "")
	w.waits("changeTariff", vars{"contractId": supply, "tariffCode": "0815", "validFrom": w.day(10)}, "ALT")

	address := vars{"billingUnitId": unit, "addressId": home}
	w.customer.Succeed("setInvoiceAddress", address, "")
	w.agent.Succeed("setInvoiceAddress", address, "")
	w.agent.Approve(w.waits("setInvoiceAddress", address, "Staff chose"))

	assigned := vars{"billingUnitId": unit, "bankAccountId": account}
	assign, unassign := rig.With(assigned, vars{"validFrom": w.day(0)}), rig.With(assigned, vars{"lastDay": w.day(5)})
	w.agent.Succeed("assignBankAccount", assign, "")
	w.customer.Succeed("unassignBankAccount", unassign, "")
	w.customer.Succeed("assignBankAccount", assign, "")
	w.agent.Succeed("unassignBankAccount", unassign, "")
	again := w.waits("assignBankAccount", assign, "Staff ended")
	w.waits("createUtilityContract", rig.With(w.moveIn(), assigned), "staff have set")
	w.customer.Succeed("changeBankAccount", rig.With(newAccount(w, 0), vars{"bankAccount": vars{"iban": householdIBAN}}), "")
	rig.Equal(t, w.debited(householdUnit, 6), nil)
	rig.Contains(t, w.tasks("MANUAL_CHANGE").String(), "Staff ended")
	w.Advance(48 * time.Hour)
	w.agent.Approve(again)
	w.refused(w.customer, "assignBankAccount", assign, "INVALID input.validFrom")
	w.refused(w.customer, "unassignBankAccount", rig.With(assigned, vars{"lastDay": w.day(-1)}), "INVALID input.lastDay")
}

func TestInvoicesAndRefundsGoToOthersOnlyThroughStaff(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	other := vars{"kind": "LEGAL", "name": "Briefkasten GmbH", "address": street("Amtsweg", "1")}
	w.waits("setInvoiceRecipient", vars{"billingUnitId": unit, "newRecipient": other}, "Briefkasten GmbH", "Amtsweg 1")
	w.waits("createUtilityContract", rig.With(w.moveIn(), vars{"invoiceRecipient": other}), "Briefkasten GmbH")
	rig.Equal(t, w.Schleupen.Count(""), 0)

	refundTo := func(serial int, name string) vars {
		added := w.agent.Succeed("addBankAccount", vars{"personId": holder, "bankAccount": vars{"iban": iban(serial), "holder": name}}, `person { bankAccounts { id } }`)
		return vars{"billingUnitId": unit, "bankAccountId": added.Get(fmt.Sprintf("person.bankAccounts.%d.id", serial)), "validFrom": w.day(0), "direction": "REFUNDS"}
	}
	w.customer.Succeed("assignBankAccount", refundTo(1, "K. MÜLLER"), "")
	w.waits("assignBankAccount", refundTo(2, "Max Strohmann"), "Max Strohmann")
}

func TestANewContractWaitsForSomeoneWithABlockOrManyOthers(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	numbered := func(serial int) vars { return rig.With(w.moveIn(), vars{"meterNumber": fmt.Sprint("Z", serial)}) }
	booking := vars{"personId": holder, "bookingNumber": "3010002"}
	w.agent.Succeed("setPaymentBlock", booking, "")
	w.waits("setInvoiceAddress", vars{"billingUnitId": unit, "addressId": home}, "payment block")
	blocked := w.waits("createUtilityContract", numbered(0), "payment block")
	w.customer.Query(`{ me { contracts { totalCount } } }`, nil).Get("me.contracts.totalCount").Is(`1`)

	// Electricity cannot begin in the past, so a late approval moves the start.
	w.Advance(48 * time.Hour)
	w.agent.Approve(blocked)
	rig.Equal(t, w.bodies(sim.OpCreateContract, "Vertragsbeginn"), []string{w.day(0)})

	w.agent.Succeed("removePaymentBlock", booking, "")
	w.waits("createUtilityContract", rig.With(numbered(1), vars{"yearlyUse": "9000000"}), "9000000")
	for serial := 1; serial < 6; serial++ {
		w.customer.Succeed("createUtilityContract", numbered(serial), "")
	}
	w.waits("createUtilityContract", numbered(6), "6 or more")
}

func TestAMinorsContractWaits(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.agent.Succeed("updatePerson", vars{"personId": holder, "dateOfBirth": w.day(-17 * 365)}, "")
	w.waits("createUtilityContract", w.moveIn(), "under 18")
}

func TestADebtorInCollectionStartsNoContractAlone(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	applied := r.Customer("10001").Mutate("createUtilityContract", vars{
		"personId": "per_demo10001", "divisionCode": "ST", "tariffCode": "STROM-N", "validFrom": r.Today().AddDays(1), "meterNumber": "Z1", "supplyAddress": street("Weg", "1"),
	}, "")
	rig.Contains(t, r.Agent().TaskOf(applied).Get("text").String(), "collection")
	rig.Equal(t, r.Schleupen.Count(sim.OpCreateContract), 0)
}

func TestOnlyStaffBackdateAndNotElectricity(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	past := vars{"validFrom": w.day(-1)}
	gas := rig.With(w.moveIn(), vars{"divisionCode": "GA", "tariffCode": "GAS", "validFrom": w.day(-20)})
	w.refused(w.customer, "createUtilityContract", rig.With(w.moveIn(), past), "INVALID input.validFrom")
	w.refused(w.customer, "createUtilityContract", gas, "INVALID input.validFrom")
	w.refused(w.customer, "changeTariff", rig.With(past, vars{"contractId": supply, "tariffCode": "0815"}), "INVALID input.validFrom")
	w.refused(w.agent, "createUtilityContract", rig.With(w.moveIn(), past), "INVALID input.validFrom")
	w.refused(w.agent, "endUtilityContract", vars{"contractId": supply, "lastDay": w.day(-1)}, "INVALID input.lastDay")
	w.refused(w.agent, "moveHouse", w.move(-1), "INVALID input.lastDay")

	id := w.agent.Succeed("createUtilityContract", gas, `contract { id }`).Get("contract.id")
	w.agent.Succeed("endUtilityContract", vars{"contractId": id, "lastDay": w.day(-2)}, `contract { status }`).Get("contract.status").Is(`"ENDED"`)
}

func (w *town) tariff(code string, ahead int) vars {
	return vars{"contractId": supply, "tariffCode": code, "validFrom": w.day(ahead)}
}

func TestAChangePlannedBeforehandIsNoWayOutOfATerm(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.customer.Succeed("changeTariff", w.tariff("0815", 60), "")
	w.waits("changeTariff", w.tariff("JAHR", 1), "0815", "minimum term")
}

func TestAnApprovalToLeaveATermHoldsForOneTariff(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.customer.Succeed("changeTariff", w.tariff("JAHR", 0), "")
	w.agent.Approve(w.waits("changeTariff", w.tariff("0815", 30), "minimum term"))
	w.waits("changeTariff", w.tariff("STROM-H", 30), "minimum term")
}

func TestWhatStaffHaveSetCountsWhileItIsOnItsWay(t *testing.T) {
	t.Parallel()
	w := slow(t)
	address, assigned := vars{"billingUnitId": unit, "addressId": home}, vars{"billingUnitId": unit, "bankAccountId": account}
	w.agent.Mutate("changeInstalment", w.instalment("200"), "")
	w.agent.Mutate("setInvoiceAddress", address, "")
	w.agent.Mutate("unassignBankAccount", rig.With(assigned, vars{"lastDay": w.day(5)}), "")

	for mutation, input := range map[string]vars{
		"changeInstalment":      w.instalment("44"),
		"setInvoiceAddress":     address,
		"assignBankAccount":     rig.With(assigned, vars{"validFrom": w.day(0)}),
		"createUtilityContract": rig.With(w.moveIn(), assigned),
	} {
		if status := w.customer.Mutate(mutation, input, "").Get("operation.status").String(); status != "AWAITING_STAFF" {
			t.Errorf("%s is %s", mutation, status)
		}
	}
	w.customer.Mutate("changeAddress", vars{"personId": holder, "address": street("Umweg", "1")}, "")
	rig.Contains(t, w.tasks("MANUAL_CHANGE").String(), "Staff chose")
}
