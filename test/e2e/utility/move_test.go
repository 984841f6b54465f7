//go:build unix

package utility_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/test/rig"
)

func (w *town) move(ahead int) vars {
	return vars{"personId": holder, "lastDay": w.day(ahead), "address": street("Neuer Weg", "3")}
}

func finalReading(shown string) vars {
	return vars{"finalReadings": []vars{{"meterId": meter, "confirmLower": true, "values": []vars{{"registerId": register, "value": shown}}}}}
}

func (w *town) ended() []string {
	theirs, _ := w.Schleupen.Contract("V-10002")
	return []string{theirs.End, theirs.EndReason}
}

func (w *town) tasks(kind string) rig.JSON {
	w.t.Helper()
	return w.agent.Query(`query($kind: [TaskKind!]) { tasks(filter: {kind: $kind}) { nodes { id text } } }`, vars{"kind": []string{kind}}).Get("tasks.nodes")
}

func TestAMoveIsToAnotherAddressAndNotBackdated(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	present := vars{"street": "am stadttor", "houseNumber": "6 A", "postalCode": "04998", "city": "Groß Beispielau"}
	w.refused(w.customer, "moveHouse", rig.With(w.move(60), vars{"address": present}), "INVALID input.address")
	w.refused(w.customer, "moveHouse", w.move(-42), "INVALID input.lastDay")
	w.refused(w.customer, "moveHouse", w.move(800), "INVALID input.lastDay")
	w.refused(w.customer, "moveHouse", rig.With(w.move(60), vars{"newSupply": []vars{
		{"divisionCode": "GA", "tariffCode": "GAS", "meterNumber": "G1", "validFrom": w.day(-1)},
	}}), "INVALID input.newSupply.0.validFrom")

	// Changing the address first does not make the supplied place another one.
	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Umweg", "1")}, "")
	w.refused(w.customer, "moveHouse", rig.With(w.move(60), vars{"address": present, "contractIds": []string{supply}}), "INVALID input.address")
	rig.Equal(t, w.Schleupen.Count(sim.OpTerminateContract), 0)
}

func TestAMoveWithSixWeeksNoticeEndsAnyTerm(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.store(utility.ImportRow{Term: contract.Term{MinimumUntil: new(w.Today().AddDays(300))}})
	early := w.waits("moveHouse", w.move(41), w.day(41), w.day(42))

	w.customer.Succeed("moveHouse", w.move(42), "")
	rig.Equal(t, w.ended(), []string{w.day(42), "E01"})
	w.customer.Await(early, "CANCELLED")
	w.tasks("CUSTOMER_REQUEST").Is(`[]`)
	w.customer.Query(`{ me { plannedAddress { validFrom } } }`, nil).Get("me.plannedAddress.validFrom").Is(`"` + w.day(42) + `"`)
}

func TestAMoveAtShortNoticeChangesTheAddressAndAsksStaffForTheEnd(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.refused(w.customer, "moveHouse", rig.With(w.move(0), finalReading("999999")), "CONFLICT input.finalReadings.0.values.0.value")
	asked := w.Today()
	moved := w.waits("moveHouse", rig.With(w.move(0), finalReading("13200")), w.day(14))
	w.customer.Query(`{ me { addresses { street } } }`, nil).Get("me.addresses").Is(`[{"street": "Neuer Weg"}]`)
	rig.Equal(t, w.bodies(sim.OpAddAddress, "Strasse"), []string{"Neuer Weg"})
	rig.Equal(t, w.Schleupen.Count(sim.OpTerminateContract)+w.Schleupen.Count(sim.OpImportReadings), 0)

	// By then the day has passed, and electricity ends as soon as it can.
	w.Advance(48 * time.Hour)
	w.agent.Approve(moved)
	rig.Equal(t, w.ended(), []string{w.day(0), "E01"})
	read := w.readings()
	rig.Equal(t, fmt.Sprint(len(read), " ", read[0].Value, " ", read[0].Reason, " ", dayOf(read[0].At)), "1 13200.000000 03 "+asked.String())
}

func TestAMoveOverridesNoTerminationAndEndsWithNoReadingOfZero(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.customer.Succeed("declareTermination", vars{"contractId": supply, "timing": "ON_DATE", "date": w.day(90)}, "")
	w.waits("moveHouse", w.move(60), "has been agreed")
	rig.Equal(t, w.ended(), []string{w.day(90), "E03"})

	w.agent.Succeed("endUtilityContract", vars{"contractId": supply, "lastDay": w.day(0)}, "")
	w.waits("moveHouse", rig.With(w.move(0), finalReading("0")), "well below", "12731")
	rig.Equal(t, w.Schleupen.Count(sim.OpImportReadings), 0)
}

