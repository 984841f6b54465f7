//go:build unix

package replicas_test

import (
	"maps"
	"net/http/httptest"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAChangedVendorAddressHoldsTheQueueUntilItIsConfirmed(t *testing.T) {
	t.Parallel()
	onBothDatabases(t, func(t *testing.T, url string) {
		const tasks = `{ tasks(filter: {kind: [VENDOR_ADDRESS_CHANGED]}) { totalCount nodes { text } } }`
		r := rig.Start(t, rig.Options{Database: url, Vendors: []value.Vendor{value.Schleupen}})
		r.StopVendor(value.Schleupen)
		queued := r.Agent().Mutate("createPerson", newPerson("Gehalten"), "")
		elsewhere := httptest.NewServer(r.Handler())
		defer elsewhere.Close()
		maps.Copy(r.Settings, r.SettingsOf(value.Schleupen, elsewhere.URL))
		r.Restart()
		agent := r.Agent()

		// A later write has gone to the new address, so the older one would have too.
		agent.Succeed("createPerson", newPerson("Danach"), "")
		rig.Contains(t, agent.Eventually(tasks, nil, "tasks.totalCount", "1").String(), "stadttor confirm-address schleupen")
		rig.Contains(t, refused(t, r.Settings, "check"), "changed address", "STADTTOR_SCHLEUPEN_URL")
		rig.Equal(t, statusOf(agent, queued), "QUEUED")
		rig.Equal(t, timesCreated(r, "Gehalten"), 0)

		rig.Contains(t, refused(t, r.Settings, "confirm-address", "sap"), `"sap" is no vendor`)
		rig.Contains(t, command(t, r.Settings, "confirm-address", "schleupen"), "Schleupen: 1.")
		agent.Await(queued, "SUCCEEDED")
		rig.Equal(t, timesCreated(r, "Gehalten"), 1)
		agent.Eventually(tasks, nil, "tasks.totalCount", "0")
		command(t, r.Settings, "check")
	})
}
