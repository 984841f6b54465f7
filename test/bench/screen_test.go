//go:build linux

package bench_test

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// table is the summary, in Markdown.
type table struct{ strings.Builder }

func (out *table) add(name, format string, args ...any) {
	fmt.Fprintf(out, "| %s | %s |\n", name, fmt.Sprintf(format, args...))
}

// BenchmarkScreen measures a customer's account screen, and ends with a table of its cases.
func BenchmarkScreen(b *testing.B) {
	var t table
	b.Run("Repeat", t.repeat)
	b.Run("FirstVisit", t.firstVisit)
	b.Run("PostgreSQL", t.firstVisitOnPostgreSQL)
	b.Run("Cold", t.cold)
	report("\n| Case | Against Mercurius with JIT |\n|---|---|\n%s", t.String())
}

func (out *table) repeat(b *testing.B) {
	t, written := newTown(b, rig.Options{}, 0), newTown(b, rig.Options{}, 0)
	cached := t.reading(t.gateway("Stadttor", nil))
	executed := t.reading(t.gateway("Stadttor, response cache off", t.ownDatabase(map[string]string{"RESPONSE_CACHE_BYTES": "0"})))
	writes := written.writing(written.gateway("Stadttor, 5 % writes", nil))
	mercurius, bare := t.reading(t.nodePeer("Mercurius with JIT", "mercurius")), t.reading(t.barePeer())
	compare(cached, executed, writes, mercurius, bare,
		t.reading(t.nodePeer("Apollo Server", "apollo")), t.reading(t.nodePeer("Apollo Server with response cache", "apollo-cached")))

	out.add("The same screen again", "%.1f times (%.0f %% of bare net/http)", cached.rate()/mercurius.rate(), 100*cached.rate()/bare.rate())
	out.add("Response cache off", "%.2f times", executed.rate()/mercurius.rate())
	out.add("5 % writes", "%.2f times", writes.rate()/mercurius.rate())
	out.add("Peak memory", "%.2f times", cached.peakMegabytes()/mercurius.peakMegabytes())
}

// ownDatabase gives a further gateway a SQLite file of its own, with the town's customers.
func (t *town) ownDatabase(more map[string]string) map[string]string {
	more["DATABASE_URL"] = filepath.Join(t.b.TempDir(), "copy.db")
	output, err := servers.Stadttor(t.b).Run(t.b.Context(), t.Settings, "backup", more["DATABASE_URL"])
	if err != nil {
		t.b.Fatal(err, output)
	}
	return more
}

// These are multiples of 240, so that each round has the same mix of contracts, claims and debits.
const newcomersPerRound, newcomersForLatency = 1200, 240

func (out *table) firstVisit(b *testing.B) {
	t := newTown(b, rig.Options{}, rounds*newcomersPerRound)
	gateway := t.visiting(t.gateway("Stadttor, first visit", nil), newcomersPerRound)
	peer := t.visiting(t.nodePeer("Mercurius on the same database, first visit", "mercurius-database"), newcomersPerRound)
	mercurius := t.reading(t.nodePeer("Mercurius with JIT", "mercurius"))
	compare(gateway, peer, mercurius)
	out.add("A customer's first visit", "%.2f times, %.0f a second; %.2f times Mercurius on the same database",
		gateway.rate()/mercurius.rate(), gateway.rate(), gateway.rate()/peer.rate())
}

func (out *table) firstVisitOnPostgreSQL(b *testing.B) {
	pinLoad(b)
	network := servers.Delay(b, servers.Postgres(b), 0)
	t := newTown(b, rig.Options{Database: network.URL}, rounds*newcomersPerRound+newcomersForLatency)
	gateway := t.visiting(t.gateway("Stadttor, first visit, PostgreSQL at 1 ms", nil), newcomersPerRound)
	peer := t.visiting(t.nodePeer("Mercurius on the same database", "mercurius-database"), newcomersPerRound)
	network.SetDelay(time.Millisecond)
	compare(gateway, peer)
	p50, p99 := gateway.latency()
	peerP50, peerP99 := peer.latency()
	out.add("The same on PostgreSQL at 1 ms", "%.0f a second, %.2f times Mercurius on the same database; alone %.1f ms at p50 and %.1f ms at p99, against %.1f and %.1f",
		gateway.rate(), gateway.rate()/peer.rate(), p50, p99, peerP50, peerP99)
}

// sweep lets a gateway read entervo's invoices into the ledger, as one in production does every hour.
func (t *town) sweep() {
	settings := maps.Clone(t.Settings)
	settings["STADTTOR_ACCOUNT_SWEEP_INVOICES"] = "true"
	g := servers.Stadttor(t.b).Serve(t.b, settings).Ready()
	server{pid: g.PID()}.awaitIdle(t.b)
	g.Kill()
}

func (out *table) cold(b *testing.B) {
	const roundTrip = 50 * time.Millisecond
	t := newTown(b, rig.Options{}, 0)
	t.sweep()
	c := dial(b, t.coldGateway("Stadttor", nil).address)
	for _, vendor := range sandbox.Vendors {
		t.Control(vendor).SetLatency(roundTrip)
	}
	var times []float64
	// Every twelfth customer has both a parking contract and a claim.
	for i := range customerCount / 12 {
		who := t.customers[i*12]
		times = append(times, millisecondsOf(b, func() (err error) {
			who.Answer, err = c.post(who.Token, t.mine)
			return err
		})/float64(roundTrip.Milliseconds()))
		if !who.parks() || bytes.Contains(who.Answer, []byte(`"errors"`)) {
			b.Fatalf("%s got %s", who.Number, who.Answer)
		}
	}
	out.add("Cold, in vendor round trips", "%.2f", quantile(times, 0.5))
}

func BenchmarkTwoReplicas(b *testing.B) {
	pinLoad(b)
	t := newTown(b, rig.Options{Database: servers.Postgres(b), Settings: map[string]string{"REDIS_URL": servers.StartRedis(b).URL()}}, 0)
	compare(t.reading(t.gateway("two replicas, PostgreSQL and Redis", nil), t.gateway("", nil)))
}
