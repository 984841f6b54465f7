//go:build unix

package telemetry_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestRequestsCallsAndCacheReadsAreCounted(t *testing.T) {
	t.Parallel()
	r := startScraped(t, rig.Options{Vendors: []value.Vendor{value.Entervo}})
	r.awaitWatchers()
	r.Agent().Query(parkingQuery, nil)
	for range 3 {
		r.Customer("10001").Query(ownParking, nil)
	}
	r.WithToken("").Do(ownParking, nil)

	for series, want := range map[string]float64{
		`stadttor_http_requests_total{route="/graphql",status="200"}`:                                 4,
		`stadttor_http_requests_total{route="/graphql",status="401"}`:                                 1,
		`stadttor_http_request_duration_seconds_count{route="/graphql"}`:                              5,
		`stadttor_graphql_operations_total{type="query"}`:                                             2,
		`stadttor_graphql_errors_total{code="UNAUTHENTICATED"}`:                                       1,
		`stadttor_vendor_calls_total{operation="GetContractDetail",outcome="OK",vendor="ENTERVO"}`:    1,
		`stadttor_vendor_call_duration_seconds_count{operation="GetContractDetail",vendor="ENTERVO"}`: 1,
		`stadttor_cache_reads_total{cache="entervo.summary",result="miss"}`:                           1,
		`stadttor_cache_reads_total{cache="entervo.summary",result="hit"}`:                            1,
		`stadttor_cache_reads_total{cache="responses",result="miss"}`:                                 1,
		`stadttor_cache_reads_total{cache="responses",result="hit"}`:                                  2,
	} {
		r.until(series, want)
	}

	socket := r.Agent().SubscribeWS(`subscription { events { cursor } }`, nil)
	events := r.Agent().Subscribe(`subscription { events { cursor } }`, nil)
	r.until(`stadttor_subscribers`, 2)
	socket.Close()
	events.Close()
	r.until(`stadttor_subscribers`, 0)
	r.until(`stadttor_http_requests_total{route="/graphql",status="101"}`, 1)
	r.until(`stadttor_http_requests_total{route="/graphql",status="200"}`, 5)
	r.until(`stadttor_http_request_duration_seconds_count{route="/graphql"}`, 5)

	r.Agent().Do(`query Marker { marker: __typename }`, nil)
	get(t, r.URL+"/marker")
	get(t, r.URL+"/documents/marker")
	lacks(t, r.text(), "arker")
	_, public := get(t, r.URL+"/metrics")
	lacks(t, public, "stadttor_build_info")
}

func healthOf(r *rig.Rig, vendor value.Vendor) (found rig.JSON) {
	const query = `{ vendors { vendor status lastAnswerAt lastFailureAt lastFeedReadAt queuedWrites oldestQueuedAt writesInReview } }`
	for _, health := range r.Analyst().Query(query, nil).Get("vendors").List() {
		if health.Get("vendor").String() == string(vendor) {
			found = health
		}
	}
	return found
}

