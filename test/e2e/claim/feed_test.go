//go:build unix

package claim_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// statusBatch answers a read of the status feed in the simulator's stead.
func statusBatch(entries string) http.HandlerFunc {
	transaction := ""
	if entries != "" {
		transaction = "<transactionId>T1</transactionId>"
	}
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/xml")
		fmt.Fprintf(w, `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body><answer><return>
			%s<changes>%s</changes></return></answer></e:Body></e:Envelope>`, transaction, entries)
	}
}

// deliver makes the feed bring one status of the demo's claim, and waits until it is stored.
func (o office) deliver(at string, code int) {
	o.t.Helper()
	reached := make(chan struct{}, 1)
	o.vendor.Inject(simkit.Fault{Op: sim.OpGetClaimStatusChanges, Answer: statusBatch(fmt.Sprintf(
		`<item><fileNumber>%s</fileNumber><time>%s</time><statusCode>%d</statusCode><statusName>x</statusName></item>`, demoFile, at, code))})
	o.vendor.Inject(simkit.Fault{Op: sim.OpGetClaimStatusChanges, Reached: reached})
	<-reached
}

func TestStatusComesFromTheFeedAlone(t *testing.T) {
	o := start(t, rig.Options{})
	o.setStatus(demoFile, 10299)
	o.until(demoClaim, "status.code", "10299")
	o.claim(demoClaim, `status { phase }`).Is(`{"status": {"phase": "UNKNOWN"}}`)

	o.vendor.Advance(time.Second)
	rig.Must(o.t, o.vendor.SetStatus(demoFile, sim.Status{Code: 10203, ClosingReasonCode: 7, ClosingReasonExplanation: "Insolvenz", ClosingReasonNote: "keine Masse"}))
	o.drain()
	o.claim(demoClaim, `status { phase text closingReason { code explanation note } }`).Get("status").
		Is(`{"phase": "CLOSED", "text": "erfolglos eingestellt", "closingReason": {"code": 7, "explanation": "Insolvenz", "note": "keine Masse"}}`)
	rig.Equal(t, o.vendor.Count(sim.OpGetClaimStatus), 0)
}

func TestARedeliveredBatchRaisesNoSecondEvent(t *testing.T) {
	o := start(t, rig.Options{})
	o.vendor.Inject(simkit.Fault{Op: sim.OpCommitTransaction, Times: simkit.Always, Answer: sim.Refusal("-601", "no")})
	o.setStatus(demoFile, 10207)
	o.setStatus(demoFile, 10223)
	o.until(demoClaim, "status.code", "10223")
	rig.Must(o.t, o.vendor.Pay(demoFile, 1000))
	rig.Must(o.t, o.vendor.PostMessage(demoFile, "Bitte entscheiden"))
	servers.Until(t, "all four events are logged", func() bool { return len(claimEvents(o.agent, company)) >= 4 })
	o.Restart()
	o.vendor.ClearFaults()
	o.drain()

	rig.Equal(t, claimEvents(o.agent, company), []string{"DECISION_NEEDED", "DECISION_NEEDED", "DECISION_NEEDED", "IN_PROGRESS"})
	rig.Equal(t, len(claimEvents(o.Customer("10001"), company)), 3)
	o.agent.Query(`{ claimInbox { nodes { text claim { id } } } }`, nil).Get("claimInbox.nodes").
		Is(`[{"text": "Bitte entscheiden", "claim": {"id": "clm_demo10001"}}]`)
}

func TestAnAccountThatKeepsChangingIsStillStored(t *testing.T) {
	o := start(t, rig.Options{})
	paid := func(want string) {
		t.Helper()
		o.agent.Eventually(`{ claimTotals(groupBy: PHASE) { paid { amount } } }`, nil, "claimTotals.0.paid.amount", want)
	}
	handled, first, second := make(chan struct{}, 1), make(chan struct{}), make(chan struct{})
	o.vendor.Inject(simkit.Fault{Op: sim.OpGetClaimAccountingSummary, Handled: handled, HoldAnswer: first})
	o.vendor.Inject(simkit.Fault{Op: sim.OpGetClaimAccountingSummary, Hold: second})
	rig.Must(t, o.vendor.Pay(demoFile, 1000))
	<-handled
	rig.Must(t, o.vendor.Pay(demoFile, 1000))
	servers.Until(t, "the second payment is announced", func() bool { return o.vendor.Uncommitted() == 0 })
	close(first)
	paid("110.00")
	close(second)
	paid("120.00")
}

func TestEntriesOutOfOrderOrWithinOneSecondEndAtTheTrueStatus(t *testing.T) {
	o := start(t, rig.Options{})
	const second = "2026-03-02T10:00:05"
	// The simulator's status is 10206 throughout.
	o.deliver(second, 10206)
	o.deliver("2026-03-02T10:00:04", 10201)
	o.drain()
	rig.Equal(t, claimEvents(o.agent, company), []string{"PAYMENT_AGREED"})

	o.deliver(second, 10207)
	o.deliver(second, 10206)
	o.drain()
	o.claim(demoClaim, `status { code }`).Is(`{"status": {"code": 10206}}`)
}

func TestWhatHappenedBeforeAFeedsFirstReadIsCaughtUp(t *testing.T) {
	o := start(t, rig.Options{})
	o.Shutdown()
	fresh := sim.New(sim.Config{ClientID: "4711", ApplicationKey: "sandbox-application", ClientKey: "sandbox-mediafinanz"})
	_, err := fresh.AddClaim(sim.Claim{FileNumber: demoFile, Status: sim.Status{Code: 10209}, Principal: 31740, Collected: 31740})
	rig.Must(o.t, err)
	server := httptest.NewServer(fresh)
	t.Cleanup(server.Close)
	o.Settings["STADTTOR_MEDIAFINANZ_URL"] = server.URL + sim.WSDLPath
	database, err := db.Open(t.Context(), o.Settings["STADTTOR_DATABASE_URL"], time.Now)
	rig.Must(o.t, err)
	rig.Must(o.t, database.Update(t.Context(), func(tx *db.Tx) error { return tx.Exec(`DELETE FROM facts WHERE name LIKE 'start of %'`) }))
	rig.Must(o.t, database.Close())
	o.Restart()

	o.until(demoClaim, "status.phase", "PAID")
	o.agent.Eventually(`{ claimTotals(groupBy: PHASE) { outstanding { amount } } }`, nil, "claimTotals.0.outstanding.amount", "0.00")
}
