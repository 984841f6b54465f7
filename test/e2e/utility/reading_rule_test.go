//go:build unix

package utility_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const refusedValue = "CONFLICT input.values.0.value"

// shows is a reading of the household's meter, which showed 12731 when it was last read, 120 days ago.
func shows(shown string, more ...vars) vars {
	reading := vars{"meterId": meter, "values": []vars{{"registerId": register, "value": shown}}}
	for _, fields := range more {
		reading = rig.With(reading, fields)
	}
	return reading
}

func (w *town) daysAgo(days int) vars { return vars{"readAt": w.Now().AddDate(0, 0, -days)} }

func (w *town) readings() []sim.Reading {
	theirs, _ := w.Schleupen.Meter("1SWM0000010002")
	return theirs.Readings
}

func dayOf(at time.Time) string { return value.Today(at).String() }

func TestAReadingFitsItsTrendAndItsNeighbours(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	higher := vars{"confirmHigher": true}
	w.refused(w.customer, "submitMeterReading", shows("999999"), refusedValue)
	w.refused(w.customer, "submitMeterReading", shows("25889"), refusedValue)
	w.customer.Succeed("submitMeterReading", shows("25889", higher), "")

	w.refused(w.customer, "submitMeterReading", shows("900000", higher, w.daysAgo(10)), refusedValue)
	w.refused(w.agent, "submitMeterReading", shows("900000", w.daysAgo(10)), refusedValue)
	w.customer.Succeed("submitMeterReading", shows("13300", w.daysAgo(10)), "")
	w.waits("submitMeterReading", shows("12731", w.daysAgo(121)), "may have been billed")
	rig.Equal(t, w.bodies(sim.OpImportReadings, "0.Ablesegrund"), []string{"null", "null"})
}

func TestACustomerCorrectsOnlyTheirOwnLastReading(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	replace, first := vars{"replace": true}, w.daysAgo(5)
	w.refused(w.customer, "submitMeterReading", shows("12700", replace), refusedValue)
	w.customer.Succeed("submitMeterReading", shows("13900", first), "")
	w.refused(w.customer, "submitMeterReading", shows("13900", first), refusedValue)
	w.customer.Succeed("submitMeterReading", shows("13190", first), "")
	w.customer.Succeed("submitMeterReading", shows("13090", replace), `meter { registers { lastReading { value } } }`).
		Get("meter.registers.0.lastReading.value").Is(`"13090"`)
	read := w.readings()
	rig.Equal(t, []any{len(read), read[0].Value}, []any{1, "13090.000000"})

	w.agent.Succeed("submitMeterReading", shows("13100", w.daysAgo(1)), "")
	w.refused(w.customer, "submitMeterReading", shows("13095", replace), refusedValue)
	w.refused(w.customer, "submitMeterReading", shows("13080", replace, first), refusedValue)
}

func TestAReadingWellBelowAFirmOneWaitsAndKeepsItsTime(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	lower := vars{"confirmLower": true}
	w.customer.Succeed("submitMeterReading", shows("12650", lower, w.daysAgo(2)), "")
	// Small steps do not add up to a large one.
	asked := w.day(0)
	stepped := w.waits("submitMeterReading", shows("12560", lower), "12560", "12731")
	w.Advance(48 * time.Hour)
	w.agent.Approve(stepped)
	rig.Equal(t, dayOf(w.readings()[1].At), asked)
}

func TestARollOverNeedsNoStaff(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.agent.Succeed("submitMeterReading", shows("999950", w.daysAgo(20)), "")
	w.customer.Succeed("submitMeterReading", shows("40", vars{"confirmLower": true}), "")
}

func TestTheReadingAtAContractsEndIsFinal(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"SCHLEUPEN_FINAL_READING_CODE": "SA", "SCHLEUPEN_TERMINATION_REASON": "ZT5"}})
	w.agent.Succeed("endUtilityContract", vars{"contractId": supply, "lastDay": w.day(1)}, "")
	w.customer.Succeed("submitMeterReading", shows("13200"), "")
	w.Advance(w.Today().AddDays(2).Start(value.Berlin).Sub(w.Now()) + time.Hour)
	w.customer.Succeed("submitMeterReading", shows("13210"), "")
	read := w.readings()
	rig.Equal(t, []string{read[0].Reason, read[1].Reason, w.ended()[1]}, []string{"05", "SA", "ZT5"})
}

func TestTheSandboxHasConsumptionToShow(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.customer.Succeed("submitMeterReading", shows("13300"), "")
	months := w.contract(`consumption { until unit estimated complete }`).Get("consumption").List()
	if len(months) < 24 {
		t.Fatalf("only %d months", len(months))
	}
	rig.Equal(t, []string{months[1].Get("unit").String(), months[1].Get("estimated").String(), months[1].Get("complete").String()}, []string{"kWh", "false", "true"})
	months[len(months)-1].Get("estimated").Is(`true`)
	w.contract(`consumption(by: YEAR, from: "` + w.day(-40) + `", until: "` + w.day(-40) + `") { from }`).
		Get("consumption").Is(`[{"from": "` + w.day(-40)[:4] + `-01-01"}]`)
	w.node(w.Customer("10003"), supply, `... on UtilityContract { yearlyUse }`).Is(`null`)
}

func TestHowFarAReadingMayLeaveItsTrendIsASetting(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"SCHLEUPEN_READING_FACTOR": "100"}})
	w.refused(w.customer, "submitMeterReading", shows("999999"), refusedValue)
	w.customer.Succeed("submitMeterReading", shows("25889"), "")
}

func TestACustomersOwnReadingsOpenNoWayBelowBillings(t *testing.T) {
	t.Parallel()
	lower, higher := vars{"confirmLower": true}, vars{"confirmHigher": true}
	for name, c := range map[string]struct {
		first, second string
		daysAgo       int
	}{
		"by a recent one that inflates the trend": {"900000", "9000", 10},
		"by an old one that feigns a roll-over":   {"900000", "9000", 50},
		"by small steps that are weeks apart":     {"12650", "12560", 50},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, rig.Options{})
			w.customer.Succeed("submitMeterReading", shows(c.first, lower, higher, w.daysAgo(c.daysAgo)), "")
			w.waits("submitMeterReading", shows(c.second, lower), "well below", "12731")
		})
	}
}
