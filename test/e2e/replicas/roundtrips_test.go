//go:build unix

package replicas_test

import (
	"context"
	"crypto/rand"
	"slices"
	"sync"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// It counts on the wire, from a customer's request to block a card to its answer SUCCEEDED.
func TestASimpleWriteTakesTenRoundTripsAndTwoCommits(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Database: servers.Postgres(t), Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{"WRITE_WAIT": "1m"}})
	proxy := servers.Delay(t, r.Settings["STADTTOR_DATABASE_URL"], 0)
	r.Settings["STADTTOR_DATABASE_URL"] = proxy.URL
	gateway := r.StartQuietGateway()
	ctx, stop := context.WithCancel(t.Context())
	var engine sync.WaitGroup
	engine.Go(func() { gateway.App.Operations.Run(ctx) })
	defer engine.Wait()
	defer stop()

	// The first write prepares its statements, and a poll of the queue falls into some of the others.
	// Every other write is an unblock, whose rule reads more.
	customer := gateway.Customer("10002")
	var trips, commits []int64
	for i := 0; i < 200 && (i == 0 || slices.Min(trips) > 10); i++ {
		query, variables := rig.Mutation("setParkingConsumerBlocked", rand.Text(), vars{"consumerId": "pco_pkc_demo10002.1", "blocked": i%2 == 0}, "")
		tripsBefore, commitsBefore := proxy.RoundTrips(), proxy.Commits()
		customer.Query(query, variables).Get("payload.operation.status").Is(`"SUCCEEDED"`)
		trips, commits = append(trips, proxy.RoundTrips()-tripsBefore), append(commits, proxy.Commits()-commitsBefore)
	}
	t.Log("round trips:", trips)
	if fewest := slices.Min(trips); fewest > 10 || fewest == 0 {
		t.Errorf("a write takes %d round trips", fewest)
	}
	rig.Equal(t, slices.Min(commits), 2)
}
