//go:build unix

package limits_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestARedisThatIsOutOfMemoryIsNotMarkedDown(t *testing.T) {
	t.Parallel()
	redis := servers.StartRedis(t, "maxmemory 1", "maxmemory-policy noeviction")
	r := start(t, rated(redis))
	// Redis refuses to count each of these requests, so the gateway counts alone.
	for _, number := range []string{"10001", "10002"} {
		rig.Equal(t, exhaust(t, at(r.Gateway, r.Customer(number))), 2)
	}
	rig.Contains(t, r.Logs(), "OOM")
	rig.Equal(t, strings.Count(r.Logs(), "Redis refuses"), 1)

	// The very next request uses Redis again, without waiting for a probe.
	rig.Must(t, redis.Client.ConfigSet(t.Context(), "maxmemory", "0").Err())
	answered(t, at(r.Gateway, r.Customer("10003")).post(t, trivial))
	rig.Equal(t, len(redis.Entries()) > 0, true)
	rig.Equal(t, strings.Contains(r.Logs(), "Redis does not answer"), false)
}
