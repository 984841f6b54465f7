//go:build unix

package account_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

var newAddress = vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}

func moving(number string, lastDay value.Date) vars {
	return vars{"personId": personOf(number), "lastDay": lastDay, "address": newAddress}
}

func finalReading(number, shown string) vars {
	return vars{"finalReadings": []vars{{"meterId": "mtr_demo" + number, "values": []vars{{"registerId": "reg_demo" + number, "value": shown}}}}}
}

func (w town) steps(payload rig.JSON, paths ...string) []string {
	w.t.Helper()
	steps := w.Agent().Query(`query($id: ID) { operation(id: $id) { steps { id vendor status } } }`, vars{"id": payload.Get("operation.id")})
	return lines(steps.Get("operation.steps"), paths...)
}

func (w town) street(number string) string {
	w.t.Helper()
	return w.Customer(number).Query(`{ me { addresses { street } } }`, nil).Get("me.addresses.0.street").String()
}

func TestAMoveEndsTheOldSupplyStartsTheNewAndChangesTheAddress(t *testing.T) {
	w := startWith(t, rig.Options{})
	lastDay := w.Today()
	input := rig.With(rig.With(moving(household, lastDay), finalReading(household, "13500")),
		vars{"newSupply": []vars{{"divisionCode": "ST", "tariffCode": "STROM-N", "meterNumber": "1SWM0099", "yearlyUse": "2400"}}})
	moved := w.Agent().Succeed("moveHouse", input, `person { addresses { street }
		contracts { nodes { vendor status validFrom validUntil ... on UtilityContract { supplyPoint { address { street } } } } } }`)

	rig.Equal(t, w.steps(moved, "vendor"), []string{"SCHLEUPEN", "SCHLEUPEN", "SCHLEUPEN", "ENTERVO", "MICROPAYMENT", "SCHLEUPEN"})
	moved.Get("person.addresses").Is(`[{"street": "Neuer Weg"}]`)
	contracts := moved.Get("person.contracts.nodes")
	rig.Equal(t, lines(contracts, "vendor", "status", "validUntil", "supplyPoint.address.street"), []string{
		"SCHLEUPEN ENDING " + lastDay.String() + " Am Stadttor", "ENTERVO ACTIVE 2039-12-31 null", "SCHLEUPEN PENDING null Neuer Weg",
	})
	rig.Equal(t, contracts.Get("2.validFrom").String(), lastDay.AddDays(1).String())

	old, _ := w.Schleupen.Contract("V-" + household)
	rig.Equal(t, old.End, lastDay.String())
	meter, _ := w.Schleupen.Meter(old.MeterNumber)
	rig.Equal(t, len(meter.Readings), 1)
	rig.Equal(t, []any{meter.Readings[0].Value, value.Today(meter.Readings[0].At)}, []any{"13500.000000", lastDay})
	parking, _ := w.Entervo.Contract(w.parkingNumber(household))
	rig.Contains(t, parking.Street, "Neuer Weg")
}

func (w town) planned(number string) rig.JSON {
	w.t.Helper()
	return w.Customer(number).Query(`{ me { plannedAddress { validFrom address { street } } } }`, nil).Get("me.plannedAddress")
}

// invoicedTo returns the street to which Schleupen sends a contract's invoices, if one was set.
func (w town) invoicedTo(number string) string {
	contract, _ := w.Schleupen.Contract(number)
	unit, _ := w.Schleupen.BillingUnit(contract.BillingUnit)
	payer, _ := w.Schleupen.Person(unit.PIN)
	for _, address := range payer.Addresses {
		if address.ID == unit.InvoiceAddress {
			return address.Street
		}
	}
	return ""
}

