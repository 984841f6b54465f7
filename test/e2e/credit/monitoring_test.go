//go:build unix

package credit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

// The manual's examples buy on this day, so that the standard period ends on 10 April 2016.
const examplesDay = "2015-04-11"

// The goals of the examples, and each as it goes over the wire.
var (
	none           = vars{"goal": "NONE"}
	cancel         = vars{"goal": "CANCEL_AT_EARLIEST"}
	openMonitoring = vars{"goal": "MONITORING"}
	termMonitoring = vars{"goal": "MONITORING", "until": "2021-06"}
	openPlus       = vars{"goal": "PLUS"}
	termPlus       = vars{"goal": "PLUS", "until": "2021-06"}
)

const (
	sentOpenMonitoring = " extendedmonitoring/extendedmonitoringplus=false"
	sentOpenPlus       = " extendedmonitoring/extendedmonitoringplus=true"
	sentUntil          = " extendedmonitoring/endofextendedmonitoring="
	sentTermMonitoring = sentUntil + "2021-06" + sentOpenMonitoring
	sentTermPlus       = sentUntil + "2021-06" + sentOpenPlus
)

func (w world) setMonitoring(id string, goal vars) {
	w.T.Helper()
	w.Agent().Succeed("setCreditMonitoring", vars{"creditReportId": id, "monitoring": goal}, "")
}

// monitoring returns a report's state number, and those of its four dates that it has.
func (w world) monitoring(id string) string {
	w.T.Helper()
	m := w.report(id, "monitoring { stateNumber standardEnd extendedEnd plusStart plusEnd }").Get("monitoring")
	parts := []string{m.Get("stateNumber").String()}
	for _, name := range []string{"standardEnd", "extendedEnd", "plusStart", "plusEnd"} {
		if date := m.Get(name); !date.IsNull() {
			parts = append(parts, name+"="+date.String())
		}
	}
	return strings.Join(parts, " ")
}

func check(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}

func TestTheExamplesOfSection41OnlineAndByResearch(t *testing.T) {
	w := startOn(t, examplesDay)
	const standard = " standardEnd=2016-04-10"
	examples := []struct {
		section, product, country string
		goal                      vars
		sent, want                string
	}{
		{"4.1.1", "PRTY-2", "DE", none, "", "1" + standard},
		{"4.1.1 abroad", "PRTY-2", "FR", none, "", "0"},
		{"4.1.2", "PRTY-2", "DE", openMonitoring, sentOpenMonitoring, "2" + standard},
		{"4.1.2 abroad", "PRTY-2", "FR", openMonitoring, sentOpenMonitoring, "6"},
		{"4.1.2 without a first report", "PRTY-1002", "DE", openMonitoring, sentOpenMonitoring, "6"},
		{"4.1.2 signal", "PRTY-1101", "DE", openMonitoring, sentOpenMonitoring, "6"},
		{"4.1.3", "PRTY-2", "DE", termMonitoring, sentTermMonitoring, "3" + standard + " extendedEnd=2021-06-30"},
		{"4.1.3 abroad", "PRTY-2", "FR", termMonitoring, sentTermMonitoring, "7 extendedEnd=2021-06-30"},
		{"4.1.3 without a first report", "PRTY-1002", "DE", termMonitoring, sentTermMonitoring, "7 extendedEnd=2021-06-30"},
		{"4.1.3 signal", "PRTY-1101", "DE", termMonitoring, sentTermMonitoring, "7 extendedEnd=2021-06-30"},
		{"4.1.4", "PRTY-2", "DE", openPlus, sentOpenPlus, "4" + standard + " plusStart=2016-04-11"},
		{"4.1.5", "PRTY-2", "DE", termPlus, sentTermPlus, "5" + standard + " extendedEnd=2021-06-30 plusStart=2016-04-11 plusEnd=2021-06-30"},
	}
	researched := map[int]string{}
	for i, example := range examples {
		wish := vars{"product": example.product, "monitoring": example.goal}
		id, _ := w.buy(rig.With(w.onFile(sim.Subject{Name: "Abruf " + example.section, Country: example.country}), wish))
		_, sent, _ := strings.Cut(w.last(sim.OpReport), id)
		check(t, example.section+" sent", sent, example.sent)
		check(t, example.section, w.monitoring(id), example.want)

		if example.product == "PRTY-2" {
			researched[i], _ = w.buy(rig.With(order(w.newCompany("Recherche "+example.section, example.country)), wish))
			_, sent, _ = strings.Cut(w.last(sim.OpOrder), researched[i])
			check(t, example.section+" ordered", sent, example.sent)
		}
	}
	private, _ := w.buy(order(household))

	w.Advance(poll)
	for i, id := range researched {
		w.await(id, "status", "status", "DELIVERED")
		check(t, examples[i].section+" by research", w.monitoring(id), examples[i].want)
	}
	w.await(private, "status", "status", "DELIVERED")
	check(t, "a private person", w.monitoring(private), "1 standardEnd=2015-10-10")
}

