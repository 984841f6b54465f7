//go:build unix

package credit_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const history = `solvencyIndex previousSolvencyIndex history { totalCount nodes { kind solvencyIndex } }`

func (w world) supplement(reference string, change sim.Change) (entry string) {
	w.T.Helper()
	entry, err := w.Creditreform.DeliverSupplement(reference, change)
	if err != nil {
		w.T.Fatal(err)
	}
	return entry
}

// boughtElsewhere seeds a monitored order that did not go through the gateway.
func (w world) boughtElsewhere(number string) (reference string) {
	w.T.Helper()
	bought, err := w.Creditreform.AddPurchase(sim.Purchase{IdentificationNumber: number, Monitored: true, At: w.Now().Add(-400 * day)})
	if err != nil {
		w.T.Fatal(err)
	}
	return bought.ReferenceNumber
}

func TestSupplementsUpdatesAndSignalsJoinTheirReportsHistory(t *testing.T) {
	w := start(t)
	signals, signalReference := w.buy(rig.With(order(company), vars{"product": "PRTY-1102", "monitoring": vars{"goal": "MONITORING"}}))
	events := w.Analyst().Subscribe(`subscription { events(kinds: [CREDIT_REPORT_UPDATED]) { subject { id } } }`, nil)
	defer events.Close()

	entry := w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 290, Text: "Zahlungen stocken."})
	w.Advance(poll)
	events.Until("events.subject.id", companyReport)
	w.await(companyReport, "solvencyIndex content { notes }", "solvencyIndex", "290").Get("content.notes").Is(`["Zahlungen stocken."]`)
	rig.Equal(t, w.sent(sim.OpMailboxEntry), []string{"mailboxentrynumber=" + entry})
	rig.Contains(t, strings.Join(w.sent(sim.OpMailboxDirectory), "\n"), "openorders=false entriesread=false entriesunread=true deliverytypeupdate=true"+
		" deliverytypereport=true deliverytypestatusreply=true deliverytypesupplement=true deliverytypestockdelivery=true")

	if _, err := w.Creditreform.DeliverUpdate(w.seeded().ReferenceNumber, sim.Change{Index: 250, EndsMonitoring: true}); err != nil {
		t.Fatal(err)
	}
	if _, err := w.Creditreform.DeliverSignal(signalReference, sim.Change{Text: "Die Bonität hat sich geändert."}); err != nil {
		t.Fatal(err)
	}
	w.Advance(poll)
	w.await(companyReport, history, "history.totalCount", "3").Is(`{"solvencyIndex": 250, "previousSolvencyIndex": 290, "history": {"totalCount": 3, "nodes": [
		{"kind": "UPDATE", "solvencyIndex": 250}, {"kind": "SUPPLEMENT", "solvencyIndex": 290}, {"kind": "REPORT", "solvencyIndex": 215}]}}`)
	w.await(signals, `history { nodes { kind content { notes } } }`, "history.nodes.0.kind", "SIGNAL").Get("history.nodes").Is(`[
		{"kind": "SIGNAL", "content": {"notes": ["Die Bonität hat sich geändert."]}}, {"kind": "CONFIRMATION", "content": {"notes": []}}]`)
	w.Advance(2 * day)
	w.report(companyReport, "monitoring { state }").Is(`{"monitoring": {"state": "NONE"}}`)
}

func TestACrashBetweenFetchAndStoreLosesNothing(t *testing.T) {
	w := start(t)
	fetched := make(chan struct{}, 1)
	w.Creditreform.Inject(simkit.Fault{Op: sim.OpMailboxEntry, Handled: fetched, HoldAnswer: make(chan struct{})})
	entry := w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 333})
	w.Advance(poll)
	servers.Until(t, "the entry is fetched", func() bool { return len(fetched) > 0 })
	rig.Equal(t, w.Creditreform.Mailbox()[0].Read, true)
	w.report(companyReport, "solvencyIndex").Is(`{"solvencyIndex": 215}`)

	// With the directory out of reach, only the gateway's own note can lead to the entry.
	w.Creditreform.Inject(simkit.Fault{Op: sim.OpMailboxDirectory, Times: simkit.Always, Answer: sim.Refusal(sim.KeyNotPossible, "")})
	w.Restart()
	w.Advance(poll)
	w.await(companyReport, history, "solvencyIndex", "333").Get("history.totalCount").Is(`2`)
	rig.Equal(t, w.sent(sim.OpMailboxEntry), []string{"mailboxentrynumber=" + entry, "mailboxentrynumber=" + entry})
}

func TestAnOlderEntryThatComesLastChangesNothingButTheHistory(t *testing.T) {
	w := start(t)
	reference := w.seeded().ReferenceNumber
	w.Creditreform.Inject(simkit.Fault{Op: sim.OpMailboxEntry, Answer: sim.Refusal(sim.KeyNotFound, "mailboxentrynumber")})
	w.supplement(reference, sim.Change{Index: 400})
	w.Advance(poll)
	servers.Until(t, "the entry is refused", func() bool { return w.Creditreform.Count(sim.OpMailboxEntry) == 1 })

	w.setMonitoring(companyReport, vars{"goal": "MONITORING"})
	w.supplement(reference, sim.Change{Index: 260})
	w.Advance(poll)
	w.await(companyReport, history, "solvencyIndex", "260")

	w.Advance(day)
	report := w.await(companyReport, history+" monitoring { stateNumber }", "history.totalCount", "3")
	rig.Equal(t, report.Get("history.nodes").Strings("solvencyIndex"), []string{"260", "400", "215"})
	report.Get("solvencyIndex").Is(`260`)
	report.Get("previousSolvencyIndex").Is(`400`)
	report.Get("monitoring.stateNumber").Is(`2`)
}

