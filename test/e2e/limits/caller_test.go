//go:build unix

package limits_test

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var (
	trivial = query("{ __typename }")
	watch   = query(`subscription { debitSessionUpdated(id: "dbt_demo10001open") { id } }`)
)

func TestSubscriptionsAreCountedForEachCallerAcrossTransports(t *testing.T) {
	t.Parallel()
	r := start(t, map[string]string{"MAX_SUBSCRIPTIONS": "2", "MAX_STAFF_SUBSCRIPTIONS": "1"})
	customer := at(r.Gateway, r.Customer("10001"))
	overEvents, conn := customer.Subscribe(watch.Query, nil), customer.Dial()
	overEvents.Next()
	answered(t, operate(t, conn, "a", watch))

	refused(t, operate(t, conn, "b", watch), "LIMIT_EXCEEDED", "MAX_SUBSCRIPTIONS")
	refused(t, customer.events(t, watch), "LIMIT_EXCEEDED", "MAX_SUBSCRIPTIONS")
	answered(t, operate(t, conn, "query", trivial))

	agent := at(r.Gateway, r.Agent())
	agent.Subscribe(watch.Query, nil).Next()
	refused(t, agent.events(t, watch), "LIMIT_EXCEEDED", "MAX_STAFF_SUBSCRIPTIONS")

	rig.Must(t, wsjson.Write(t.Context(), conn, vars{"type": "complete", "id": "a"}))
	answered(t, operate(t, conn, "c", watch))
	overEvents.Close()
	servers.Until(t, "hanging up frees the place", func() bool { return operate(t, conn, "d", watch).Codes() == nil })

	answered(t, operate(t, customer.Dial(), "second socket", trivial))
	third := customer.socket(t, trivial)
	refused(t, third, "LIMIT_EXCEEDED", "MAX_SUBSCRIPTIONS")
	rig.Equal(t, third.Status, int(websocket.StatusPolicyViolation))
}

// exhaust sends requests until one is turned away, and returns how many were not.
func exhaust(t *testing.T, c caller) (admitted int) {
	t.Helper()
	for c.post(t, trivial).Status == http.StatusOK {
		if admitted++; admitted > 100 {
			t.Fatal("the rate limit never came")
		}
	}
	return admitted
}

// rated allows two requests a minute, so that no test lasts long enough to earn a third.
func rated(redis *servers.Redis) map[string]string {
	settings := map[string]string{"RATE_LIMIT": "2"}
	if redis != nil {
		settings["REDIS_URL"] = redis.URL()
	}
	return settings
}

func TestTheRateLimitSaysHowLongToWait(t *testing.T) {
	t.Parallel()
	r := start(t, rated(nil))
	customer := at(r.Gateway, r.Customer("10001"))
	rig.Equal(t, exhaust(t, customer), 2)
	var wait int
	for transport, send := range transports {
		response := send(customer, t, trivial)
		refused(t, response, "RATE_LIMITED", "RATE_LIMIT")
		if wait, _ = strconv.Atoi(response.Get("errors.0.extensions.retryAfter").String()); wait < 1 || wait > 30 {
			t.Fatalf("%s: a wait of %d s, at one request in 30 s", transport, wait)
		}
		if transport != "WebSocket" {
			rig.Equal(t, response.Status, http.StatusTooManyRequests)
			rig.Equal(t, response.Header.Get("Retry-After"), strconv.Itoa(wait))
		}
	}
	renewed := r.As(auth.Caller{Role: auth.Customer, CustomerNumber: "10001", Expires: time.Now().Add(2 * time.Hour)})
	rig.Equal(t, exhaust(t, at(r.Gateway, renewed)), 0)
	rig.Equal(t, exhaust(t, at(r.Gateway, r.Customer("10002"))), 2)

	r.Advance(time.Duration(wait) * time.Second)
	rig.Equal(t, exhaust(t, customer), 1)
}

func TestReplicasShareTheRateLimitWhileRedisAnswers(t *testing.T) {
	t.Parallel()
	redis := servers.StartRedis(t)
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{}, Database: servers.Postgres(t), Settings: rated(redis)})
	other := r.StartGateway()
	first, second := at(r.Gateway, r.Customer("10001")), at(other, other.Customer("10001"))

	answered(t, first.post(t, trivial))
	rig.Equal(t, exhaust(t, second), 1)
	rig.Equal(t, exhaust(t, first), 0)
	for key := range redis.Entries() {
		if strings.Contains(key, "customer") {
			t.Errorf("Redis holds a login: %s", key)
		}
	}

	// Requests that were turned away took nothing.
	rig.Equal(t, exhaust(t, first), 0)
	r.Advance(time.Minute)
	rig.Equal(t, exhaust(t, first), 2)

	redis.Stop()
	rig.Equal(t, exhaust(t, at(r.Gateway, r.Customer("10002"))), 2)
	rig.Equal(t, exhaust(t, at(other, other.Customer("10002"))), 2)
}

func TestAnalystsLeaveConnectionsForCustomers(t *testing.T) {
	t.Parallel()
	const connections, persons = 4, 30
	r := rig.Start(t, rig.Options{Persons: persons, Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{
		"ENTERVO_MAX_CONCURRENT": strconv.Itoa(connections), "ENTERVO_TIMEOUT": "5m",
	}})
	const parkers = "contracts { nodes { ... on ParkingContract { consumers { nodes { id } } } } }"
	reached, hold := make(chan struct{}, persons), make(chan struct{})
	r.Entervo.Inject(simkit.Fault{Op: parkingsim.OpListContractConsumerDetails, Times: connections / 2, Reached: reached, Hold: hold})
	analysis := r.Analyst().Subscribe(fmt.Sprintf("{ persons(first: %d) { nodes { %s } } }", persons, parkers), nil)
	servers.Until(t, "the analyst holds half of the connections", func() bool { return len(reached) == connections/2 })

	// The analyst's queue has each of these contracts, and its owner must not wait there.
	served := 0
	for i := 0; i < persons; i += 3 {
		me := r.Customer(strconv.Itoa(10001+i)).Query("{ me { "+parkers+" } }", nil)
		if slices.ContainsFunc(me.Get("me.contracts.nodes").List(), func(c rig.JSON) bool { return !c.Get("consumers.nodes.0").IsNull() }) {
			served++
		}
	}
	rig.Equal(t, served, persons/3)
	rig.Equal(t, r.Entervo.Count(parkingsim.OpListContractConsumerDetails), connections/2+served)

	close(hold)
	rig.Equal(t, len(analysis.Next().Get("persons.nodes").List()), persons)
}