// change is a goal for a report that was bought on examplesDay with another.
type change struct {
	section      string
	bought, goal vars
	op           string
	// sent is what follows the reference number.
	sent, want string
}

// tryChanges buys a report for each change, moves to a day, and makes the changes.
func tryChanges(t *testing.T, on string, changes []change) {
	t.Helper()
	w := startOn(t, examplesDay)
	ids, references := make([]string, len(changes)), make([]string, len(changes))
	for i, c := range changes {
		ids[i], references[i] = w.buy(rig.With(w.onFile(sim.Subject{Name: fmt.Sprint("Firma ", i)}), vars{"monitoring": c.bought}))
	}
	w.moveTo(t, on)
	for i, c := range changes {
		// The second time the goal is met, and nothing is sent.
		before := w.Creditreform.Count(c.op)
		w.setMonitoring(ids[i], c.goal)
		w.setMonitoring(ids[i], c.goal)
		check(t, c.section+" sent", strings.Join(w.sent(c.op)[before:], "\n"), "referencenumber="+references[i]+c.sent)
		check(t, c.section, w.monitoring(ids[i]), c.want)
	}
}

const extended = sim.OpChangeExtendedMonitoring

func TestTheExamplesOfSection422InTheStandardPeriod(t *testing.T) {
	const standard = " standardEnd=2016-04-10"
	tryChanges(t, "2015-09-01", []change{
		{"4.2.2.1", termPlus, none, extended, " cancelextendedmonitoring/cancel=true", "1" + standard},
		{"4.2.2.2", termPlus, openMonitoring, extended, sentOpenMonitoring, "2" + standard},
		{"4.2.2.3", none, termMonitoring, extended, sentTermMonitoring, "3" + standard + " extendedEnd=2021-06-30"},
		{"4.2.2.4", termMonitoring, openPlus, extended, sentOpenPlus, "4" + standard + " plusStart=2016-04-11"},
		{"4.2.2.5", openMonitoring, termPlus, extended, sentTermPlus, "5" + standard + " extendedEnd=2021-06-30 plusStart=2016-04-11 plusEnd=2021-06-30"},
		{"4.2.2.6", openPlus, cancel, sim.OpCancelStandardMonitoring, "", "1 standardEnd=2015-09-01"},
	})
}