func TestAnOutageShowsInMetricsAndVendors(t *testing.T) {
	t.Parallel()
	r := startScraped(t, rig.Options{
		Vendors: []value.Vendor{value.Schleupen, value.MediaFinanz}, Settings: map[string]string{"WRITE_WAIT": "50ms", "MEDIAFINANZ_POLL": "100ms"},
	})
	health := func(field string) rig.JSON { return healthOf(r.Rig, value.MediaFinanz).Get(field) }
	servers.Until(t, "the feeds are read", func() bool { return !health("lastFeedReadAt").IsNull() })
	rig.Equal(t, r.Analyst().Query(`{ vendors { status } }`, nil).Get("vendors").Strings("status"),
		[]string{"UNTRIED", "NOT_CONFIGURED", "UP", "NOT_CONFIGURED", "NOT_CONFIGURED"})
	rig.Equal(t, r.Customer("10001").Do(`{ vendors { status } }`, nil).Codes(), []string{"FORBIDDEN"})

	r.StopVendor(value.MediaFinanz)
	r.until(`stadttor_vendor_breaker_open{vendor="MEDIAFINANZ"}`, 1)
	queued := r.Agent().Mutate("annotateClaim", vars{"claimId": demoClaim, "annotation": "Rate"}, "")
	r.Advance(time.Hour)
	health("status").Is(`"DOWN"`)
	health("queuedWrites").Is(`1`)
	r.until(`stadttor_queue_depth{vendor="MEDIAFINANZ"}`, 1)
	late := []string{
		`stadttor_queue_age_seconds{vendor="MEDIAFINANZ"}`,
		`stadttor_feed_lag_seconds{feed="mediafinanz.status",vendor="MEDIAFINANZ"}`,
		`stadttor_watcher_overdue_seconds{watcher="mediafinanz.status"}`,
	}
	for _, series := range late {
		if seconds := r.value(series); seconds < 3599 || seconds > 2*3600 {
			t.Errorf("after an hour, %s is %v", series, seconds)
		}
	}
	status, _ := get(t, r.URL+"/readyz")
	rig.Equal(t, status, http.StatusOK)

	r.StartVendor(value.MediaFinanz)
	// An attempt may still meet the open breaker, and back off again.
	servers.Until(t, "the write goes out", func() bool {
		r.Advance(10 * time.Second)
		return r.value(`stadttor_queue_age_seconds{vendor="MEDIAFINANZ"}`) == 0
	})
	r.Agent().Await(queued, "SUCCEEDED")
	r.until(`stadttor_vendor_breaker_open{vendor="MEDIAFINANZ"}`, 0)
	r.until(`stadttor_queue_depth{vendor="MEDIAFINANZ"}`, 0)
	for _, series := range late {
		servers.Until(t, series+" falls", func() bool { return r.value(series) < 600 })
	}

	r.Control(value.MediaFinanz).Inject(simkit.Fault{Op: sim.OpBookDirectPayment, DropAnswer: true})
	r.Agent().Mutate("bookClaimPayment", vars{"claimId": demoClaim, "amount": rig.Euros("17.40"), "paidOn": r.Today()}, "")
	r.until(`stadttor_vendor_calls_total{operation="bookDirectPayment",outcome="UNKNOWN",vendor="MEDIAFINANZ"}`, 1)
	servers.Until(t, "the write is in review", func() bool {
		r.Advance(time.Minute)
		return r.value(`stadttor_operations_in_review{vendor="MEDIAFINANZ"}`) == 1
	})
	health("writesInReview").Is(`1`)
}

func TestRejectedCredentialsShow(t *testing.T) {
	t.Parallel()
	r := startScraped(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{"ENTERVO_PASSWORD": "wrong"}})
	r.until(`stadttor_vendor_denied{vendor="ENTERVO"}`, 0)
	for range 2 {
		r.Agent().Do(parkingQuery, nil)
	}
	r.until(`stadttor_vendor_denied{vendor="ENTERVO"}`, 1)
	r.until(`stadttor_vendor_calls_total{operation="GetContractDetail",outcome="DENIED",vendor="ENTERVO"}`, 1)
	r.until(`stadttor_vendor_call_duration_seconds_count{operation="GetContractDetail",vendor="ENTERVO"}`, 1)
	healthOf(r.Rig, value.Entervo).Get("status").Is(`"DENIED"`)
}

func TestMetricsOutlastTheDatabase(t *testing.T) {
	t.Parallel()
	database := servers.Postgres(t)
	r := startScraped(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Database: database})
	r.until(`stadttor_database_up`, 1)
	repair := servers.CutPostgres(t, database)
	r.until(`stadttor_database_up`, 0)
	r.until(`stadttor_vendor_breaker_open{vendor="ENTERVO"}`, 0)
	status, _ := get(t, r.URL+"/readyz")
	rig.Equal(t, status, http.StatusServiceUnavailable)
	repair()
	r.until(`stadttor_database_up`, 1)
}
