//go:build unix

package limits_test

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// fromOrigin reports whether a page of that origin may ask, read an answer, read a refusal and open a WebSocket.
func fromOrigin(t *testing.T, r *rig.Rig, origin string) (allowed [4]bool) {
	t.Helper()
	customer, nobody := at(r.Gateway, r.Customer("10001")), at(r.Gateway, r.WithToken(""))
	customer.Header.Set("Origin", origin)
	nobody.Header.Set("Origin", origin)
	answer, refusal := customer.post(t, trivial), nobody.post(t, trivial)
	nobody.Header.Set("Access-Control-Request-Method", http.MethodPost)
	nobody.Header.Set("Access-Control-Request-Headers", "authorization,content-type")
	for i, response := range []rig.Response{nobody.send(t, http.MethodOptions, "", nil, "*/*"), answer, refusal} {
		allowed[i] = response.Header.Get("Access-Control-Allow-Origin") == origin
		rig.Equal(t, response.Header.Get("Access-Control-Allow-Credentials"), "")
	}
	//nolint:bodyclose // The library closes it.
	conn, _, err := websocket.Dial(t.Context(), customer.url, &websocket.DialOptions{HTTPHeader: http.Header{"Origin": {origin}}})
	if allowed[3] = err == nil; err == nil {
		_ = conn.CloseNow()
	}
	return allowed
}

func TestOnlyListedOriginsMayCall(t *testing.T) {
	t.Parallel()
	r := start(t, map[string]string{"CORS_ORIGINS": "https://portal.example.org,https://*.apps.example.org"})
	for origin, want := range map[string]bool{
		"https://portal.example.org": true, "https://a.apps.example.org": true,
		"http://portal.example.org": false, "https://portal.example.org:8443": false,
		"https://portal.example.org.example.net": false, "https://otherapps.example.org": false, "null": false,
	} {
		t.Run(origin, func(t *testing.T) { rig.Equal(t, fromOrigin(t, r, origin), [4]bool{want, want, want, want}) })
	}

	delete(r.Settings, "STADTTOR_CORS_ORIGINS")
	r.Restart()
	rig.Equal(t, fromOrigin(t, r, "https://portal.example.org"), [4]bool{})
	// The gateway's own pages need no header.
	rig.Equal(t, fromOrigin(t, r, r.URL), [4]bool{3: true})
}

func TestGETRunsNoMutationAndNoAnswerIsShared(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	customer := at(r.Gateway, r.Customer("10001"))
	text, variables := rig.Mutation("approveDebitSession", "key", vars{"debitSessionId": "dbt_demo10001open", "expectedAmount": rig.Euros("84.50")}, "")
	inFull, byHash := persisted(hashOf(text), text), persisted(hashOf(text), "")
	for _, mutation := range []request{inFull, byHash} {
		mutation.Variables = variables
		response := customer.get(t, mutation)
		rig.Equal(t, response.Status, http.StatusMethodNotAllowed)
		rig.Equal(t, response.Header.Get("Allow"), http.MethodPost)
	}
	customer.Query(`{ operation(idempotencyKey: "key") { id } }`, nil).Is(`{"operation": null}`)

	for transport, send := range transports {
		want := "private, no-store"
		if transport == "GET" {
			want = "private, no-cache"
		}
		if transport != "WebSocket" {
			rig.Equal(t, send(customer, t, query("{ me { name } }")).Header.Get("Cache-Control"), want)
		}
	}
}

func TestTimeoutsEndASlowRequestAndNoSubscription(t *testing.T) {
	t.Parallel()
	r := start(t, map[string]string{"HTTP_READ_TIMEOUT": "2s", "HTTP_WRITE_TIMEOUT": "2s"})
	customer := r.Customer("10001")
	const status = `subscription { debitSessionUpdated(id: "dbt_demo10001open") { status } }`
	streams := []*rig.Stream{customer.Subscribe(status, nil), customer.SubscribeWS(status, nil)}
	for _, stream := range streams {
		stream.Next()
	}

	conn, err := net.Dial("tcp", strings.TrimPrefix(r.URL, "http://"))
	rig.Must(t, err)
	defer conn.Close()
	rig.Must(t, conn.SetDeadline(time.Now().Add(servers.Patience)))
	_, err = fmt.Fprintf(conn, "POST /graphql HTTP/1.1\r\nHost: gateway\r\nAuthorization: %s\r\nContent-Type: application/json\r\nContent-Length: 100\r\n\r\n{",
		customer.Header.Get("Authorization"))
	rig.Must(t, err)
	answer, err := io.ReadAll(conn)
	rig.Must(t, err)
	rig.Contains(t, string(answer), "400 Bad Request", "did not arrive whole and in time")

	// The subscriptions are now older than both timeouts.
	customer.Mutate("approveDebitSession", vars{"debitSessionId": "dbt_demo10001open", "expectedAmount": rig.Euros("84.50")}, "")
	for _, stream := range streams {
		stream.Until("debitSessionUpdated.status", "CHARGED")
	}
}
