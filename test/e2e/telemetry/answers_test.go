//go:build unix

package telemetry_test

import (
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestAnErrorItsAnswerAndItsLogLineShareARequestID(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}})
	r.StopVendor(value.Entervo)
	const proxys = "0b9d3f0e-51c4-4c8a-9d55-3a1f6c2e7b10"
	seen := map[string]bool{}
	for _, given := range []string{"", "erika@example.org", strings.Repeat("z", 32), proxys} {
		client := r.Agent()
		client.Header.Set("X-Request-Id", given)
		response := client.Do(parkingQuery, nil)
		id := response.Header.Get("X-Request-Id")
		if len(id) < 32 || seen[id] || (id == given) != (given == proxys) {
			t.Errorf("%q got the id %q", given, id)
		}
		seen[id] = true
		rig.Equal(t, response.Get("errors.0.extensions.requestId").String(), id)
		if given == "" {
			rig.Contains(t, regexp.MustCompile(`.*did not answer a read.*`).FindString(r.Logs()), "request_id="+id)
		}
	}
	lacks(t, r.Logs(), "erika")

	refused := r.WithToken("").Do(parkingQuery, nil)
	rig.Equal(t, refused.Get("errors.0.extensions.requestId").String(), refused.Header.Get("X-Request-Id"))
	overSocket, err := r.Agent().SubscribeWS(parkingQuery, nil).Receive()
	rig.Must(t, err)
	rig.Equal(t, len(overSocket.Get("errors.0.extensions.requestId").String()), 32)
}

func explaining(client *rig.Client) *rig.Client {
	client.Header.Set("Stadttor-Explain", "true")
	return client
}

func TestStaffCanAskWhatAnAnswerTook(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}})
	ask := func() rig.JSON { return explaining(r.Analyst()).Do(parkingQuery, nil).Get("extensions.explain") }

	cold := ask()
	rig.Equal(t, cold.Get("vendorCalls").Strings("operation"), []string{"GetContractDetail"})
	rig.Equal(t, cold.Get("vendorCalls").Strings("outcome"), []string{"OK"})
	cold.Get("cache").Is(`{"entervo.summary": {"miss": 1}}`)
	warm := ask()
	warm.Get("vendorCalls").Is(`[]`)
	warm.Get("cache").Is(`{"entervo.summary": {"hit": 1}}`)

	r.Analyst().Do(parkingQuery, nil).Get("extensions").Is(`null`)
	explaining(r.Customer("10001")).Do(ownParking, nil).Get("extensions").Is(`null`)

	r.Advance(time.Hour)
	deferred := `{"extensions": {"explain": true}, "query": "{ person(customerNumber: \"10001\") { contracts { nodes { id ... on ParkingContract @defer { details { email } } } } } }"}`
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, r.URL+"/graphql", strings.NewReader(deferred))
	rig.Must(t, err)
	request.Header = r.Analyst().Header
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", "multipart/mixed;deferSpec=20220824")
	answer, err := http.DefaultClient.Do(request)
	rig.Must(t, err)
	defer answer.Body.Close()
	parts, err := io.ReadAll(answer.Body)
	rig.Must(t, err)
	rig.Contains(t, regexp.MustCompile(`.*"hasNext":false.*`).FindString(string(parts)), `"operation":"GetContractDetail"`, `{"miss":1}`)

	r.Advance(time.Hour)
	r.StopVendor(value.Entervo)
	ask().Get("cache").Is(`{"entervo.summary": {"miss": 1, "stale": 1}}`)
}

func TestAFactFromAnotherProcessCountsAsRedis(t *testing.T) {
	t.Parallel()
	redis := servers.StartRedis(t)
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{"REDIS_URL": redis.URL()}})
	r.Analyst().Query(parkingQuery, nil)
	servers.Until(t, "the answer is in Redis", func() bool { return len(redis.Entries()) > 0 })
	r.Restart()
	explaining(r.Analyst()).Do(parkingQuery, nil).Get("extensions.explain.cache").Is(`{"entervo.summary": {"redis": 1}}`)
}
