//go:build linux

package bench_test

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// ownDatabase gives a further gateway a SQLite file of its own, with the town's customers.
func (t *town) ownDatabase(more map[string]string) map[string]string {
	more["DATABASE_URL"] = filepath.Join(t.b.TempDir(), "copy.db")
	output, err := servers.Stadttor(t.b).Run(t.b.Context(), t.Settings, "backup", more["DATABASE_URL"])
	if err != nil {
		t.b.Fatal(err, output)
	}
	return more
}

func BenchmarkWarmScreen(b *testing.B) {
	t := newTown(b, rig.Options{Persons: customerCount})
	entities := t.ownDatabase(map[string]string{"RESPONSE_CACHE_BYTES": "0"})
	contenders := []*contender{
		t.reading(t.gateway("Stadttor", nil)),
		t.reading(t.gateway("Stadttor, response cache off", entities)),
		t.reading(t.nodePeer("Mercurius with JIT", "mercurius")),
		t.reading(t.nodePeer("Apollo Server", "apollo")),
		t.reading(t.nodePeer("Apollo Server with response cache", "apollo-cached")),
		t.reading(t.barePeer()),
	}
	start, calls := time.Now(), t.vendorCalls()
	compare(contenders...)
	report("vendor calls: %d in %.0f s", t.vendorCalls()-calls, time.Since(start).Seconds())
}

func BenchmarkTwoReplicas(b *testing.B) {
	t := newTown(b, rig.Options{Persons: customerCount, Database: servers.Postgres(b), Settings: map[string]string{"REDIS_URL": servers.StartRedis(b).URL()}})
	compare(t.reading(t.gateway("two replicas, PostgreSQL and Redis", nil), t.gateway("", nil)))
}

const block = `mutation($id: ID!, $blocked: Boolean!, $key: String!) {
	setParkingConsumerBlocked(input: { consumerId: $id, blocked: $blocked }, idempotencyKey: $key) { operation { status } } }`

// toggle blocks or frees a customer's first consumer, and changes the answer that they must get.
func toggle(c *conn, who *customer) error {
	_, first, _ := bytes.Cut(who.Answer, []byte(`"blocked":`))
	blocked := bytes.HasPrefix(first, []byte("true"))
	answer, err := c.post(who.Token, fmt.Appendf(nil, `{"query":%q,"variables":{"id":"pco_pkc_demo%s.1","blocked":%t,"key":%q}}`, block, who.Number, !blocked, rand.Text()))
	if err == nil && !bytes.Contains(answer, []byte("SUCCEEDED")) {
		err = fmt.Errorf("a write got %s", answer)
	}
	who.Answer = bytes.Replace(who.Answer, []byte(`"blocked":`+strconv.FormatBool(blocked)), []byte(`"blocked":`+strconv.FormatBool(!blocked)), 1)
	return err
}

func (who *customer) parks() bool { return bytes.Contains(who.Answer, []byte(`"blocked":`)) }

func BenchmarkWrites(b *testing.B) {
	t := newTown(b, rig.Options{Persons: customerCount})
	gateway := t.gateway("Stadttor, 5% writes", nil)

	var times []float64
	c := dial(b, gateway.address)
	for _, who := range t.customers {
		if who.parks() {
			times = append(times, millisecondsOf(b, func() error { return toggle(c, who) }))
		}
	}
	report("a write, with the simulator's own time: p50 %.1f ms, p99 %.1f ms", quantile(times, 0.5), quantile(times, 0.99))

	// Every twentieth request is due to be a write, and waits for a customer who parks.
	compare(&contender{town: t, servers: []server{gateway}, do: func(c *conn, who *customer) error {
		if c.sinceWrite++; c.sinceWrite >= 20 && who.parks() {
			c.sinceWrite -= 20
			return toggle(c, who)
		}
		return t.read(c, who)
	}})
}

func BenchmarkColdScreen(b *testing.B) {
	const roundTrip = 50 * time.Millisecond
	t := newTown(b, rig.Options{Persons: customerCount})
	for _, vendor := range sandbox.Vendors {
		t.Control(vendor).SetLatency(roundTrip)
	}
	var times []float64
	c := dial(b, t.coldGateway("Stadttor", nil).address)
	// Every twelfth customer has both a parking contract and a claim.
	for i := 0; i < customerCount; i += 12 {
		who := t.customers[i]
		times = append(times, millisecondsOf(b, func() (err error) {
			who.Answer, err = c.post(who.Token, t.mine)
			return err
		})/float64(roundTrip.Milliseconds()))
		if !who.parks() || bytes.Contains(who.Answer, []byte(`"errors"`)) {
			b.Fatalf("%s got %s", who.Number, who.Answer)
		}
	}
	report("cold, in vendor round trips: p50 %.2f (%.2f to %.2f)", quantile(times, 0.5), quantile(times, 0), quantile(times, 1))
}

// BenchmarkTownSize turns off the caches that would hide the database.
func BenchmarkTownSize(b *testing.B) {
	var contenders []*contender
	for _, persons := range []int{10_000, 100_000} {
		t := newTown(b, rig.Options{Persons: persons})
		gateway := t.gateway(fmt.Sprintf("%d persons, from the database", persons), map[string]string{"RESPONSE_CACHE_BYTES": "0", "ROW_CACHE_BYTES": "0"})
		contenders = append(contenders, t.reading(gateway))
	}
	compare(contenders...)
}
