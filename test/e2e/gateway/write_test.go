//go:build unix

package gateway_test

import (
	"context"
	"net/http"
	"sync"
	"testing"
	"time"

	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// pastTheDeadline is longer than a write's send deadline, for which a look-up waits.
const pastTheDeadline = time.Minute

func inspect(r *rig.Rig, payload rig.JSON, selection string) rig.JSON {
	return r.Agent().Query(`query($id: ID) { operation(id: $id) { `+selection+` } }`, vars{"id": payload.Get("operation.id")}).Get("operation")
}

// applied counts how often an operation took effect, whatever it was sent.
func applied(control *simkit.Control, op string) (count int) {
	for effect, times := range control.Ledger() {
		if effect.Op == op {
			count += times
		}
	}
	return count
}

func TestOneKeyIsOneWrite(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	customer := r.Customer("10001")
	query, variables := rig.Mutation("createDebitSession", "order-17", newDebit("10"), "")
	responses, errs := make([]rig.Response, 8), make([]error, 8)
	var taps sync.WaitGroup
	for i := range responses {
		taps.Go(func() { responses[i], errs[i] = customer.Try(t.Context(), query, variables) })
	}
	taps.Wait()

	first := customer.Query(`{ operation(idempotencyKey: "order-17") { id } }`, nil)
	for i, response := range responses {
		rig.Must(t, errs[i])
		rig.Equal(t, response.Get("data.payload.operation.id").String(), first.Get("operation.id").String())
	}
	customer.Await(first, "SUCCEEDED")
	rig.Equal(t, r.Micropayment.Count(debitsim.OpSessionCreate), 1)

	reused := customer.Query(rig.Mutation("createDebitSession", "order-17", newDebit("11"), "")).Get("payload")
	rig.Equal(t, rig.Complaints(reused.Get("userErrors")), []string{"KEY_REUSED idempotencyKey"})
	// A key belongs to its caller.
	r.Agent().Query(`{ operation(idempotencyKey: "order-17") { id } }`, nil).Get("operation").Is(`null`)
}

func TestAClientThatHangsUpChangesNothing(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	reached, release := make(chan struct{}, 1), make(chan struct{})
	r.Entervo.Inject(simkit.Fault{Op: parkingsim.OpUpdateConsumer, Reached: reached, Hold: release})
	ctx, hangUp := context.WithCancel(t.Context())
	go func() {
		<-reached
		hangUp()
	}()
	query, variables := rig.Mutation("setParkingConsumerBlocked", "lost card", blocking(true), "")
	customer := r.Customer("10001")
	_, _ = customer.Try(ctx, query, variables)
	<-ctx.Done()
	close(release)

	customer.Await(customer.Query(query, variables).Get("payload"), "SUCCEEDED")
	rig.Equal(t, r.Entervo.Count(parkingsim.OpUpdateConsumer), 1)
}

func TestALostAnswerIsSettledByAskingTheVendor(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		mutation string
		input    func(*rig.Rig) vars
		vendor   value.Vendor
		op       string
		// unheard is how the write ends if its request, not its answer, is lost.
		unheard string
	}{
		{"changeInstalment", func(r *rig.Rig) vars { return newInstalment(r, "99") }, value.Schleupen, utilitysim.OpChangeInstalment, "NEEDS_REVIEW"},
		{"setParkingConsumerBlocked", func(*rig.Rig) vars { return blocking(true) }, value.Entervo, parkingsim.OpUpdateConsumer, "SUCCEEDED"},
		{"submitClaim", func(r *rig.Rig) vars { return newClaim(r, "RE-5") }, value.MediaFinanz, claimsim.OpNewClaim, "NEEDS_REVIEW"},
		{"createDebitSession", func(*rig.Rig) vars { return newDebit("5") }, value.Micropayment, debitsim.OpSessionCreate, "SUCCEEDED"},
		{"approveDebitSession", func(*rig.Rig) vars { return approval(openDebit, "84.50") }, value.Micropayment, debitsim.OpSessionApprove, "SUCCEEDED"},
	} {
		for lost, fault := range map[string]simkit.Fault{"answer": {Op: test.op, DropAnswer: true}, "request": {Op: test.op, DropRequest: true}} {
			t.Run(test.mutation+" loses its "+lost, func(t *testing.T) {
				t.Parallel()
				r := rig.Start(t, rig.Options{Vendors: []value.Vendor{test.vendor}})
				r.Control(test.vendor).Inject(fault)
				payload := r.Agent().Mutate(test.mutation, test.input(r), "")
				r.Agent().AwaitAttempt(payload, "UNKNOWN")
				rig.Equal(t, r.Control(test.vendor).Count(test.op), 1)

				r.Advance(pastTheDeadline)
				status, times := "SUCCEEDED", 1
				if lost == "request" && test.unheard == "NEEDS_REVIEW" {
					status, times = test.unheard, 0
				}
				r.Agent().Await(payload, status)
				rig.Equal(t, applied(r.Control(test.vendor), test.op), times)
			})
		}
	}
}

