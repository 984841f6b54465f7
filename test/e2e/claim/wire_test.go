//go:build unix

package claim_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

type wire = map[string]string

// arguments returns all that a call carried after its credentials, which it checks.
func (o office) arguments(call simkit.Call) wire {
	o.t.Helper()
	values := o.valuesIn(call, call.Op)
	rig.Equal(o.t, []string{values["auth.clientId"], values["auth.sandbox"]}, []string{"4711", "true"})
	maps.DeleteFunc(values, func(path, _ string) bool { return strings.HasPrefix(path, "auth.") })
	return values
}

// onlyCall returns the arguments of a function that was called once.
func (o office) onlyCall(function string) wire {
	o.t.Helper()
	calls := o.vendor.Calls(function)
	if len(calls) != 1 {
		o.t.Fatalf("%s was called %d times, want once", function, len(calls))
	}
	return o.arguments(calls[0])
}

func TestEachReadCallsItsFunctionOnceAndOnlyWhenSelected(t *testing.T) {
	o := start(t, rig.Options{})
	number, _ := o.vendor.PayOut()
	o.drain()
	accounts := o.vendor.Count(sim.OpGetClaimAccountingSummary)

	byFile := wire{"claimIdentifier.fileNumber": demoFile}
	ofClaim := func(selection string) string { return `{ claim(id: "` + demoClaim + `") { ` + selection + ` } }` }
	for _, read := range []struct {
		function, query string
		want            wire
	}{
		{sim.OpGetClaimStatus, ofClaim(`statusDetails`), byFile},
		{sim.OpGetClaimHistory, ofClaim(`history { totalCount }`), byFile},
		{sim.OpGetClaimOptions, ofClaim(`options`), byFile},
		{sim.OpGetMessageHistory, ofClaim(`messages { totalCount }`), byFile},
		{sim.OpGetPayoutList, `{ claimPayouts { totalCount } }`, wire{}},
		{sim.OpGetPayoutClaimList, `{ claimPayouts { nodes { lines { totalCount } } } }`, wire{"payoutNumber": number}},
	} {
		rig.Equal(t, o.vendor.Count(read.function), 0)
		o.agent.Query(read.query, nil)
		o.agent.Query(read.query, nil)
		rig.Equal(t, o.onlyCall(read.function), read.want)
	}

	o.agent.Query(ofClaim(`account { paid { amount } } freshness { stale }`), nil)
	calls := o.vendor.Calls(sim.OpGetClaimAccountingSummary)
	rig.Equal(t, len(calls), accounts+1)
	rig.Equal(t, o.arguments(calls[accounts]), byFile)
}

func TestEachWriteSendsItsArguments(t *testing.T) {
	o := start(t, rig.Options{})
	o.setStatus(demoFile, 10223)
	for _, write := range []struct {
		mutation, function string
		input              vars
		want               wire
	}{
		{"sendClaimMessage", sim.OpSendMessage, vars{"text": "</message> & ß"}, wire{"message": "</message> & ß"}},
		{"annotateClaim", sim.OpUpdateAnnotation, vars{"annotation": "gekündigt"}, wire{"annotation": "gekündigt"}},
		{"observeClaim", sim.OpEnableLongTermObservation, nil, wire{}},
		{
			"bookClaimPayment", sim.OpBookDirectPayment, vars{"amount": rig.Euros("0.1"), "paidOn": "2024-02-29"},
			wire{"directPayment.dateOfPayment": "2024-02-29", "directPayment.paidAmount": "0.10"},
		},
		{"closeClaim", sim.OpCloseClaim, nil, wire{}},
	} {
		o.agent.Succeed(write.mutation, rig.With(vars{"claimId": demoClaim}, write.input), "")
		write.want["claimIdentifier.fileNumber"] = demoFile
		rig.Equal(t, o.onlyCall(write.function), write.want)
	}
}

func TestNoFeedCommitsWhatItCouldNotStore(t *testing.T) {
	o := start(t, rig.Options{})
	alter := func(statement string) {
		rig.Must(o.t, o.App.DB.Update(t.Context(), func(tx *db.Tx) error { return tx.Exec(statement) }))
	}
	alter(`ALTER TABLE claims RENAME TO claims_out_of_reach`)
	o.setStatus(demoFile, 10223)
	rig.Must(o.t, o.vendor.Pay(demoFile, 1000))
	rig.Must(o.t, o.vendor.PostMessage(demoFile, "Bitte entscheiden"))
	entries := o.vendor.Uncommitted()

	for _, feed := range []string{sim.OpGetClaimStatusChanges, sim.OpGetClaimAccountingChanges, sim.OpGetNewMessages} {
		// The second read starts only when the first, which brought the entries, has ended.
		o.awaitReads(feed, 2)
		rig.Equal(t, o.arguments(o.vendor.Calls(feed)[0]), wire{})
	}
	rig.Equal(t, []int{o.vendor.Uncommitted(), o.committedBatches()}, []int{entries, 0})

	alter(`ALTER TABLE claims_out_of_reach RENAME TO claims`)
	o.drain()
	o.agent.Query(`{ claimInbox { nodes { text } } claimTotals(groupBy: PHASE) { paid { amount } } }`, nil).
		Is(`{"claimInbox": {"nodes": [{"text": "Bitte entscheiden"}]}, "claimTotals": [{"paid": {"amount": "110.00"}}]}`)
	rig.Equal(t, o.committedBatches(), 3)
	rig.Equal(t, claimEvents(o.Customer("10001"), company)[0], o.claim(demoClaim, `status { phase }`).Get("status.phase").String())
}

// committedBatches counts the commits that named a transaction with entries.
func (o office) committedBatches() (count int) {
	o.t.Helper()
	for _, call := range o.vendor.Calls(sim.OpCommitTransaction) {
		count += o.vendor.Applied(sim.OpCommitTransaction, o.arguments(call)["transactionId"])
	}
	return count
}