func TestPostGoesToTheOldAddressUntilTheDayOfTheMove(t *testing.T) {
	w := startWith(t, rig.Options{})
	lastDay := w.Today().AddDays(14)
	moved := w.Customer(household).Succeed("moveHouse",
		rig.With(moving(household, lastDay), vars{"newSupply": []vars{{"divisionCode": "ST", "tariffCode": "STROM-N", "meterNumber": "1SWM0099"}}}), "")
	rig.Equal(t, w.steps(moved, "vendor"), []string{"SCHLEUPEN", "SCHLEUPEN"})
	w.planned(household).Is(`{"validFrom": "` + lastDay.String() + `", "address": {"street": "Neuer Weg"}}`)
	w.planned(company).Is(`null`)
	contracts := w.Customer(household).Query(`{ me { contracts { nodes { number } } } }`, nil).Get("me.contracts.nodes")
	rig.Equal(t, w.invoicedTo(contracts.Get("2.number").String()), "Neuer Weg")

	// The company's move, a day earlier, shows when the gateway has looked.
	w.Customer(company).Succeed("moveHouse", rig.With(moving(company, lastDay.AddDays(-1)), vars{"contractIds": []string{}}), "")
	w.Restart()
	w.Advance(lastDay.Start(value.Berlin).Sub(w.Now()) - time.Hour)
	w.eventually(func() []string { return []string{w.street(company)} }, "Neuer Weg")
	rig.Equal(t, w.street(household), "Am Stadttor")

	w.Advance(time.Hour)
	w.eventually(func() []string {
		parking, _ := w.Entervo.Contract(w.parkingNumber(household))
		changes := w.Agent().Query(`query($id: ID) { operations(filter: {personId: $id, kind: ["changeAddress"]}) { nodes { status } } }`, vars{"id": personOf(household)})
		return append(changes.Get("operations.nodes").Strings("status"), w.street(household), strings.TrimSuffix(parking.Street, " 3"), w.invoicedTo("V-"+household))
	}, "SUCCEEDED", "Neuer Weg", "Neuer Weg", "Neuer Weg")
	w.planned(household).Is(`null`)
}

func TestAPlannedAddressThatOneVendorRefusesReachesTheOthersAndIsATask(t *testing.T) {
	w := startWith(t, rig.Options{})
	w.Customer(household).Succeed("moveHouse", moving(household, w.Today().AddDays(14)), "")
	w.Schleupen.FailNext(utilitysim.OpAddAddress, utilitysim.Failure{Reason: "Anschrift gesperrt."})
	w.Advance(15 * day)
	w.Agent().Eventually(`{ operations(filter: {kind: ["changeAddress"]}) { nodes { status } } }`, nil, "operations.nodes.0.status", "PARTIALLY_SUCCEEDED")
	parking, _ := w.Entervo.Contract(w.parkingNumber(household))
	rig.Contains(t, parking.Street, "Neuer Weg")
	open := w.Agent().Query(`{ tasks(filter: {kind: [MANUAL_CHANGE]}) { nodes { text } } }`, nil).Get("tasks.nodes").Strings("text")
	rig.Equal(t, len(open), 1)
	rig.Contains(t, open[0], "Schleupen", "Neuer Weg 3", "Anschrift gesperrt.")
}

func TestALaterChangeOrACancellationDropsAPlannedAddress(t *testing.T) {
	w := startWith(t, rig.Options{Vendors: []value.Vendor{value.Schleupen}})
	lastDay, onlyAddress := w.Today().AddDays(14), vars{"contractIds": []string{}}
	w.Customer(company).Succeed("moveHouse", rig.With(moving(company, lastDay), onlyAddress), "")
	w.Customer(company).Succeed("changeAddress", vars{"personId": personOf(company), "address": rig.With(newAddress, vars{"street": "Umweg"})}, "")
	w.planned(company).Is(`null`)

	w.StopVendor(value.Schleupen)
	queued := w.Customer(household).Mutate("moveHouse", moving(household, lastDay), "")
	w.planned(household).Get("address.street").Is(`"Neuer Weg"`)
	// A write cannot be cancelled during one of its attempts.
	w.eventually(func() []string {
		return []string{w.Customer(household).Mutate("cancelOperation", vars{"operationId": queued.Get("operation.id")}, "").Get("operation.status").String()}
	}, "CANCELLED")
	w.planned(household).Is(`null`)

	// The last to fall due shows when the gateway has looked.
	w.Customer(defaulter).Succeed("moveHouse", rig.With(moving(defaulter, lastDay.AddDays(1)), onlyAddress), "")
	w.Advance(16 * day)
	w.eventually(func() []string { return []string{w.street(defaulter), w.street(company), w.street(household)} }, "Neuer Weg", "Umweg", "Am Stadttor")
}

