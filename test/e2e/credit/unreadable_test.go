//go:build unix

package credit_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const unreadableEntries = `{ tasks(filter: {kind: [UNREADABLE_FEED_ENTRY]}) { totalCount nodes { id text feedEntry subject { id } } } }`

// othersMail delivers a supplement on an order that is nobody's in the gateway, and returns its entry number.
func (w world) othersMail(name string) string {
	w.T.Helper()
	return w.supplement(w.boughtElsewhere(w.Creditreform.Add(sim.Subject{Name: name, Postcode: "04999", Index: 200})), sim.Change{Index: 300})
}

func TestABadLineInTheDirectoryStopsNoDelivery(t *testing.T) {
	w := start(t)
	w.Creditreform.ReplaceInDirectory(w.othersMail("Ohne Zone AG"), "creationtime", "2026-03-04T10:00:00")
	w.Creditreform.ReplaceInDirectory(w.othersMail("Ohne Datum AG"), "creationtime", "gestern")
	w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 290})
	w.Advance(poll)
	w.await(companyReport, "solvencyIndex", "solvencyIndex", "290")

	// A time without a zone is German time, so only the other line is set aside.
	tasks := w.settled(unreadableEntries, nil, "tasks.totalCount", "1")
	rig.Contains(t, tasks.Get("tasks.nodes.0.text").String(), "creationtime")
	rig.Contains(t, tasks.Get("tasks.nodes.0.feedEntry").String(), "Ohne Datum AG", "gestern")

	// The line stays in the directory, and must not come back as a task.
	w.Agent().Succeed("decideTasks", vars{"taskIds": []rig.JSON{tasks.Get("tasks.nodes.0.id")}, "decision": "DONE"}, "")
	w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 310})
	w.Advance(poll)
	w.await(companyReport, "solvencyIndex", "solvencyIndex", "310")
	w.Agent().Query(unreadableEntries, nil).Get("tasks.totalCount").Is(`0`)
}

func TestOurMailIsFoundWhereTheDirectoryNamesNoNextPage(t *testing.T) {
	w := start(t)
	w.Creditreform.StopPaging(2)
	for _, name := range []string{"Eins AG", "Zwei AG", "Drei AG"} {
		w.othersMail(name)
	}
	w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 290})
	w.Advance(poll)
	w.await(companyReport, "solvencyIndex", "solvencyIndex", "290")
}

// unreadableSupplement delivers the index 290 in an entry that cannot be read, and returns its number and its task.
func (w world) unreadableSupplement() (entry string, task rig.JSON) {
	w.T.Helper()
	entry = w.supplement(w.seeded().ReferenceNumber, sim.Change{Index: 290})
	w.Creditreform.ReplaceInEntry(entry, "negativereport", "vielleicht")
	w.Advance(poll)
	task = w.settled(unreadableEntries, nil, "tasks.totalCount", "1").Get("tasks.nodes.0")
	task.Get("subject.id").Is(`"` + companyReport + `"`)
	w.report(companyReport, "solvencyIndex").Is(`{"solvencyIndex": 215}`)
	return entry, task
}

func TestApprovingAnUnreadableEntryFetchesItAgain(t *testing.T) {
	w := start(t)
	entry, task := w.unreadableSupplement()
	w.Creditreform.ReplaceInEntry(entry, "negativereport", "false")
	w.Agent().Succeed("decideTasks", vars{"taskIds": []rig.JSON{task.Get("id")}, "decision": "APPROVE"}, "")
	w.await(companyReport, "solvencyIndex", "solvencyIndex", "290")
}

func TestAnUnreadableEntrysTaskClosesOnceTheVendorHasMendedIt(t *testing.T) {
	w := start(t)
	entry, _ := w.unreadableSupplement()
	w.Creditreform.ReplaceInEntry(entry, "negativereport", "false")
	w.Advance(day + poll)
	w.await(companyReport, "solvencyIndex", "solvencyIndex", "290")
	w.Agent().Query(unreadableEntries, nil).Get("tasks.totalCount").Is(`0`)
}

func TestStaffCorrectAnUnreadableEntry(t *testing.T) {
	w := start(t)
	_, task := w.unreadableSupplement()
	rig.Contains(t, w.Admin().Query(`{ auditTrail(first: 100) { nodes { field } } }`, nil).String(), "Task.feedEntry")

	corrected := strings.Replace(task.Get("feedEntry").String(), "vielleicht", "false", 1)
	ofAnotherOrder := regexp.MustCompile(`referencenumber>\d+`).ReplaceAllString(corrected, "referencenumber>1")
	for _, content := range []string{"no XML", task.Get("feedEntry").String(), ofAnotherOrder} {
		rig.Equal(t, w.Agent().Refused("replayFeedEntry", vars{"taskId": task.Get("id"), "content": content}), []string{"INVALID input.content"})
	}
	w.Agent().Succeed("replayFeedEntry", vars{"taskId": task.Get("id"), "content": corrected}, "")
	w.report(companyReport, "solvencyIndex history { totalCount }").Is(`{"solvencyIndex": 290, "history": {"totalCount": 2}}`)
	w.Agent().Query(unreadableEntries, nil).Get("tasks.totalCount").Is(`0`)
}

func TestAMonitoredReportIsStaleWhileTheMailboxIsNotRead(t *testing.T) {
	w := start(t)
	unmonitored, _ := w.buy(rig.With(order(company), vars{"product": "PRTY-4"}))
	servers.Until(t, "the first pass has ended", func() bool {
		successes, err := w.App.Log.Successes(t.Context())
		return err == nil && !successes["creditreform.mailbox"].IsZero()
	})
	w.report(companyReport, "freshness { stale }").Is(`{"freshness": {"stale": false}}`)
	w.Creditreform.Inject(simkit.Fault{Op: sim.OpMailboxDirectory, Times: simkit.Always, Answer: sim.Refusal("ER-9000", "")})
	w.Advance(3*poll + time.Minute)
	w.report(companyReport, "freshness { stale }").Is(`{"freshness": {"stale": true}}`)
	w.report(unmonitored, "freshness { stale }").Is(`{"freshness": {"stale": false}}`)

	w.Creditreform.ClearFaults()
	w.Advance(poll)
	w.await(companyReport, "freshness { stale }", "freshness.stale", "false")
}
