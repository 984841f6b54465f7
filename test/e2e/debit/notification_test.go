//go:build unix

package debit_test

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// chargedThenReturned is chargedDebit after its return.
const chargedThenReturned = `{"status": "REVERSED", "open": {"amount": "52.90"}, "returnFee": {"amount": "3.00"}, "reason": "Widerspruch",
	"transactions": [{"kind": "BOOKING", "amount": {"amount": "49.90"}}, {"kind": "REVERSAL", "amount": {"amount": "-52.90"}}]}`

func (w town) returnDebit(id string) {
	w.t.Helper()
	rig.Must(w.t, w.Micropayment.Test().Return(w.reference(id), "Widerspruch"))
}

func (w town) secret() string { return w.Settings["STADTTOR_MICROPAYMENT_NOTIFICATION_SECRET"] }

// notify calls the gateway as Micropayment would, and returns the status and body of the reply.
func (w town) notify(method, secret, parameters string) (int, string) {
	w.t.Helper()
	address, body := w.URL+debit.NotificationPath+secret, parameters
	if method == http.MethodGet {
		address, body = address+"?"+parameters, ""
	}
	request, err := http.NewRequestWithContext(w.t.Context(), method, address, strings.NewReader(body))
	rig.Must(w.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	rig.Must(w.t, err)
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	rig.Must(w.t, err)
	return response.StatusCode, string(reply)
}

// checkAgain makes the watcher confirm a session, and waits for that.
func (w town) checkAgain(id, parameters string) {
	w.t.Helper()
	// A check that asked earlier does not count, whenever it ends.
	since := w.Now()
	status, _ := w.notify(http.MethodPost, w.secret(), "testMode=1&sessionId="+w.reference(id)+"&"+parameters)
	rig.Equal(w.t, status, http.StatusOK)
	w.awaitCheck(id, since)
}

// awaitCheck waits for a check of a session that began after an instant.
func (w town) awaitCheck(id string, since time.Time) {
	w.t.Helper()
	servers.Until(w.t, "the session is confirmed", func() bool {
		return w.session(id, "freshness { asOf }").Get("freshness.asOf").Time().After(since)
	})
}

// history returns the statuses of the events about a payer's debits, newest first.
func (w town) history(number string) (statuses []string) {
	w.t.Helper()
	for _, e := range w.person(number, "events(first: 100) { nodes { kind status } }").Get("events.nodes").List() {
		if e.Get("kind").String() == "DEBIT_SESSION_UPDATED" {
			statuses = append(statuses, e.Get("status").String())
		}
	}
	return statuses
}

func (w town) allWereAcknowledged(count int) {
	w.t.Helper()
	deliveries := w.Micropayment.Deliveries()
	rig.Equal(w.t, len(deliveries), count)
	for _, delivery := range deliveries {
		rig.Must(w.t, delivery.Err)
	}
}

func TestEitherNotificationAloneBringsTheNews(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Micropayment.InjectNotificationFault(sim.NotificationFault{Action: sim.NotifyTransactionCreate, Lose: true})
	w.returnDebit(chargedDebit)
	w.await(chargedDebit, "status", "REVERSED").Is(chargedThenReturned)

	// A part payment changes no status.
	rig.Must(t, w.Micropayment.Test().Repay(w.reference(chargedDebit), 1000))
	w.await(chargedDebit, "open.amount", "42.90").Get("transactions.2").Is(`{"kind": "BACKPAY", "amount": {"amount": "10.00"}}`)
	w.allWereAcknowledged(2)
	deliveries := w.Micropayment.Deliveries()
	rig.Equal(t, []string{deliveries[0].Action, deliveries[1].Action}, []string{sim.NotifySessionStatus, sim.NotifyTransactionCreate})
}

func TestNewsCanComeBeforeOurOwnCallReturns(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	held := func(function, mutation string, input vars, meanwhile func(id string)) string {
		handled, release := make(chan struct{}, 1), make(chan struct{})
		w.Micropayment.Inject(simkit.Fault{Op: function, Handled: handled, HoldAnswer: release})
		payload := w.Agent().Mutate(mutation, input, "debitSession { id }")
		id := payload.Get("debitSession.id").String()
		<-handled
		meanwhile(id)
		close(release)
		w.Agent().Await(payload, "SUCCEEDED")
		return id
	}
	id := held(sim.OpSessionCreate, "createDebitSession", newDebit(defaulter, "5"), func(id string) {
		w.allWereAcknowledged(1)
		w.session(id, "status").Is(`{"status": "PENDING"}`)
	})
	held(sim.OpSessionApprove, "approveDebitSession", approval(id, "5"), func(id string) {
		rig.Must(t, w.Micropayment.Test().Charge(w.reference(id)))
		w.await(id, "status", "CHARGED")
	})
	w.checkAgain(id, "action=sessionStatus&status=APPROVED")
	history := w.history(defaulter)
	rig.Equal(t, history[0], "CHARGED")
	rig.Equal(t, strings.Count(strings.Join(history, " "), "CHARGED"), 1)
}

func TestARepeatedNotificationCountsOnce(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Micropayment.InjectNotificationFault(sim.NotificationFault{Repeat: 2, Times: simkit.Always})
	w.returnDebit(chargedDebit)
	w.await(chargedDebit, "status", "REVERSED")
	w.checkAgain(chargedDebit, "action=sessionStatus&status=REVERSED")

	w.allWereAcknowledged(6)
	w.await(chargedDebit, "status", "REVERSED").Is(chargedThenReturned)
	rig.Equal(t, w.history(company), []string{"REVERSED"})
}

func TestAnOvertakenNotificationDoesNotTurnTimeBack(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Micropayment.InjectNotificationFault(sim.NotificationFault{Delay: time.Minute, Times: 2})
	w.returnDebit(chargedDebit)
	rig.Must(t, w.Micropayment.Test().Repay(w.reference(chargedDebit), 0))
	w.await(chargedDebit, "status", "REPAID")

	w.Advance(time.Minute)
	w.allWereAcknowledged(4)
	w.checkAgain(chargedDebit, "action=sessionStatus&status=REVERSED")
	rig.Equal(t, w.await(chargedDebit, "status", "REPAID").Get("transactions").Strings("kind"), []string{"BOOKING", "REVERSAL", "BACKPAY"})
	rig.Equal(t, w.history(company), []string{"REPAID"})
}

func TestOnlyANotificationOfOursMakesTheGatewayAsk(t *testing.T) {
	t.Parallel()
	w := start(t)
	about := "action=sessionStatus&status=REVERSED&sessionId=" + w.reference(chargedDebit)
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		for _, test := range []struct {
			secret, parameters string
			want               int
		}{
			{w.secret(), about + "&testMode=0", http.StatusOK},
			{w.secret(), "action=sessionStatus&status=INIT&sessionId=unknown&testMode=1", http.StatusOK},
			{w.secret(), "action=sessionStatus&testMode=1", http.StatusBadRequest},
			{w.secret() + "x", about + "&testMode=1", http.StatusNotFound},
			{"", about + "&testMode=1", http.StatusNotFound},
		} {
			status, reply := w.notify(method, test.secret, test.parameters)
			rig.Equal(t, status, test.want)
			rig.Equal(t, strings.Contains(reply, "error=0"), test.want == http.StatusOK)
		}
	}
	// Even that is only a hint: what it claims is not stored.
	w.checkAgain(returnedDebit, "action=transactionCreate&transactionId=t1&type=BACKPAY&amount=5910")
	w.await(returnedDebit, "status", "REVERSED").Get("open.amount").Is(`"59.10"`)
	for _, call := range w.Micropayment.Calls("") {
		// An unknown session is looked up for the task about it.
		if !strings.HasSuffix(call.Body, "sessionId=unknown") {
			rig.Contains(t, call.Body, w.reference(returnedDebit))
		}
	}
	if strings.Contains(w.Logs(), w.secret()) {
		t.Error("the secret is in the log")
	}
}