func TestAMoveWithAFaultChangesNothing(t *testing.T) {
	w := startWith(t, rig.Options{})
	customer, today := w.Customer(household), moving(household, w.Today())
	tooLong := rig.With(newAddress, vars{"houseNumber": strings.Repeat("1", 41)})
	for want, input := range map[string]vars{
		"INVALID input.lastDay":                         moving(household, w.Today().AddDays(-43)),
		"INVALID input.address.postalCode":              rig.With(today, vars{"address": rig.With(newAddress, vars{"postalCode": "1"})}),
		"INVALID input.address.houseNumber":             rig.With(moving(household, w.Today().AddDays(9)), vars{"address": tooLong}),
		"NOT_FOUND input.personId":                      moving(company, w.Today()),
		"NOT_FOUND input.contractIds":                   rig.With(today, vars{"contractIds": []string{"utc_demo10002", "utc_demo10001"}}),
		"NOT_FOUND input.finalReadings.0.meterId":       rig.With(today, finalReading(company, "13500")),
		"CONFLICT input.finalReadings.0.values.0.value": rig.With(today, finalReading(household, "1")),
		"INVALID input.finalReadings.0.meterId":         rig.With(rig.With(today, finalReading(household, "13500")), vars{"contractIds": []string{}}),
		"INVALID input.finalReadings":                   rig.With(moving(household, w.Today().AddDays(9)), finalReading(household, "13500")),
		"REQUIRED input.newSupply.0.meterNumber":        rig.With(today, vars{"newSupply": []vars{{"divisionCode": "ST", "tariffCode": "STROM-N", "meterNumber": " "}}}),
	} {
		rig.Equal(t, customer.Refused("moveHouse", input), []string{want})
	}
	rig.Equal(t, w.street(household), "Am Stadttor")
	customer.Query(`{ me { contracts { totalCount } events { totalCount } } }`, nil).Get("me").Is(`{"contracts": {"totalCount": 2}, "events": {"totalCount": 0}}`)
	rig.Equal(t, len(w.Schleupen.Ledger())+len(w.Entervo.Ledger())+len(w.Micropayment.Ledger()), 0)
}

func TestAMoveAsksForTheContractsRatherThanLeaveOneRunning(t *testing.T) {
	w := startWith(t, rig.Options{Vendors: []value.Vendor{value.Schleupen}})
	customer, lastDay := w.Customer(household), w.Today().AddDays(30)
	customer.Succeed("changeAddress", vars{"personId": personOf(household), "address": newAddress}, "")
	rig.Equal(t, customer.Refused("moveHouse", moving(household, lastDay)), []string{"REQUIRED input.contractIds"})
	customer.Succeed("moveHouse", rig.With(moving(household, lastDay), vars{"contractIds": []string{"utc_demo10002"}}), "")
	old, _ := w.Schleupen.Contract("V-" + household)
	rig.Equal(t, old.End, lastDay.String())
}

func TestOneVendorsOutageAndAnothersRefusalLeaveTheOtherSteps(t *testing.T) {
	t.Parallel()
	for mutation, input := range map[string]vars{
		"changeAddress":     {"address": newAddress},
		"changeBankAccount": {"bankAccount": vars{"iban": "DE02120300000000202051"}, "mandate": vars{"signedOn": value.Today(time.Now())}},
	} {
		t.Run(mutation, func(t *testing.T) {
			w := startWith(t, rig.Options{})
			w.StopVendor(value.Entervo)
			w.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpSendMessage, Answer: claimsim.Refusal("-601", "Akte gesperrt")})
			changed := w.Customer(company).Mutate(mutation, rig.With(input, vars{"personId": personOf(company)}), "")
			w.eventually(func() []string { return slices.Compact(w.steps(changed, "vendor", "status")) },
				"SCHLEUPEN SUCCEEDED", "ENTERVO QUEUED", "MEDIAFINANZ FAILED", "MICROPAYMENT SUCCEEDED")

			w.StartVendor(value.Entervo)
			w.Advance(time.Minute)
			w.Agent().Await(changed, "PARTIALLY_SUCCEEDED")
			others := func() []map[simkit.Effect]int {
				return []map[simkit.Effect]int{w.Schleupen.Ledger(), w.Entervo.Ledger(), w.Micropayment.Ledger()}
			}
			before := others()
			failed := w.steps(changed, "id")[slices.Index(w.steps(changed, "status"), "FAILED")]
			w.Agent().Succeed("retryOperation", vars{"operationId": failed}, "")
			w.Customer(company).Await(changed, "SUCCEEDED")
			rig.Equal(t, others(), before)
		})
	}
}