func TestARefusalAfterALostAnswerIsNoFailure(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	r.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionCreate, DropRequest: true})
	r.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionCreate, Answer: debitsim.Refusal(4001, "nicht möglich")})
	payload := r.Agent().Mutate("createDebitSession", newDebit("5"), "")
	r.Agent().AwaitAttempt(payload, "UNKNOWN")
	r.Advance(pastTheDeadline)

	r.Agent().Await(payload, "NEEDS_REVIEW").Get("errors.0.vendorCode").Is(`"4001"`)
	rig.Equal(t, inspect(r, payload, "attempts { outcome }").Get("attempts").Strings("outcome"), []string{"UNKNOWN", "REFUSED"})
}

func TestARefusalFailsTheWriteWithTheVendorsCode(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	r.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionCreate, Answer: debitsim.Refusal(4001, "nicht möglich")})
	payload := r.Agent().Mutate("createDebitSession", newDebit("5"), "")

	r.Agent().Await(payload, "FAILED").Get("errors").
		Is(`[{"code": "VENDOR_REJECTED", "field": null, "message": "Micropayment refused: nicht möglich", "vendorCode": "4001"}]`)
	inspect(r, payload, "subject { ... on DebitSession { status } }").Get("subject.status").Is(`"FAILED"`)
}

func TestWritesQueueInAnOutageAndGoOutInOrder(t *testing.T) {
	t.Parallel()
	// A mutation that gave up waiting could catch its write in mid-attempt.
	r := rig.Start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "10m"}})
	r.StopVendor(value.Schleupen)
	var last rig.JSON
	amounts := []string{"101", "102", "103", "104", "105"}
	for _, amount := range amounts {
		last = r.Agent().Mutate("changeInstalment", newInstalment(r, amount), "")
		last.Get("operation.status").Is(`"QUEUED"`)
	}
	r.Restart()
	r.StartVendor(value.Schleupen)

	r.Agent().Await(last, "SUCCEEDED")
	calls := r.Schleupen.Calls(utilitysim.OpChangeInstalment)
	rig.Equal(t, len(calls), len(amounts))
	for i, call := range calls {
		rig.Contains(t, call.Body, `"Abschlag":"`+amounts[i])
	}
	r.Agent().Query(`{ contract(id: "utc_demo10001") { ... on UtilityContract { instalment { amount } } } }`, nil).Get("contract.instalment.amount").Is(`"105.00"`)
}

func TestAWriteThatCannotBeSentForADayExpires(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	r.StopVendor(value.MediaFinanz)
	payload := r.Agent().Mutate("submitClaim", newClaim(r, "RE-5"), "")
	r.Advance(25 * time.Hour)

	op := r.Agent().Await(payload, "FAILED")
	op.Get("errors.0.code").Is(`"EXPIRED"`)
	rig.Contains(t, op.Get("errors.0.message").String(), "mediaFinanz")
	inspect(r, payload, "subject { ... on Claim { status { phase } } }").Get("subject.status.phase").Is(`"REJECTED"`)
}

