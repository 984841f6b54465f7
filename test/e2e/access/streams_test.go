//go:build unix

package access_test

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	personEvents = `subscription($after: String) { events(kinds: [PERSON_UPDATED], after: $after) { cursor person { addresses { city } } } }`

	closeForbidden websocket.StatusCode = 4403
)

// transport subscribes to personEvents, and knows an ending after which its clients connect again.
type transport struct {
	try     func(*testing.T, *rig.Client, vars) (*rig.Stream, error)
	resumes func(err error, code websocket.StatusCode) bool
}

var transports = map[string]transport{
	"server-sent events": {
		func(t *testing.T, c *rig.Client, from vars) (*rig.Stream, error) {
			return c.TrySubscribe(t.Context(), personEvents, from)
		},
		func(err error, _ websocket.StatusCode) bool { return errors.Is(err, io.EOF) },
	},
	"WebSocket": {
		func(_ *testing.T, c *rig.Client, from vars) (*rig.Stream, error) {
			return c.SubscribeWS(personEvents, from), nil
		},
		func(err error, code websocket.StatusCode) bool { return websocket.CloseStatus(err) == code },
	},
}

func (tr transport) subscribe(t *testing.T, c *rig.Client, from vars) *rig.Stream {
	t.Helper()
	stream, err := tr.try(t, c, from)
	rig.Must(t, err)
	return stream
}

// brief is a subscription that has had its first event, on a token that is about to expire.
type brief struct {
	client *rig.Client
	stream *rig.Stream
	cursor rig.JSON
	expiry time.Time
}

// subscribeBriefly takes a longer token where a busy machine lets one expire before that event.
func (tr transport) subscribeBriefly(t *testing.T, w town, from vars) (b brief) {
	t.Helper()
	for lifetime := 2 * time.Second; lifetime < servers.Patience; lifetime *= 2 {
		b.expiry = time.Now().Add(lifetime).Truncate(time.Second)
		token := numbered("10002")
		token["exp"] = b.expiry.Unix()
		b.client = w.WithToken(w.customers.Token("bert", token))
		var first rig.JSON
		var err error
		if b.stream, err = tr.try(t, b.client, from); err == nil {
			first, err = b.stream.Receive()
		}
		if b.cursor = first.Get("data.events.cursor"); !b.cursor.IsNull() {
			return b
		}
		if time.Now().Before(b.expiry) {
			t.Fatalf("a valid token got %s and %v", first, err)
		}
	}
	t.Fatal("no event arrived within a token's lifetime")
	return b
}

func (tr transport) mustDrop(t *testing.T, stream *rig.Stream, code websocket.StatusCode) {
	t.Helper()
	if response, err := stream.Receive(); !tr.resumes(err, code) {
		t.Fatalf("the stream gave %s and %v, which does not make a client reconnect", response, err)
	}
}

// move changes the household's address, and returns the cursor from before.
func (w town) move(city string) vars {
	before := w.Agent().Query(`{ eventCursor }`, nil).Get("eventCursor")
	w.Agent().Mutate("changeAddress", vars{"personId": household, "address": vars{
		"street": "Am Wehr", "houseNumber": "1", "postalCode": "04999", "city": city,
	}}, "").Get("userErrors").Is(`[]`)
	return vars{"after": before}
}

func TestSubscriptionEndsWithItsToken(t *testing.T) {
	t.Parallel()
	for name, tr := range transports {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, nil)
			from := w.move("Altstadt")
			fresh := w.WithToken(w.customers.Token("bert", numbered("10002")))
			rig.Equal(t, me(fresh), household)

			expiring := tr.subscribeBriefly(t, w, from)
			tr.mustDrop(t, expiring.stream, closeForbidden)
			if time.Now().Before(expiring.expiry) {
				t.Fatal("the stream ended before its token")
			}

			// The token is remembered as verified, and refused all the same.
			expiring.client.Do(`{ me { id } }`, nil).Get("errors.0.message").Is(`"the token has expired"`)
			transports["WebSocket"].mustDrop(t, expiring.client.SubscribeWS(personEvents, from), closeForbidden)

			w.move("Neustadt")
			tr.subscribe(t, fresh, vars{"after": expiring.cursor}).Next().Get("events.person.addresses.0.city").Is(`"Neustadt"`)
		})
	}
}

func TestSubscriptionEndsWithItsLink(t *testing.T) {
	t.Parallel()
	for name, tr := range transports {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, nil)
			w.Agent().Succeed("linkLogin", w.link(household, "bert"), "")
			stream := tr.subscribe(t, w.visitor("bert"), w.move("Altstadt"))
			stream.Next().Get("events.person.addresses.0.city").Is(`"Altstadt"`)

			w.Agent().Succeed("unlinkLogin", w.link(household, "bert"), "")
			w.move("Geheimdorf")
			tr.mustDrop(t, stream, websocket.StatusServiceRestart)
		})
	}
}

func TestSocketEndsWithItsLink(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.Agent().Succeed("linkLogin", w.link(household, "bert"), "")
	s := open(t, w.visitor("bert"))
	rig.Equal(t, s.ask("1", `{ me { id } }`, nil).Get("data.me.id").String(), household)
	w.Agent().Succeed("unlinkLogin", w.link(household, "bert"), "")
	s.send("2", `{ me { id } }`, nil)
	refusal, err := s.await("next")
	if err == nil { // The refusal can overtake the close.
		rig.Equal(t, refusal.Get("errors").Strings("extensions.code"), []string{"UNAUTHENTICATED"})
		_, err = s.await("next")
	}
	rig.Equal(t, websocket.CloseStatus(err), websocket.StatusServiceRestart)
}

func TestATokenInTheURLCountsForNothing(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	token := w.staff.Token("anna", roles("clerk"))
	query := url.Values{"query": {"{ __typename }"}, "access_token": {token}, "token": {token}, "Authorization": {"Bearer " + token}}
	response, err := http.Get(w.URL + "/graphql?" + query.Encode())
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	rig.Equal(t, response.StatusCode, http.StatusUnauthorized)
}
