//go:build unix

package limits_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// What Apollo iOS accepts.
const (
	iosQuery        = "multipart/mixed;deferSpec=20220824,application/graphql-response+json,application/json"
	iosSubscription = "multipart/mixed;subscriptionSpec=1.0,application/graphql-response+json,application/json"
)

// openParts returns a function that gives the next part's JSON, or "" after the last.
func (c caller) openParts(t *testing.T, r request, accept string) (next func() string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), servers.Patience)
	t.Cleanup(cancel)
	post, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url, bytes.NewReader(encode(t, r)))
	rig.Must(t, err)
	post.Header = c.Header.Clone()
	post.Header.Set("Content-Type", "application/json")
	post.Header.Set("Accept", accept)
	response, err := http.DefaultClient.Do(post)
	rig.Must(t, err)
	t.Cleanup(func() { _ = response.Body.Close() })
	media, parameters, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	rig.Equal(t, media, "multipart/mixed")
	parts := multipart.NewReader(response.Body, parameters["boundary"])
	return func() string {
		t.Helper()
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			return ""
		}
		rig.Must(t, err)
		var body json.RawMessage
		rig.Must(t, json.NewDecoder(part).Decode(&body))
		return string(body)
	}
}

func nextMessage(t *testing.T, next func() string) rig.JSON {
	t.Helper()
	part := next()
	for part == "{}" {
		part = next()
	}
	return rig.Parse(t, []byte(part))
}

func TestSubscriptionsOverMultipartHTTP(t *testing.T) {
	t.Parallel()
	r := start(t, map[string]string{"KEEP_ALIVE": "500ms", "MAX_SUBSCRIPTIONS": "1"})
	customer := at(r.Gateway, r.Customer("10001"))
	next := customer.openParts(t, watch, iosSubscription)
	nextMessage(t, next).Is(`{"payload": {"data": {"debitSessionUpdated": {"id": "dbt_demo10001open"}}}}`)
	rig.Equal(t, next(), "{}")
	refused(t, customer.send(t, http.MethodPost, "", encode(t, watch), iosSubscription), "LIMIT_EXCEEDED", "MAX_SUBSCRIPTIONS")

	foreign := at(r.Gateway, r.Customer("10002")).openParts(t, watch, `multipart/mixed;boundary="graphql";subscriptionSpec="1.0",application/json`)
	nextMessage(t, foreign).Get("payload.errors.0.extensions.code").Is(`"BAD_USER_INPUT"`)
	rig.Equal(t, foreign()+foreign(), "{}")

	brief := r.As(auth.Caller{Role: auth.Agent, Expires: time.Now().Add(3 * time.Second)})
	expiring := at(r.Gateway, brief).openParts(t, query(`subscription { events(kinds: [CLAIM_UPDATED]) { cursor } }`), iosSubscription)
	nextMessage(t, expiring).Get("errors.0.extensions.code").Is(`"UNAUTHENTICATED"`)
	rig.Equal(t, expiring(), "")

	r.Shutdown()
	nextMessage(t, next).Is(`{"payload": null, "errors": [{"message": "resume on a new connection", "extensions": {"code": "RECONNECT"}}]}`)
	rig.Equal(t, next(), "")
}

func TestAnUnknownHashGetsStatus200(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	response := at(r.Gateway, r.Customer("10001")).send(t, http.MethodPost, "", encode(t, persisted(hashOf("{ me { id } }"), "")), iosQuery)
	rig.Equal(t, response.Status, http.StatusOK)
	rig.Equal(t, response.Codes(), []string{"PERSISTED_QUERY_NOT_FOUND"})
}

func TestADeferredFragmentComesWholeUnderItsLabel(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	const id = `"id":"per_demo10001"`
	for document, want := range map[string][]string{
		`{ me { id ... @defer(label: "card") { customerNumber claims { totalCount } } } }`: {
			`{"me":{` + id + `}}`, `{"data":{"customerNumber":"10001","claims":{"totalCount":1}},"path":["me"],"label":"card"}`,
		},
		`{ me { id ... @defer(label: "a") { id customerNumber } ... @defer(label: "b") { customerNumber } ... @defer(if: false) { n: customerNumber } } }`: {
			`{"me":{` + id + `,"n":"10001"}}`, `{"data":{"customerNumber":"10001"},"path":["me"],"label":"b"}`, `{"data":{` + id + `,"customerNumber":"10001"},"path":["me"],"label":"a"}`,
		},
		`{ me { ...F @defer(label: "later") ...F } } fragment F on Person { id }`: {
			`{"me":{` + id + `}}`, `{"data":{` + id + `},"path":["me"],"label":"later"}`,
		},
		`{ me { claims { totalCount } ... @defer { claims { nodes { ... @defer(label: "inner") { id } } } } } }`: {
			`{"me":{"claims":{"totalCount":1}}}`, `{"data":{"claims":{"nodes":[{}]}},"path":["me"]}`, `{"data":{"id":"clm_demo10001"},"path":["me","claims","nodes",0],"label":"inner"}`,
		},
		`{ ... @defer(label: "a---b") { contract(id: "utc_demo10001") { ... on UtilityContract @defer(label: "end") { status validUntil } ... on ParkingContract @defer { name } } } }`: {
			`{}`, `{"data":{"contract":{}},"path":[],"label":"a-\u002d-b"}`, `{"data":{"status":"ACTIVE","validUntil":null},"path":["contract"],"label":"end"}`,
		},
	} {
		next := at(r.Gateway, r.Customer("10001")).openParts(t, query(document), iosQuery)
		var got []string
		for more := true; more; {
			var part struct {
				Data        json.RawMessage
				Incremental []json.RawMessage
				HasNext     bool
			}
			rig.Must(t, json.Unmarshal([]byte(next()), &part))
			for _, piece := range append(part.Incremental, part.Data) {
				if piece != nil {
					got = append(got, string(piece))
				}
			}
			more = part.HasNext
		}
		rig.Equal(t, next(), "")
		slices.Sort(got[1:])
		rig.Equal(t, got, want)
	}
}

func TestAHangingVendorHoldsBackOnlyItsOwnFragment(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.MediaFinanz}})
	release := make(chan struct{})
	r.Shutdown()
	r.Gateway = r.StartQuietGateway()
	r.MediaFinanz.Inject(simkit.Fault{Times: 100, Hold: release})
	next := at(r.Gateway, r.Customer("10001")).openParts(t, query(`{ claim(id: "clm_demo10001") {
		... @defer(label: "slow") { account { outstanding { amount } } }
		... @defer(label: "forbidden") { debtor { id creditReports { totalCount } } }
	} }`), iosQuery)
	nextMessage(t, next).Get("data").Is(`{"claim": {}}`)
	failed := nextMessage(t, next).Get("incremental.0")
	failed.Get("data").Is(`{"debtor": {"id": "per_demo10001", "creditReports": null}}`)
	failed.Get("errors.0.path").Is(`["claim", "debtor", "creditReports"]`)
	close(release)
	nextMessage(t, next).Get("incremental.0.data").Is(`{"account": {"outstanding": {"amount": "217.40"}}}`)
}
