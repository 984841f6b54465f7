//go:build unix

package telemetry_test

import (
	"encoding/hex"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	otlp "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// collector takes traces by OTLP over HTTP. A gateway sends the last ones when it shuts down.
type collector struct {
	url string

	mu    sync.Mutex
	wire  strings.Builder
	spans []*otlp.Span
}

func startCollector(t *testing.T) *collector {
	c := new(collector)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var data otlp.TracesData
		if err := proto.Unmarshal(body, &data); err != nil || r.URL.Path != "/v1/traces" {
			t.Errorf("the collector got something else at %s: %v", r.URL.Path, err)
		}
		c.mu.Lock()
		defer c.mu.Unlock()
		c.wire.Write(body)
		for _, resource := range data.ResourceSpans {
			for _, scope := range resource.ScopeSpans {
				c.spans = append(c.spans, scope.Spans...)
			}
		}
	}))
	t.Cleanup(server.Close)
	c.url = server.URL
	return c
}

// paths returns each span as its trace's id, its ancestors' names and its own.
func (c *collector) paths() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	var pathOf func(*otlp.Span) string
	pathOf = func(span *otlp.Span) string {
		above := hex.EncodeToString(span.TraceId)
		if i := slices.IndexFunc(c.spans, func(s *otlp.Span) bool { return slices.Equal(s.SpanId, span.ParentSpanId) }); i >= 0 {
			above = pathOf(c.spans[i])
		}
		return above + " > " + span.Name
	}
	var paths strings.Builder
	for _, span := range c.spans {
		paths.WriteString(pathOf(span) + "\n")
	}
	return paths.String()
}

func inTrace(client *rig.Client, id string) *rig.Client {
	client.Header.Set("Traceparent", "00-"+id+"-00f067aa0ba902b7-01")
	return client
}

func TestATraceRunsFromTheRequestToTheVendorAndThroughTheQueue(t *testing.T) {
	t.Parallel()
	c := startCollector(t)
	r := rig.Start(t, rig.Options{
		Vendors: []value.Vendor{value.Entervo, value.MediaFinanz}, Settings: map[string]string{"OTLP_URL": c.url, "WRITE_WAIT": "50ms"},
	})
	read, write := strings.Repeat("a", 32), strings.Repeat("b", 32)
	reader := inTrace(r.Agent(), read)
	reader.Header.Set("Tracestate", "who=marker")
	name := reader.Query(`query Marker($marker: String!) { marker: person(customerNumber: $marker) {
		name contracts { nodes { ... on ParkingContract { details { email } } } } } }`, vars{"marker": "10001"}).Get("marker.name").String()
	r.Agent().SubscribeWS(`{ vendors { status } }`, nil).Next()
	get(t, r.URL+"/readyz")

	// Feeds that fail would open the breaker, and then the write is not tried.
	servers.Until(t, "mediaFinanz's feeds have been read", func() bool {
		read, err := r.App.Log.Successes(t.Context())
		rig.Must(t, err)
		return !slices.ContainsFunc([]string{"status", "accounting", "messages"}, func(feed string) bool { return read["mediafinanz."+feed].IsZero() })
	})
	r.StopVendor(value.MediaFinanz)
	writer := inTrace(r.Agent(), write)
	writer.Header.Set("X-Request-Id", strings.Repeat("c", 32))
	queued := writer.Mutate("annotateClaim", vars{"claimId": demoClaim, "annotation": "marker"}, "")
	r.Agent().Eventually(`query($id: ID!) { node(id: $id) { ... on Operation { attempts { outcome } } } }`,
		vars{"id": queued.Get("operation.id")}, "node.attempts.0.outcome", "NOT_SENT")
	logs := r.Logs()
	r.Shutdown()
	r.StartVendor(value.MediaFinanz)
	r.Restart()
	r.Advance(time.Hour)
	r.Agent().Await(queued, "SUCCEEDED")
	r.Shutdown()

	rig.Contains(t, c.paths(),
		read+" > query person > load entervo.summary > entervo GetContractDetail\n",
		write+" > mutation annotateClaim > sending mediafinanz.updateAnnotation > mediafinanz updateAnnotation\n",
		" > query vendors\n")
	lacks(t, c.paths(), "readyz", "getClaimStatusChanges")
	lacks(t, c.wire.String()+logs+r.Logs(), "arker", name, r.Settings["STADTTOR_ENTERVO_PASSWORD"])
	rig.Contains(t, regexp.MustCompile(`.*a write did not go through.*`).FindString(logs), "request_id="+strings.Repeat("c", 32), "trace_id="+write)
}

func TestTheRatioLeavesOutRequestsThatAreInNoTraceYet(t *testing.T) {
	t.Parallel()
	c := startCollector(t)
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{"OTLP_URL": c.url, "TRACE_RATIO": "0"}})
	id := strings.Repeat("a", 32)
	r.Agent().Query(parkingQuery, nil)
	inTrace(r.Agent(), id).Query(`{ vendors { status } }`, nil)
	r.Shutdown()
	rig.Equal(t, c.paths(), id+" > query vendors\n")
}

func TestACollectorThatRefusesCostsOnlyTheTraces(t *testing.T) {
	t.Parallel()
	refusing := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(refusing.Close)
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{"OTLP_URL": refusing.URL}})
	r.Agent().Query(parkingQuery, nil)
	r.Shutdown()
	rig.Equal(t, strings.Count(r.Logs(), "the collector does not take traces"), 1)
}