func TestOnlyTheNewSupplyOfABlockedCustomerWaits(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.agent.Succeed("setPaymentBlock", vars{"personId": holder, "bookingNumber": "3010002"}, "")
	supplied := func(meterNumber string) vars {
		return rig.With(w.move(20), vars{"newSupply": []vars{{"divisionCode": "ST", "tariffCode": "0815", "meterNumber": meterNumber}}})
	}
	w.refused(w.customer, "moveHouse", supplied(" "), "REQUIRED input.newSupply.0.meterNumber")
	moved := w.waits("moveHouse", supplied("Z1"), "payment block")
	rig.Equal(t, w.ended(), []string{w.day(20), "E01"})
	rig.Equal(t, w.Schleupen.Count(sim.OpCreateContract), 0)
	w.agent.Approve(moved)
	rig.Equal(t, w.bodies(sim.OpCreateContract, "Rechnungsanschrift.Strasse"), []string{"Neuer Weg"})
}

func TestCancellingAWaitingMoveDropsItsPlannedAddress(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	planned := func() rig.JSON {
		return w.customer.Query(`{ me { plannedAddress { validFrom } } }`, nil).Get("me.plannedAddress")
	}
	moved := w.waits("moveHouse", w.move(3))
	planned().Is(`{"validFrom": "` + w.day(3) + `"}`)
	w.customer.Mutate("cancelOperation", vars{"operationId": moved.Get("operation.id")}, "")
	w.customer.Await(moved, "CANCELLED")
	planned().Is(`null`)
}

func TestWhatAnEarlierMoveHasSentIsATaskWhenTheDayChanges(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	tasks := func() string { return strings.Join(w.tasks("MANUAL_CHANGE").Strings("text"), "\n") }
	w.customer.Succeed("moveHouse", rig.With(w.move(50), vars{"newSupply": []vars{{"divisionCode": "GA", "tariffCode": "GAS", "meterNumber": "G1"}}}), "")
	rig.Equal(t, tasks(), "")

	for _, ahead := range []int{80, 90} {
		w.customer.Succeed("moveHouse", w.move(ahead), "")
		rig.Contains(t, tasks(), "move to "+w.day(ahead)+", but this contract ends on "+w.day(50), "on "+w.day(ahead)+". This contract begins on "+w.day(51))
		rig.Equal(t, len(w.tasks("MANUAL_CHANGE").List()), 2)
	}
	w.customer.Succeed("moveHouse", w.move(50), "")
	rig.Equal(t, tasks(), "")
	rig.Equal(t, w.Schleupen.Count(sim.OpTerminateContract), 1)
}

func TestAMoveCanBePostponedWhileItsEndIsOnItsWay(t *testing.T) {
	t.Parallel()
	w := slow(t)
	w.customer.Mutate("moveHouse", w.move(50), "")
	w.customer.Succeed("moveHouse", w.move(80), "")
	rig.Contains(t, w.tasks("MANUAL_CHANGE").Get("0.text").String(), "ends on "+w.day(50))
}

func TestStayingAfterAMoveHasEndedSupplyAsksStaff(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.store(utility.ImportRow{Term: contract.Term{MinimumUntil: new(w.Today().AddDays(300))}})
	back := vars{"personId": holder, "address": vars{"street": "Am Stadttor", "houseNumber": "6a", "postalCode": "04998", "city": "Groß Beispielau"}}
	noContracts := vars{"contractIds": []string{}}
	w.customer.Succeed("moveHouse", w.move(42), "")

	w.waits("changeAddress", back, "V-10002")
	w.customer.Succeed("moveHouse", rig.With(w.move(300), noContracts), "")
	rig.Contains(t, w.tasks("MANUAL_CHANGE").String(), "this contract ends on "+w.day(42))
	w.customer.Succeed("moveHouse", rig.With(rig.With(w.move(42), noContracts), vars{"address": street("Neuer Weg", "5")}), "")

	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Umweg", "1")}, "")
	w.Advance(50 * 24 * time.Hour)
	w.agent.Approve(w.waits("changeAddress", rig.With(back, vars{"address": rig.With(back["address"].(vars), vars{"houseNumber": "6 A"})}), "V-10002"))
}

func TestCancellingALaterMoveDoesNotTakeBackOneThatEndedSupply(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.customer.Succeed("moveHouse", w.move(42), "")
	sooner := w.waits("moveHouse", w.move(3))
	w.customer.Mutate("cancelOperation", vars{"operationId": sooner.Get("operation.id")}, "")
	w.customer.Await(sooner, "CANCELLED")
	w.customer.Query(`{ me { plannedAddress { validFrom address { street } } } }`, nil).Get("me.plannedAddress").
		Is(`{"validFrom": "` + w.day(42) + `", "address": {"street": "Neuer Weg"}}`)
}
