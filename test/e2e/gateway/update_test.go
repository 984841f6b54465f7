//go:build unix

package gateway_test

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const eventsAfter = `subscription($after: String, $kinds: [EventKind!]) { events(after: $after, kinds: $kinds) { cursor kind status subject { id } } }`

var transports = map[string]func(*rig.Client, string, vars) *rig.Stream{
	"SSE": (*rig.Client).Subscribe, "WebSocket": (*rig.Client).SubscribeWS,
}

func cursorNow(client *rig.Client) rig.JSON {
	return client.Query(`{ eventCursor }`, nil).Get("eventCursor")
}

// emit logs numbered events about the first customer.
func emit(t *testing.T, r *rig.Rig, from, to int, padding string) {
	t.Helper()
	rig.Must(t, r.App.Log.Update(t.Context(), func(tx *event.Tx) error {
		for i := from; i < to; i++ {
			tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: company, PersonID: company, Status: new(fmt.Sprint(i, padding))})
		}
		return nil
	}))
}

func TestEventsResumeWithNoGapAndNoRepeat(t *testing.T) {
	t.Parallel()
	for name, subscribe := range transports {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := rig.Start(t, rig.Options{Vendors: []value.Vendor{}})
			cursor, next := cursorNow(r.Customer("10001")), 0
			read := func(upTo int) *rig.Stream {
				stream := subscribe(r.Customer("10001"), eventsAfter, vars{"after": cursor})
				for ; next < upTo; next++ {
					e := stream.Next().Get("events")
					rig.Equal(t, e.Get("status").String(), fmt.Sprint(next))
					cursor = e.Get("cursor")
				}
				return stream
			}
			emit(t, r, 0, 250, "")
			read(130).Close()
			emit(t, r, 250, 260, "")
			open := read(260)

			r.Restart()
			_, err := open.Receive()
			if err == nil || errors.Is(err, rig.ErrComplete) || name == "WebSocket" && websocket.CloseStatus(err) != websocket.StatusServiceRestart {
				t.Fatalf("a shutdown must make the client resume, but the stream ended with: %v", err)
			}
			emit(t, r, 260, 265, "")
			read(265)
		})
	}
}

func TestACustomerHearsOnlyOfTheirOwnAndNothingOfCredit(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	own := r.Customer("10002").Subscribe(eventsAfter, nil)
	claims := r.Analyst().Subscribe(eventsAfter, vars{"kinds": "CLAIM_UPDATED"})

	r.Agent().Succeed("orderCreditReport", newReport(household), "")
	submitted := r.Agent().Succeed("submitClaim", newClaim(r, "RE-5"), "claim { id }")
	approved := r.Agent().Succeed("approveDebitSession", approval("dbt_demo10002open", "84.50"), "")

	first := own.Next().Get("events")
	rig.Equal(t, first.Get("subject.id").String(), approved.Get("operation.id").String())
	first.Get("status").Is(`"QUEUED"`)
	first = claims.Next().Get("events")
	rig.Equal(t, first.Get("subject.id").String(), submitted.Get("claim.id").String())
	first.Get("status").Is(`"SUBMITTING"`)

	history := r.Customer("10002").Query(`{ me { operations { nodes { kind } } events(first: 100) { nodes { kind } } } }`, nil).Get("me")
	rig.Equal(t, history.Get("operations.nodes").Strings("kind"), []string{"approveDebitSession"})
	rig.Equal(t, strings.Contains(history.String(), "CREDIT"), false)
}

func TestACursorOlderThanTheEventsKeptIsRefused(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{}})
	old := cursorNow(r.Agent())
	emit(t, r, 0, 3, "")
	r.Advance(29 * 24 * time.Hour)
	recent := cursorNow(r.Agent())
	emit(t, r, 3, 4, "")
	r.Agent().Subscribe(eventsAfter, vars{"after": old}).Next().Get("events.status").Is(`"0"`)

	r.Advance(2 * 24 * time.Hour)
	// Events stay until notices and webhooks have read them, so it can take a second pass.
	servers.Until(t, "the old events are dropped", func() bool {
		r.Advance(10 * time.Minute)
		return r.Agent().Query(`{ person(customerNumber: "10001") { events { totalCount } } }`, nil).Get("person.events.totalCount").String() == "1"
	})
	for _, subscribe := range transports {
		refused, err := subscribe(r.Agent(), eventsAfter, vars{"after": old}).Receive()
		rig.Must(t, err)
		refused.Get("errors.0.extensions.code").Is(`"CURSOR_EXPIRED"`)
		subscribe(r.Agent(), eventsAfter, vars{"after": recent}).Next().Get("events.status").Is(`"3"`)
	}
}

// rawEventStream subscribes on a bare connection, which the test can leave unread.
func rawEventStream(t *testing.T, r *rig.Rig) net.Conn {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, r.URL+"/graphql", strings.NewReader(`{"query": "subscription { events { status } }"}`))
	rig.Must(t, err)
	request.Header = r.Agent().Header
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", "text/event-stream")
	conn, err := net.Dial("tcp", request.URL.Host)
	rig.Must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	rig.Must(t, conn.SetDeadline(time.Now().Add(servers.Patience)))
	rig.Must(t, request.Write(conn))
	return conn
}

func awaitListeners(t *testing.T, r *rig.Rig, count int) {
	t.Helper()
	servers.Until(t, fmt.Sprint(count, " are listening"), func() bool { return r.App.Log.Listeners() == count })
}

func TestASubscriberThatDoesNotReadDelaysNobodyAndIsDropped(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{}, Settings: map[string]string{"KEEP_ALIVE": "3s"}})
	reader := r.Agent().Subscribe(`subscription { events { kind } }`, nil)
	rawEventStream(t, r)
	awaitListeners(t, r, 2)
	// It comes last, since it answers no ping and so is there only briefly.
	conn := r.Agent().Dial()
	rig.Must(t, wsjson.Write(t.Context(), conn, vars{"type": "subscribe", "id": "1", "payload": vars{"query": "subscription { events { status } }"}}))
	awaitListeners(t, r, 3)

	// More than the sockets' buffers hold.
	const events = 120
	emit(t, r, 0, events, strings.Repeat(" ", 100_000))
	for range events {
		reader.Next()
	}
	awaitListeners(t, r, 1)
}

func TestIdleSubscribersAreKeptAliveAndDeadOnesDropped(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{}, Settings: map[string]string{"KEEP_ALIVE": "1s"}})
	lines := bufio.NewScanner(rawEventStream(t, r))

	// This peer reads, but answers no ping.
	conn := r.Agent().Dial()
	var types []string
	for {
		var message struct{ Type string }
		if wsjson.Read(t.Context(), conn, &message) != nil {
			break
		}
		types = append(types, message.Type)
	}
	rig.Contains(t, strings.Join(types, " "), "connection_ack ping")

	for comments := 0; comments < 2; {
		if !lines.Scan() {
			t.Fatalf("the stream ended: %v", lines.Err())
		}
		if lines.Text() == ":" {
			comments++
		}
	}
}