func TestAnEntryThatFailsGoesBehindTheOthers(t *testing.T) {
	t.Parallel()
	w := world{rig.Prepare(t, options(3))}
	for _, index := range []int{300, 310} {
		_, err := w.Creditreform.DeliverSupplement(w.seeded().ReferenceNumber, sim.Change{Index: index})
		rig.Must(t, err)
	}
	// The first cannot be read, and the pass ends before the second is handed out.
	w.Creditreform.Inject(simkit.Fault{Op: sim.OpMailboxEntry, Status: http.StatusInternalServerError})
	w.Creditreform.Inject(simkit.Fault{Op: sim.OpMailboxEntry, Status: http.StatusTooManyRequests})
	w.Gateway = w.StartGateway()
	servers.Until(t, "both have failed", func() bool { return w.Creditreform.Count(sim.OpMailboxEntry) >= 2 })

	w.Advance(poll)
	w.await(companyReport, history, "history.totalCount", "3")
	sent := w.sent(sim.OpMailboxEntry)
	rig.Equal(t, sent[2:], []string{sent[1], sent[0]})
}

func TestOthersMailStaysUnreadAndOursIsFoundEvenIfTheyReadIt(t *testing.T) {
	w := start(t)
	theirs := w.boughtElsewhere(w.Creditreform.Add(sim.Subject{Name: "Fremd GmbH"}))
	const onePage = 50
	for range onePage {
		w.supplement(theirs, sim.Change{})
	}
	w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 230})
	w.Advance(poll)
	w.await(companyReport, history, "solvencyIndex", "230")
	rig.Contains(t, strings.Join(w.sent(sim.OpMailboxDirectory), "\n"), "pagereference=50 ")
	rig.Equal(t, w.Creditreform.Count(sim.OpMailboxEntry), 1)

	colleague, err := creditreform.New(creditreform.Config{
		URL: w.Settings["STADTTOR_CREDITREFORM_URL"], UserAccount: w.Settings["STADTTOR_CREDITREFORM_USER_ACCOUNT"],
		GeneralPassword: w.Settings["STADTTOR_CREDITREFORM_GENERAL_PASSWORD"], IndividualPassword: w.Creditreform.Password(),
	})
	if err != nil {
		t.Fatal(err)
	}
	defer colleague.Close()
	if _, err := colleague.MailboxEntry(t.Context(), w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 240})); err != nil {
		t.Fatal(err)
	}
	w.Advance(sweep)
	w.await(companyReport, history, "solvencyIndex", "240").Get("history.totalCount").Is(`3`)
}

func TestTheSweepReadsEveryPageAndNoticesMonitoringThatEnded(t *testing.T) {
	w := start(t)
	stranger := w.Creditreform.Add(sim.Subject{Name: "Fremd GmbH"})
	for range creditreform.MaxMonitoringPageSize {
		w.boughtElsewhere(stranger)
	}
	ours := w.boughtElsewhere(w.seeded().IdentificationNumber)
	w.Creditreform.DropMonitoring(w.seeded().ReferenceNumber)
	w.Advance(sweep)

	w.await(companyReport, "monitoring { state }", "monitoring.state", "NONE")
	const query = `{ creditReports { totalCount nodes { referenceNumber } } }`
	rig.Equal(t, w.settled(query, nil, "creditReports.totalCount", "2").Get("creditReports.nodes").Strings("referenceNumber"), []string{w.seeded().ReferenceNumber, ours})
	const secondPage = "includestandardmonitoringnoextension=true includeextendedmonitoringordered=true includeextendedmonitoringplusordered=true" +
		" includeextendedmonitoringactive=true includeextendedmonitoringplusactive=true numberofentries=500 pagereference=501"
	rig.Equal(t, slices.Contains(w.sent(sim.OpMonitoringStatus), secondPage), true)
}

func TestLinkingANumberBringsInItsMonitoredOrdersAndTheirMail(t *testing.T) {
	w := start(t)
	id, number := value.ID(w.newCompany("Stammkunde AG", "DE")), w.Creditreform.Add(sim.Subject{Name: "Stammkunde AG"})
	reference := w.boughtElsewhere(number)
	w.supplement(reference, sim.Change{Index: 275})

	w.Agent().Succeed("linkVendorKey", rig.Vars{"personId": id, "vendor": "CREDITREFORM", "key": number}, "")
	const query = `query($id: ID!) { person(id: $id) { creditReports { nodes { referenceNumber status solvencyIndex requestedBy monitoring { state } } } } }`
	w.settled(query, vars{"id": id}, "person.creditReports.nodes.0.solvencyIndex", "275").Get("person.creditReports.nodes").Is(
		`[{"referenceNumber": "` + reference + `", "status": "DELIVERED", "solvencyIndex": 275, "requestedBy": null, "monitoring": {"state": "OPEN_MONITORING"}}]`)
	servers.Until(t, "the number is asked for", func() bool {
		return strings.Contains(strings.Join(w.sent(sim.OpMonitoringStatus), "\n"), "identificationnumber="+number)
	})
	rig.Equal(t, w.Creditreform.Count(sim.OpReport), 0)
}
