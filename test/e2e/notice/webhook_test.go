//go:build unix

package notice_test

import (
	"encoding/base64"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/stadttor/stadttor/test/rig"
)

var (
	oldSecret = "whsec_" + base64.StdEncoding.EncodeToString([]byte("the secret that is being retired"))
	newSecret = "whsec_" + base64.StdEncoding.EncodeToString([]byte("the secret that takes its place."))
)

// receiver keeps the messages that it has answered with 204, by their ids.
type receiver struct {
	*httptest.Server
	mu       sync.Mutex
	status   int
	calls    int
	messages map[string]string
}

func newReceiver(t *testing.T, secret string, status int) *receiver {
	verifier, err := standardwebhooks.NewWebhook(secret)
	rig.Must(t, err)
	r := &receiver{status: status, messages: map[string]string{}}
	r.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, err := io.ReadAll(request.Body)
		if err != nil {
			return
		}
		if err := verifier.Verify(body, request.Header); err != nil || request.URL.Path == "/elsewhere" {
			t.Errorf("a message to %s: %v", request.URL.Path, err)
		}
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.calls++; r.status == http.StatusNoContent {
			r.messages[request.Header.Get("webhook-id")] = string(body)
		}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(r.status)
	}))
	t.Cleanup(r.Close)
	return r
}

func (r *receiver) answer(status int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.status = status
}

func (r *receiver) seen() (calls int, messages map[string]string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.calls, maps.Clone(r.messages)
}

func startPosting(t *testing.T, urls ...string) town {
	return start(t, rig.Options{Settings: map[string]string{"WEBHOOK_URL": strings.Join(urls, ", "), "WEBHOOK_SECRET": newSecret + " " + oldSecret}})
}

func (w town) awaitAllEvents(r *receiver) map[string]string {
	w.t.Helper()
	w.until("the receiver has every event", func() bool {
		_, messages := r.seen()
		return len(messages) == w.count(`SELECT COUNT(*) FROM events WHERE at >= (SELECT started_at FROM log_cursors WHERE name = 'webhooks')`)
	})
	_, messages := r.seen()
	return messages
}

func TestEachReceiverGetsEveryEventWhateverTheOthersDo(t *testing.T) {
	hanging := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	}))
	t.Cleanup(hanging.Close)
	working, failing := newReceiver(t, newSecret, http.StatusNoContent), newReceiver(t, oldSecret, http.StatusTemporaryRedirect)
	w := startPosting(t, hanging.URL, failing.URL+"/hook?token=hidden", working.URL)
	w.Agent().Succeed("updateContact", vars{"contactId": w.emailContact(), "value": "neu@example.org"}, "")
	rig.Equal(t, len(w.mailed()), 2)

	messages := w.awaitAllEvents(working)
	all := slices.Collect(maps.Values(messages))
	created := rig.Parse(t, []byte(all[slices.IndexFunc(all, func(body string) bool { return strings.Contains(body, "NOTICE") })]))
	created.Is(`{"type": "notice.created", "timestamp": "` + created.Get("timestamp").String() + `", "data":
		{"kind": "NOTICE_CREATED", "subjectId": "` + w.notices().Get("0.id").String() + `", "personId": "` + personID + `", "staffOnly": false}}`)

	w.until("the failing receiver was tried", func() bool { calls, _ := failing.seen(); return calls > 0 })
	rig.Equal(t, strings.Contains(w.Logs(), "hidden"), false)
	w.Advance(70 * time.Hour)
	w.Restart()
	failing.answer(http.StatusNoContent)
	w.Advance(time.Hour)
	rig.Equal(t, w.awaitAllEvents(failing), w.awaitAllEvents(working))
}

func TestMessagesThatAreDroppedAfterThreeDaysAreATask(t *testing.T) {
	dead := newReceiver(t, newSecret, http.StatusInternalServerError)
	w := startPosting(t, dead.URL)
	w.Agent().Succeed("updatePerson", vars{"personId": personID, "marketingConsent": true}, "")
	w.until("the receiver was tried", func() bool { calls, _ := dead.seen(); return calls > 0 })
	w.Advance(73 * time.Hour)
	text := w.Agent().Eventually(`{ tasks(filter: {kind: [WEBHOOKS_DROPPED]}) { nodes { kind text } } }`, nil, "tasks.nodes.0.kind", "WEBHOOKS_DROPPED")
	rig.Contains(t, text.Get("tasks.nodes.0.text").String(), dead.Listener.Addr().String())
	rig.Equal(t, w.count(`SELECT COUNT(*) FROM webhook_deliveries WHERE created_at < ?`, w.Now().Add(-72*time.Hour)), 0)
}
