//go:build unix

package gateway_test

import (
	"net/http"
	"strconv"
	"testing"

	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestBehindAProxyThatAnswers502NoQueuedWriteServesAsAProbe(t *testing.T) {
	t.Parallel()
	const writes = 30
	r := rig.Start(t, rig.Options{Persons: writes + 1, Vendors: []value.Vendor{value.Schleupen}, Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	agent := r.Agent()
	change := func(customer int) rig.JSON {
		return agent.Mutate("changeInstalment", rig.With(newInstalment(r, "77"), vars{"contractId": "utc_demo" + strconv.Itoa(10001+customer)}), "")
	}
	r.Schleupen.Inject(simkit.Fault{Times: simkit.Always, Status: http.StatusBadGateway})
	// Nothing could have warned the write that meets the outage first.
	agent.AwaitAttempt(change(0), "UNKNOWN")
	var queued []rig.JSON
	for i := range writes {
		queued = append(queued, change(1+i))
	}

	agent.Eventually(`{ vendors { status } }`, nil, "vendors.0.status", "DOWN")
	probes := r.Schleupen.Count("")
	servers.Until(t, "the open breaker has let probes through", func() bool { return r.Schleupen.Count("") >= probes+3 })
	rig.Equal(t, r.Schleupen.Count(utilitysim.OpChangeInstalment), 1)
	for _, write := range queued {
		inspect(r, write, "status attemptCount").Is(`{"status": "QUEUED", "attemptCount": 0}`)
	}

	r.Schleupen.ClearFaults()
	for _, write := range queued {
		agent.Await(write, "SUCCEEDED")
	}
	rig.Equal(t, r.Schleupen.Count(utilitysim.OpChangeInstalment), 1+writes)
}
