//go:build unix

package limits_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// refusedMutations has n fields, each of which gets a user error.
func refusedMutations(n int) request {
	return query("mutation {" + numbered(" m#: "+approving(`"1"`), n) + "}")
}

func TestTheQuotaCountsEachFieldAndAuditsNothingBeyondIt(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Settings: map[string]string{"RATE_LIMIT": "1000", "MUTATION_QUOTA": "5"}})
	customer := at(r.Gateway, r.Customer("10001"))
	answered(t, customer.post(t, refusedMutations(3)))
	over := customer.post(t, refusedMutations(3))
	refused(t, over, "RATE_LIMITED", "MUTATION_QUOTA")
	rig.Equal(t, over.Status, http.StatusTooManyRequests)
	rig.Equal(t, over.Header.Get("Retry-After"), over.Get("errors.0.extensions.retryAfter").String())
	answered(t, customer.socket(t, refusedMutations(2)))
	refused(t, customer.socket(t, refusedMutations(1)), "RATE_LIMITED", "MUTATION_QUOTA")
	refused(t, customer.events(t, refusedMutations(1)), "RATE_LIMITED", "MUTATION_QUOTA")
	refused(t, customer.post(t, refusedMutations(6)), "LIMIT_EXCEEDED", "MUTATION_QUOTA")
	r.Admin().Query("{ auditTrail { totalCount } }", nil).Get("auditTrail.totalCount").Is("5")

	answered(t, customer.post(t, trivial))
	answered(t, at(r.Gateway, r.Customer("10002")).post(t, refusedMutations(5)))
	answered(t, at(r.Gateway, r.Agent()).post(t, refusedMutations(6)))
	r.Advance(25 * time.Minute)
	answered(t, customer.post(t, refusedMutations(2)))
}

func TestTheQuotaIsOffWithTheRateLimit(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Settings: map[string]string{"RATE_LIMIT": "0", "MUTATION_QUOTA": "1"}})
	answered(t, at(r.Gateway, r.Customer("10001")).post(t, refusedMutations(2)))
}

func TestReplicasShareTheQuota(t *testing.T) {
	t.Parallel()
	settings := map[string]string{"RATE_LIMIT": "1000", "MUTATION_QUOTA": "5", "REDIS_URL": servers.StartRedis(t).URL()}
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Micropayment}, Database: servers.Postgres(t), Settings: settings})
	other := r.StartGateway()
	first, second := at(r.Gateway, r.Customer("10001")), at(other, other.Customer("10001"))
	answered(t, first.post(t, refusedMutations(3)))
	refused(t, second.post(t, refusedMutations(3)), "RATE_LIMITED", "MUTATION_QUOTA")
	answered(t, second.post(t, refusedMutations(2)))
}

func TestVendorCallsCountAgainstTheRateLimitOnEveryReplica(t *testing.T) {
	t.Parallel()
	settings := map[string]string{"RATE_LIMIT": "10", "REDIS_URL": servers.StartRedis(t).URL()}
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Database: servers.Postgres(t), Settings: settings})
	customer := at(r.Gateway, r.Customer("10001"))
	answered(t, customer.post(t, query(`{ contract(id: "pkc_demo10001") { status } }`)))
	refused(t, customer.post(t, trivial), "RATE_LIMITED", "RATE_LIMIT")
	other := r.StartGateway()
	if admitted := exhaust(t, at(other, other.Customer("10001"))); admitted > 5 {
		t.Errorf("the other replica admitted %d requests", admitted)
	}
	r.Advance(2 * time.Minute)
	answered(t, customer.post(t, trivial))
}