func TestTheExamplesOfSection423InTheExtendedPeriod(t *testing.T) {
	const standard, plus = " standardEnd=2016-04-10", " plusStart=2016-04-11"
	tryChanges(t, "2016-04-11", []change{
		{"4.2.3.1", termMonitoring, openMonitoring, extended, sentOpenMonitoring, "6" + standard},
		{"4.2.3.2", openMonitoring, termMonitoring, extended, sentTermMonitoring, "7" + standard + " extendedEnd=2021-06-30"},
		{"4.2.3.3", openMonitoring, openPlus, extended, sentOpenPlus, "8" + standard + plus},
		{"4.2.3.4", openMonitoring, termPlus, extended, sentTermPlus, "9" + standard + " extendedEnd=2021-06-30" + plus + " plusEnd=2021-06-30"},
		{"4.2.3.5", openMonitoring, cancel, extended, sentUntil + "2016-05" + sentOpenMonitoring, "7" + standard + " extendedEnd=2016-05-31"},
		{"4.2.3.5 Plus", openPlus, cancel, extended, sentUntil + "2017-04" + sentOpenPlus, "9" + standard + " extendedEnd=2017-04-30" + plus + " plusEnd=2017-04-30"},
		{"4.2.3.6", openPlus, openMonitoring, extended, sentOpenMonitoring, "10" + standard + plus + " plusEnd=2017-04-30"},
		{"4.2.3.7", termPlus, termMonitoring, extended, sentTermMonitoring, "11" + standard + " extendedEnd=2021-06-30" + plus + " plusEnd=2017-04-30"},
	})
}

func TestAfterTheMinimumTermChangesTakeEffectAtTheMonthsEnd(t *testing.T) {
	const standard, plus = " standardEnd=2016-04-10", " plusStart=2016-04-11 plusEnd=2018-02-28"
	tryChanges(t, "2018-02-05", []change{
		{"4.2.3.1 downgrade", openPlus, openMonitoring, extended, sentOpenMonitoring, "10" + standard + plus},
		{"4.2.3.2 downgrade", openPlus, termMonitoring, extended, sentTermMonitoring, "11" + standard + " extendedEnd=2021-06-30" + plus},
		{"4.2.3.5", termMonitoring, none, extended, sentUntil + "2018-02" + sentOpenMonitoring, "7" + standard + " extendedEnd=2018-02-28"},
	})
}

func TestGoalsAgainstTheRulesAreRefusedBeforeSending(t *testing.T) {
	w := startOn(t, examplesDay)
	id, _ := w.buy(w.onFile(sim.Subject{Name: "Regel GmbH"}))
	pending, _ := w.buy(order(household))
	refused := func(id string, goal vars, want string) {
		t.Helper()
		rig.Equal(t, w.Agent().Refused("setCreditMonitoring", vars{"creditReportId": id, "monitoring": goal}), []string{want})
	}
	refused("crr_nothing", openPlus, "NOT_FOUND input.creditReportId")
	refused(pending, openPlus, "CONFLICT input.creditReportId")
	refused(id, vars{"goal": "PLUS", "until": "2017-03"}, "INVALID input.monitoring.until")
	refused(id, vars{"goal": "MONITORING", "until": "2026-01"}, "INVALID input.monitoring.until")
	refused(id, vars{"goal": "NONE", "until": "2021-06"}, "INVALID input.monitoring.until")
	w.moveTo(t, "2016-04-11")
	refused(id, openMonitoring, "CONFLICT input.monitoring.goal")
	rig.Equal(t, w.Creditreform.Count(extended), 0)
}

func TestALostChangeIsSentAgainOnlyIfItDidNotArrive(t *testing.T) {
	w := start(t)
	reference := w.seeded().ReferenceNumber
	lose := func(fault simkit.Fault, goal vars) {
		payload := w.lose(fault, "setCreditMonitoring", vars{"creditReportId": companyReport, "monitoring": goal}, "")
		w.Agent().Await(payload, "SUCCEEDED")
	}
	lose(simkit.Fault{Op: extended, DropAnswer: true}, openPlus)
	w.report(companyReport, "monitoring { state }").Is(`{"monitoring": {"state": "STANDARD_THEN_OPEN_PLUS"}}`)
	rig.Equal(t, w.Creditreform.Count(extended), 1)
	rig.Contains(t, strings.Join(w.sent(sim.OpMonitoringStatus), "\n"), "referencenumber="+reference)

	lose(simkit.Fault{Op: extended, DropRequest: true}, openMonitoring)
	rig.Equal(t, w.Creditreform.Applied(extended, reference+"/monitoring"), 1)
}
