//go:build unix

package utility_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestReadingsArePerRegister(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	const last = `meter { registers { obisCode unit digits lastReading { value status } } }`
	at := w.Now().Add(-48 * time.Hour)
	stamp := at.In(value.Berlin).Format("2006-01-02T15:04-07:00")
	reading := vars{"meterId": "mtr_demo10001", "readAt": at, "values": []vars{
		{"registerId": "reg_demo10001b", "value": "6100.25"}, {"registerId": "reg_demo10001", "value": "12000"},
	}}
	w.Customer("10001").Succeed("submitMeterReading", reading, last).Get("meter.registers").Is(`[
		{"obisCode": "1-1:1.8.1", "unit": "kWh", "digits": 6, "lastReading": {"value": "12000", "status": "SUBMITTED"}},
		{"obisCode": "1-1:1.8.2", "unit": "kWh", "digits": 6, "lastReading": {"value": "6100.25", "status": "SUBMITTED"}}]`)
	w.sent(sim.OpImportReadings, "POST /Zaehlerstandsimport", `[{"Zaehlernummer": "1SWM0000010001", "Geschaeftsbereich": "ST", "Zeitpunkt": %q,
		"Zaehlwerksstaende": [{"ObisCode": "1-1:1.8.2", "Stand": "6100.250000"}, {"ObisCode": "1-1:1.8.1", "Stand": "12000.000000"}]}]`, stamp)

	reading["values"] = []vars{{"registerId": "reg_demo10001", "value": "12500", "calorificValue": "11.2", "stateNumber": "0.95"}}
	w.refused(w.agent, "submitMeterReading", reading, "CONFLICT input.values.0.value")
	w.agent.Succeed("submitMeterReading", rig.With(reading, vars{"replace": true, "reasonCode": "01", "methodCode": "002", "responsible": "SUPPLIER"}), last).
		Get("meter.registers.0.lastReading.value").Is(`"12500"`)
	w.sent(sim.OpImportReadings, "POST /Zaehlerstandsimport", `[{"Zaehlernummer": "1SWM0000010001", "Geschaeftsbereich": "ST", "Zeitpunkt": %q,
		"Zaehlwerksstaende": [{"ObisCode": "1-1:1.8.1", "Stand": "12500.000000", "Brennwert": "11.200000000", "Zustandszahl": "0.950000000"}],
		"Ablesegrund": "01", "Ablesekennzeichen": "002", "Ableseverantwortlicher": "LIE", "BestehendeAktualisieren": "J"}]`, stamp)
	statuses := w.node(w.agent, "reg_demo10001", `... on MeterRegister { readings(first: 3) { nodes { status } } }`).Get("readings.nodes").Strings("status")
	rig.Equal(t, slices.Sorted(slices.Values(statuses)), []string{"IMPORTED", "REPLACED", "SUBMITTED"})
}

func TestALowerReadingNeedsConfirmingAndARefusedOneDoesNotCount(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	const last = `... on MeterRegister { lastReading { value status } }`
	reading := func(shown string) vars {
		return vars{"meterId": meter, "values": []vars{{"registerId": register, "value": shown}}}
	}
	lower := w.customer.Mutate("submitMeterReading", reading("12730"), "")
	rig.Contains(t, lower.Get("userErrors").String(), "CONFLICT", "12731")
	rig.Equal(t, w.Schleupen.Count(""), 0)

	w.Schleupen.Inject(simkit.Fault{Op: sim.OpImportReadings, Answer: sim.Refusal(http.StatusBadRequest, "Unplausibel.")})
	w.customer.Await(w.customer.Mutate("submitMeterReading", reading("13500"), ""), "FAILED").Get("errors.0.vendorCode").Is(`"400"`)
	w.node(w.customer, register, last).Get("lastReading").Is(`{"value": "12731", "status": "IMPORTED"}`)

	w.StopVendor(value.Schleupen)
	queued := w.customer.Mutate("submitMeterReading", rig.With(reading("12700"), vars{"confirmLower": true}), "")
	w.node(w.customer, register, last).Get("lastReading").Is(`{"value": "12700", "status": "PENDING"}`)
	w.StartVendor(value.Schleupen)
	w.customer.Await(queued, "SUCCEEDED")
	w.node(w.customer, register, last).Get("lastReading").Is(`{"value": "12700", "status": "SUBMITTED"}`)
}
