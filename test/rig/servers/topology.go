//go:build unix

package servers

import (
	"net"
	"strings"
	"testing"
)

// Topology is one of the ways to run Redis.
type Topology struct {
	// URL is the value for STADTTOR_REDIS_URL.
	URL string
	// Nodes are the servers that hold data.
	Nodes []*Redis
}

// StartSingle starts one server.
func StartSingle(t testing.TB) Topology {
	t.Helper()
	server := StartRedis(t)
	return Topology{server.URL(), []*Redis{server}}
}

// StartSentinel starts a server and a Sentinel that watches it.
func StartSentinel(t testing.TB) Topology {
	t.Helper()
	server := StartRedis(t)
	_, url := watch(server)
	return Topology{url, []*Redis{server}}
}

// StartStandby is StartSentinel with a second node that copies the first. Once
// the first is stopped, promote has the Sentinel put the second in its place.
func StartStandby(t testing.TB) (topology Topology, promote func()) {
	t.Helper()
	master, standby := StartRedis(t, "repl-diskless-sync-delay 0"), StartRedis(t)
	host, port, _ := net.SplitHostPort(master.Address)
	standbyHost, _, _ := net.SplitHostPort(standby.Address)
	standby.do("CONFIG", "SET", "replica-announce-ip", standbyHost)
	standby.do("REPLICAOF", host, port)
	Until(t, "the standby has its copy", func() bool {
		return strings.Contains(master.Client.Info(t.Context(), "replication").Val(), "state=online")
	})

	sentinel, url := watch(master)
	// A busy machine would put it to rest for 30 s. Before Redis 7 that cannot be helped.
	sentinel.Client.Do(t.Context(), "SENTINEL", "DEBUG", "TILT-PERIOD", 100)
	ask := func(question string) string {
		return sentinel.Client.Do(t.Context(), "SENTINEL", question, "main").String()
	}
	Until(t, "the Sentinel knows the standby", func() bool { return strings.Contains(ask("REPLICAS"), standby.Address) })
	return Topology{url, []*Redis{master, standby}}, func() {
		// It is told to, since a short timeout of its own would also fire on a busy machine.
		Until(t, "the standby is the master", func() bool {
			promoted := strings.Contains(ask("GET-MASTER-ADDR-BY-NAME"), strings.ReplaceAll(standby.Address, ":", " "))
			if !promoted {
				ask("FAILOVER")
			}
			return promoted
		})
	}
}

func watch(master *Redis) (sentinel *Redis, url string) {
	master.t.Helper()
	host, port, _ := net.SplitHostPort(master.Address)
	sentinel = StartRedis(master.t, "sentinel monitor main "+host+" "+port+" 1")
	return sentinel, "redis+sentinel://" + sentinel.Address + "?master_name=main"
}

// StartCluster starts a cluster of two shards.
func StartCluster(t testing.TB) Topology {
	t.Helper()
	const half = 8192
	var nodes []*Redis
	for i := range 2 {
		_, busPort, _ := net.SplitHostPort(FreeAddress(t))
		node := StartRedis(t, "cluster-enabled yes", "cluster-port "+busPort)
		host, port, _ := net.SplitHostPort(node.Address)
		nodes = append(nodes, node)
		node.do("CONFIG", "SET", "cluster-announce-ip", host)
		node.do("CLUSTER", "ADDSLOTSRANGE", i*half, (i+1)*half-1)
		if i > 0 {
			nodes[0].do("CLUSTER", "MEET", host, port, busPort)
		}
	}
	for _, node := range nodes {
		Until(t, "the cluster has formed", func() bool {
			return strings.Contains(node.Client.ClusterInfo(t.Context()).Val(), "cluster_state:ok")
		})
	}
	return Topology{"redis+cluster://" + nodes[0].Address, nodes}
}

func (r *Redis) do(command ...any) {
	r.t.Helper()
	if err := r.Client.Do(r.t.Context(), command...).Err(); err != nil {
		r.t.Fatal(err)
	}
}
