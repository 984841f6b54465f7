//go:build unix

package replicas_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	consumer     = "pco_pkc_demo10001.1"
	blockedQuery = `query($id: ID!) { node(id: $id) { ... on ParkingConsumer { blocked } } }`
	listing      = parkingsim.OpListContractConsumerDetails
)

var topologies = map[string]func(testing.TB) servers.Topology{
	"single": servers.StartSingle, "Sentinel": servers.StartSentinel, "Cluster": servers.StartCluster,
}

func isBlocked(g *rig.Gateway, id string) bool {
	return g.Agent().Query(blockedQuery, vars{"id": id}).Get("node.blocked").Value.(bool)
}

func setBlocked(g *rig.Gateway, blocked bool) {
	g.Agent().Succeed("setParkingConsumerBlocked", vars{"consumerId": consumer, "blocked": blocked}, "")
}

func twoReplicas(t *testing.T, redis servers.Topology, timeout string) (*rig.Rig, []*rig.Gateway) {
	r := rig.Start(t, rig.Options{Database: servers.Postgres(t), Persons: 60, Settings: map[string]string{
		"REDIS_URL": redis.URL, "REDIS_TIMEOUT": timeout, "ENTERVO_CACHE_TTL": "1h",
	}})
	return r, []*rig.Gateway{r.Gateway, r.StartGateway()}
}

func TestAReadOnAnyReplicaShowsWhatHasSucceeded(t *testing.T) {
	t.Parallel()
	states := map[string]func(*servers.Redis){"up": func(*servers.Redis) {}, "down": (*servers.Redis).Stop, "hung": (*servers.Redis).Hang}
	for topology, start := range topologies {
		for state, enter := range states {
			t.Run(topology+" "+state, func(t *testing.T) {
				t.Parallel()
				redis := start(t)
				_, replicas := twoReplicas(t, redis, "200ms")
				for _, replica := range replicas {
					rig.Equal(t, isBlocked(replica, consumer), false)
				}
				for _, node := range redis.Nodes {
					enter(node)
				}
				for round := range 6 {
					writer, other, blocked := replicas[round/3], replicas[1-round/3], round%2 == 0
					setBlocked(writer, blocked)
					rig.Equal(t, []bool{isBlocked(other, consumer), isBlocked(writer, consumer)}, []bool{blocked, blocked})
				}
			})
		}
	}
}

func TestASlowReadDoesNotBringAnOldValueBack(t *testing.T) {
	t.Parallel()
	redis := servers.StartSingle(t)
	r, replicas := twoReplicas(t, redis, "30s")
	read, release := make(chan struct{}, 1), make(chan struct{})
	r.Entervo.Inject(simkit.Fault{Op: listing, Handled: read, HoldAnswer: release})
	slow := inBackground(t, replicas[1].Agent(), blockedQuery, vars{"id": consumer})
	await(t, read)

	setBlocked(replicas[0], true)
	rig.Equal(t, isBlocked(replicas[1], consumer), true)

	close(release)
	slow().Get("node.blocked").Is(`false`)
	servers.Until(t, "the slow read has put its old value in Redis", func() bool {
		return contains(redis.Nodes[0].Entries(), `"blocked":false`) && !contains(redis.Nodes[0].Entries(), `"blocked":true`)
	})
	// One that starts now knows of the write only from the log.
	for _, replica := range []*rig.Gateway{r.StartGateway(), replicas[0], replicas[1]} {
		rig.Equal(t, isBlocked(replica, consumer), true)
	}
}

func TestAFailoverBringsNoOldValueBackAndTheCacheGoesOn(t *testing.T) {
	t.Parallel()
	redis, promote := servers.StartStandby(t)
	master, standby := redis.Nodes[0], redis.Nodes[1]
	r, replicas := twoReplicas(t, redis, "30s")
	// A write makes the next read ask the vendor, and offer its answer to Redis.
	untilStandbyHas := func(blocked bool) {
		servers.Until(t, "the standby has the entry", func() bool {
			setBlocked(replicas[0], blocked)
			rig.Equal(t, isBlocked(replicas[0], consumer), blocked)
			return contains(standby.Entries(), fmt.Sprint(`"blocked":`, blocked))
		})
	}
	untilStandbyHas(false)

	master.Stop()
	setBlocked(replicas[0], true)
	promote()
	rig.Equal(t, contains(standby.Entries(), `"blocked":true`), false)
	for _, replica := range []*rig.Gateway{r.StartGateway(), replicas[1]} {
		rig.Equal(t, isBlocked(replica, consumer), true)
		replica.Shutdown()
	}

	// The gateway that is left has known the old master, and finds the new one by itself.
	rig.Must(t, standby.Client.FlushAll(t.Context()).Err())
	untilStandbyHas(true)
}

func contains(entries map[string]string, text string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(entries)), func(entry string) bool { return strings.Contains(entry, text) })
}

func TestReplicasShareOneCache(t *testing.T) {
	t.Parallel()
	const contracts = 20
	for name, start := range topologies {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			redis := start(t)
			r, replicas := twoReplicas(t, redis, "30s")
			readAll := func(g *rig.Gateway) {
				for i := range contracts {
					rig.Equal(t, isBlocked(g, fmt.Sprintf("pco_pkc_demo%d.1", 10001+3*i)), false)
				}
			}
			readAll(replicas[0])
			servers.Until(t, "Redis holds every contract's consumers", func() bool {
				held := 0
				for _, node := range redis.Nodes {
					held += len(node.Client.Keys(t.Context(), "*consumers*").Val())
				}
				return held == contracts
			})
			readAll(replicas[1])
			rig.Equal(t, r.Entervo.Count(listing), contracts)
		})
	}
}