func TestWrongCredentialsPauseTheVendorAndFailNoWrite(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{})
	password := r.Settings["STADTTOR_ENTERVO_PASSWORD"]
	r.Settings["STADTTOR_ENTERVO_PASSWORD"] = "mistyped"
	r.Gateway = r.StartGateway()
	var payloads []rig.JSON
	for _, consumer := range []string{"1", "2", "3"} {
		payload := r.Agent().Mutate("setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10001." + consumer, "blocked": true}, "")
		r.Agent().AwaitAttempt(payload, "DENIED")
		payloads = append(payloads, payload)
	}
	tried := inspect(r, payloads[0], "attemptCount").Get("attemptCount")
	r.Advance(48 * time.Hour)
	servers.Until(t, "it was tried after its expiry", func() bool {
		return number(t, inspect(r, payloads[0], "attemptCount").Get("attemptCount")) > number(t, tried)
	})
	rig.Equal(t, r.Entervo.Count(""), 1)

	r.Settings["STADTTOR_ENTERVO_PASSWORD"] = password
	r.Restart()
	r.Advance(2 * time.Minute)
	for _, payload := range payloads {
		r.Agent().Await(payload, "SUCCEEDED")
	}
}

func TestPollingBacksOffAndSurvivesARestart(t *testing.T) {
	t.Parallel()
	const week = 7 * 24 * time.Hour
	r := rig.Start(t, rig.Options{Pace: 3 * week, Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	payload := r.Agent().Mutate("changeInstalment", newInstalment(r, "99"), "")
	r.Agent().AwaitAttempt(payload, "ACCEPTED")
	r.Advance(week)
	// A count of calls would also be raised by a poll that began before the clock moved.
	servers.Until(t, "the next poll is far off", func() bool {
		resting, err := db.Value[int](r.App.DB.Read(t.Context()), `SELECT COUNT(*) FROM operations WHERE due_at > ?`, r.Now().Add(45*time.Minute))
		rig.Must(t, err)
		return resting == 1
	})
	r.Restart()

	// A write that ends shows that the workers have looked at the queue since.
	polls := r.Schleupen.Count(utilitysim.OpTask)
	r.Advance(30 * time.Minute)
	r.Agent().Succeed("createPerson", newPerson("Zwischendurch"), "")
	rig.Equal(t, r.Schleupen.Count(utilitysim.OpTask), polls)

	r.Advance(3 * week)
	r.Agent().Await(payload, "SUCCEEDED")
}

func TestAQueuedWriteCanBeCancelled(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	r.StopVendor(value.Entervo)
	customer := r.Customer("10001")
	ahead := r.Agent().Mutate("setParkingConsumerBlocked", blocking(false), "")
	queued := customer.Mutate("setParkingConsumerBlocked", blocking(true), "")

	rig.Equal(t, customer.Do(rig.Mutation("cancelOperation", "", vars{"operationId": ahead.Get("operation.id")}, "")).Codes(), []string{"FORBIDDEN"})
	customer.Mutate("cancelOperation", vars{"operationId": queued.Get("operation.id")}, "").Get("operation.status").Is(`"CANCELLED"`)
	r.StartVendor(value.Entervo)
	r.Agent().Await(ahead, "SUCCEEDED")

	rig.Equal(t, r.Entervo.Count(parkingsim.OpUpdateConsumer), 1)
	rig.Equal(t, r.Agent().Refused("cancelOperation", vars{"operationId": ahead.Get("operation.id")}), []string{"CONFLICT input.operationId"})
}

func TestABareServerErrorIsNotTakenForARefusal(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	r.Schleupen.Inject(simkit.Fault{Op: utilitysim.OpCreatePerson, Status: http.StatusBadGateway})
	payload := r.As(auth.Caller{Role: auth.Agent, Subject: "portal"}).Mutate("createPerson", newPerson("Proxy"), "")
	r.Agent().AwaitAttempt(payload, "UNKNOWN")
	r.Advance(pastTheDeadline)

	r.Agent().Await(payload, "NEEDS_REVIEW")
	inspect(r, payload, "requestedBy requestedAs").Is(`{"requestedBy": "stadttor portal", "requestedAs": "AGENT"}`)
}
