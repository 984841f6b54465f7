//go:build unix

package gateway_test

import (
	"crypto/rand"
	"testing"
	"time"

	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestMutationsStopWaitingWhenAnAnswerIsLost(t *testing.T) {
	t.Parallel()
	// Neither the wait nor the send deadline ends within the test.
	r := rig.Start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "10m", "SCHLEUPEN_TIMEOUT": "10m"}})
	applied, release := make(chan struct{}, 1), make(chan struct{})
	r.Schleupen.Inject(simkit.Fault{Op: utilitysim.OpChangeInstalment, Handled: applied, HoldAnswer: release, DropAnswer: true})
	agent, answers := r.Agent(), make(chan string, 2)
	for i, amount := range []string{"100", "200"} {
		query, variables := rig.Mutation("changeInstalment", rand.Text(), newInstalment(r, amount), "")
		go func() {
			response, _ := agent.Try(t.Context(), query, variables)
			answers <- amount + " " + response.Get("data.payload.operation.status").String()
		}()
		servers.Until(t, "the mutation waits", func() bool { return r.App.Log.Listeners() == i+1 })
	}
	<-applied
	close(release)

	servers.Until(t, "both have answered", func() bool { return len(answers) == 2 })
	rig.Equal(t, map[string]bool{<-answers: true, <-answers: true}, map[string]bool{"100 RUNNING": true, "200 QUEUED": true})
}

func TestTimeBehindAReviewDoesNotCountTowardsExpiry(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Schleupen}})
	lost := inReview(r, simkit.Fault{Op: utilitysim.OpChangeInstalment, DropRequest: true}, "changeInstalment", newInstalment(r, "100"))
	held := r.Agent().Mutate("changeInstalment", rig.With(newInstalment(r, "200"), vars{"validFrom": r.Today().AddDays(10)}), "")
	r.Advance(48 * time.Hour)
	r.StopVendor(value.Schleupen)

	r.Admin().Mutate("settleOperation", settlement(lost, "NOT_APPLIED"), "")
	r.Agent().AwaitAttempt(held, "NOT_SENT")
	r.StartVendor(value.Schleupen)

	r.Agent().Await(held, "SUCCEEDED")
}

func TestOperationsAreFilteredAndPagedInEitherOrder(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Schleupen}})
	send := func(client *rig.Client, contract string) string {
		return client.Succeed("changeInstalment", rig.With(newInstalment(r, "80"), vars{"contractId": contract}), "").Get("operation.id").String()
	}
	first, second, third := send(r.Agent(), utilityContract), send(r.Agent(), "utc_demo10002"), send(r.Admin(), utilityContract)
	find := func(order string, filter vars) (ids []string) {
		for variables := (vars{"order": order, "filter": filter}); ; {
			page := r.Analyst().Query(`query($order: OperationOrder!, $filter: OperationFilter, $after: String) {
				operations(first: 2, after: $after, orderBy: $order, filter: $filter) { nodes { id } pageInfo { hasNextPage endCursor } } }`, variables).Get("operations")
			if ids = append(ids, page.Get("nodes").Strings("id")...); page.Get("pageInfo.hasNextPage").Value != true {
				return ids
			}
			variables["after"] = page.Get("pageInfo.endCursor")
		}
	}

	rig.Equal(t, find("NEWEST_FIRST", nil), []string{third, second, first})
	rig.Equal(t, find("OLDEST_FIRST", nil), []string{first, second, third})
	rig.Equal(t, find("OLDEST_FIRST", vars{"personId": household}), []string{second})
	rig.Equal(t, find("OLDEST_FIRST", vars{"subjectId": utilityContract}), []string{first, third})
	rig.Equal(t, find("OLDEST_FIRST", vars{"requestedBy": "stadttor admin"}), []string{third})
}
