//go:build unix

package claim_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

const unreadableEntries = `{ tasks(filter: {kind: [UNREADABLE_FEED_ENTRY]}) { totalCount nodes { id text feedEntry person { id } subject { id } } } }`

func (o office) awaitUnreadable() rig.JSON {
	o.t.Helper()
	o.agent.Eventually(unreadableEntries, nil, "tasks.totalCount", "1")
	return o.agent.Query(unreadableEntries, nil).Get("tasks.nodes.0")
}

func TestAStatusWithoutItsCodeStopsNoOther(t *testing.T) {
	o := start(t, rig.Options{})
	other := o.agent.Succeed("submitClaim", o.debt("R-77"), `claim { id fileNumber }`).Get("claim")
	o.drain()
	o.vendor.Advance(time.Second)
	rig.Must(t, o.vendor.SetStatusWithoutCode(demoFile, sim.Status{Code: 10207}))
	o.setStatus(other.Get("fileNumber").String(), 10223)

	o.until(other.Get("id"), "status.code", "10223")
	// The gateway asks for the status that the entry lacks.
	o.until(demoClaim, "status.code", "10207")
	o.drain()
	entry := o.awaitUnreadable()
	rig.Equal(t, []string{entry.Get("person.id").String(), entry.Get("subject.id").String()}, []string{company, demoClaim})
	rig.Contains(t, entry.Get("text").String(), "mediafinanz.status", "statusCode")
	rig.Contains(t, entry.Get("feedEntry").String(), demoFile)

	o.agent.Succeed("decideTasks", vars{"taskIds": []rig.JSON{entry.Get("id")}, "decision": "APPROVE"}, "")
	o.agent.Query(`query($id: ID!) { node(id: $id) { ... on Task { decision feedEntry } } }`, vars{"id": entry.Get("id")}).
		Is(`{"node": {"decision": "APPROVE", "feedEntry": null}}`)
}

func TestStaffCorrectAndReplayAnUnreadableMessage(t *testing.T) {
	o := start(t, rig.Options{})
	const inbox = `{ claimInbox(first: 100) { nodes { text } } }`
	rig.Must(t, o.vendor.PostUndatedMessage(demoFile, "Der Schuldner ist verzogen."))
	rig.Must(t, o.vendor.PostMessage(demoFile, "Die Anschrift ist ermittelt."))
	entry := o.awaitUnreadable()
	o.drain()
	before := o.agent.Query(inbox, nil).String()
	rig.Equal(t, []bool{strings.Contains(before, "ermittelt"), strings.Contains(before, "verzogen")}, []bool{true, false})
	o.Analyst().Do(unreadableEntries, nil).Get("data.tasks.nodes.0.feedEntry").Is(`null`)

	input := vars{"taskId": entry.Get("id"), "content": entry.Get("feedEntry")}
	rig.Equal(t, len(o.agent.Refused("decideTasks", vars{"taskIds": []rig.JSON{entry.Get("id")}, "decision": "APPROVE"})), 1)
	rig.Equal(t, o.agent.Refused("replayFeedEntry", input), []string{"INVALID input.content"})
	rig.Equal(t, o.agent.Refused("replayFeedEntry", rig.With(input, vars{"taskId": demoClaim})), []string{"NOT_FOUND input.taskId"})

	input["content"] = strings.Replace(o.awaitUnreadable().Get("feedEntry").String(), "20026", "2026", 1)
	o.agent.Succeed("replayFeedEntry", input, "")
	rig.Contains(t, o.agent.Query(inbox, nil).String(), "verzogen")
	o.agent.Query(unreadableEntries, nil).Get("tasks.totalCount").Is(`0`)
	rig.Equal(t, o.agent.Refused("replayFeedEntry", input), []string{"CONFLICT input.taskId"})
}

func TestAFeedThatIsBehindShowsInFreshnessAndVendors(t *testing.T) {
	o := start(t, rig.Options{})
	const query = `{ claim(id: "` + demoClaim + `") { freshness { stale } } vendors { vendor status feedBehindSince } }`
	mediaFinanz := func() (found rig.JSON) {
		for _, v := range o.agent.Query(query, nil).Get("vendors").List() {
			if v.Get("vendor").String() == "MEDIAFINANZ" {
				found = v
			}
		}
		return found
	}
	o.awaitReads(sim.OpGetClaimStatusChanges, 2)
	mediaFinanz().Is(`{"vendor": "MEDIAFINANZ", "status": "UP", "feedBehindSince": null}`)

	// The vendor answers every call, but refuses this one.
	o.vendor.Inject(simkit.Fault{Op: sim.OpGetClaimStatusChanges, Times: simkit.Always, Answer: sim.Refusal("-601", "no")})
	o.awaitReads(sim.OpGetClaimStatusChanges, 2)
	stopped := o.Now()
	o.Advance(time.Hour)
	o.agent.Query(query, nil).Get("claim.freshness.stale").Is(`true`)
	behind := mediaFinanz()
	behind.Get("status").Is(`"BEHIND"`)
	rig.Equal(t, behind.Get("feedBehindSince").Time().After(stopped), false)

	o.vendor.ClearFaults()
	o.agent.Eventually(query, nil, "claim.freshness.stale", "false")
	mediaFinanz().Is(`{"vendor": "MEDIAFINANZ", "status": "UP", "feedBehindSince": null}`)
}