func TestANotificationOutlastsAnOutageAndARestart(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.StopVendor(value.Micropayment)
	w.returnDebit(chargedDebit)
	w.allWereAcknowledged(2)
	w.Restart()
	w.session(chargedDebit, "status").Is(`{"status": "CHARGED"}`)

	w.StartVendor(value.Micropayment)
	w.Advance(time.Minute)
	w.await(chargedDebit, "status", "REVERSED").Is(chargedThenReturned)
}

func TestTheSweepFindsWhatWasNeverAnnounced(t *testing.T) {
	t.Parallel()
	w := start(t, setting("MICROPAYMENT_SWEEP", "1h"))
	w.Micropayment.InjectNotificationFault(sim.NotificationFault{Lose: true, Times: simkit.Always})
	id := w.create(defaulter, "49.90")
	w.Agent().Succeed("approveDebitSession", approval(id, "49.90"), "")
	// Its own check must have asked, or that could bring the news.
	w.checkAgain(id, "action=sessionStatus&status=APPROVED")
	w.Advance(time.Hour)
	w.await(id, "status", "CHARGED")

	since := w.Now().Add(day)
	w.Advance(7 * 7 * day)
	w.awaitCheck(id, since)
	w.returnDebit(id)
	w.Advance(14 * day)
	w.await(id, "status", "REVERSED").Is(chargedThenReturned)
	w.allWereAcknowledged(0)
}
