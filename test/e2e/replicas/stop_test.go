//go:build unix

package replicas_test

import (
	"errors"
	"net"
	"os"
	"strings"
	"syscall"
	"testing"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// holdNewPerson keeps back Schleupen's answer to a write that it has applied.
// Nothing but that answer can make the write succeed.
func holdNewPerson(r *rig.Rig) (applied, release chan struct{}) {
	applied, release = make(chan struct{}, 1), make(chan struct{})
	r.Schleupen.Inject(simkit.Fault{Op: utilitysim.OpCreatePerson, Handled: applied, HoldAnswer: release})
	return applied, release
}

func terminate(t *testing.T, p process) {
	t.Helper()
	p.Signal(syscall.SIGTERM)
	servers.Until(t, "the gateway takes no more connections", func() bool {
		conn, err := net.Dial("tcp", p.Address)
		return err != nil || conn.Close() != nil
	})
}

func TestSIGTERMAnswersTheRequestsUnderWay(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "1m"}})
	gateway := serve(t, r.Settings)
	events := gateway.agent.Subscribe(`subscription { events(kinds: [CLAIM_UPDATED]) { id } }`, nil)
	applied, release := holdNewPerson(r)
	answer := createInBackground(t, gateway.agent, "Geduldig")
	await(t, applied)

	terminate(t, gateway)
	if _, err := events.Receive(); err == nil || errors.Is(err, rig.ErrComplete) {
		t.Fatalf("a subscriber must be cut off so that it resumes, but got %v", err)
	}
	close(release)

	answer().Get("payload.operation.status").Is(`"SUCCEEDED"`)
	rig.Must(t, gateway.Wait())
}

func TestSIGTERMFinishesAVendorCallThatNoRequestWaitsFor(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	gateway := serve(t, r.Settings)
	applied, release := holdNewPerson(r)
	write := gateway.agent.Mutate("createPerson", newPerson("Eilig"), "")
	await(t, applied)

	terminate(t, gateway)
	close(release)
	rig.Must(t, gateway.Wait())

	rig.Equal(t, statusOf(serve(t, r.Settings).agent, write), "SUCCEEDED")
	rig.Equal(t, timesCreated(r, "Eilig"), 1)
}

func TestAVendorsAnswerOutlastsAnOutageOfTheDatabase(t *testing.T) {
	t.Parallel()
	database := servers.Postgres(t)
	r := rig.Start(t, rig.Options{Database: database, Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	applied, release := holdNewPerson(r)
	write := r.Agent().Mutate("createPerson", newPerson("Standhaft"), "")
	await(t, applied)

	repair := servers.CutPostgres(t, database)
	close(release)
	servers.Until(t, "the gateway waits for the database", func() bool { return strings.Contains(r.Logs(), "until the database is back") })
	repair()

	r.Agent().Eventually(`query($id: ID) { operation(id: $id) { status } }`, vars{"id": write.Get("operation.id")}, "operation.status", "SUCCEEDED")
	rig.Equal(t, timesCreated(r, "Standhaft"), 1)
}

func TestAWatcherIsTakenOverFromAReplicaThatStops(t *testing.T) {
	t.Parallel()
	for name, signal := range map[string]os.Signal{"killed": syscall.SIGKILL, "shut down": syscall.SIGTERM, "frozen": syscall.SIGSTOP} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// With so rare a poll, only taking the pass over can bring the news.
			r := rig.Prepare(t, rig.Options{Database: servers.Postgres(t), Settings: map[string]string{"MEDIAFINANZ_POLL": "1h"}})
			theirs := r.MediaFinanz.ClaimsByInvoice("RE-10001-1")[0]
			rig.Must(t, r.MediaFinanz.Pay(theirs.FileNumber, theirs.Outstanding()))
			read := make(chan struct{}, 1)
			r.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpGetClaimStatusChanges, Handled: read, HoldAnswer: make(chan struct{})})
			holder := serve(t, r.Settings)
			await(t, read)
			other := r.StartGateway().Agent()

			holder.Signal(signal)

			other.Eventually(`{ claim(id: "clm_demo10001") { status { phase } } }`, nil, "claim.status.phase", "PAID")
			servers.Until(t, "the feeds are committed", func() bool { return r.MediaFinanz.Uncommitted() == 0 })
		})
	}
}
