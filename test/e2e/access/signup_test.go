//go:build unix

package access_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/stadttor/stadttor/test/rig"
)

func TestSignUp(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	anne := w.visitor("anne")
	rig.Equal(t, me(anne), "null")
	rig.Equal(t, anne.Refused("registerMe", newcomer(" ")), []string{"REQUIRED input.name"})

	query, variables := rig.Mutation("registerMe", "first", newcomer("Öztürk"), "person { id customerNumber displayName addresses { city } }")
	first := anne.Query(query, variables).Get("payload")
	id := first.Get("person.id").String()
	first.Get("person").Is(`{"id": "` + id + `", "customerNumber": "ST-000001", "displayName": "Änne Öztürk", "addresses": [{"city": "Musterbrück"}]}`)
	anne.Await(first, "SUCCEEDED")
	w.Agent().Query(`query($id: ID) { person(id: $id) { links { vendor } logins { issuer subject } } }`, vars{"id": id}).Get("person").
		Is(`{"links": [], "logins": [{"issuer": "` + w.customers.URL + `", "subject": "anne"}]}`)
	rig.Equal(t, me(anne), id)

	w.Restart()
	anne = w.visitor("anne")
	rig.Equal(t, me(anne), id)
	rig.Equal(t, anne.Query(query, variables).Get("payload.operation.id").String(), first.Get("operation.id").String())
	rig.Equal(t, anne.Refused("registerMe", newcomer("Zweite")), []string{"CONFLICT"})

	w.Agent().Succeed("unlinkLogin", w.link(id, "anne"), "")
	rig.Equal(t, anne.Refused("registerMe", newcomer("Dritte")), []string{"CONFLICT"})
	anne.Query(query, variables).Get("payload.person").Is(`null`)
	rig.Equal(t, w.countPersons(), "4")
}

func TestWhoMayNotSignUp(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.Agent().Succeed("linkLogin", w.link(household, "linked"), "")
	for _, c := range []*rig.Client{
		w.Admin(), w.visitor("linked"), w.WithToken(w.customers.Token("known", numbered("10001"))), w.WithToken(w.customers.Token("early", numbered("77777"))),
	} {
		rig.Equal(t, c.Refused("registerMe", newcomer("Doppel")), []string{"CONFLICT"})
	}
	for _, c := range []*rig.Client{w.Analyst(), w.Agent()} {
		rig.Equal(t, c.Do(rig.Mutation("registerMe", "key", newcomer("Doppel"), "")).Codes(), []string{"FORBIDDEN"})
	}
	rig.Equal(t, w.countPersons(), "3")
}

func TestConcurrentSignUps(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	race := func(subject string, key func(int) string) (answers []string) {
		answers = make([]string, 8)
		c := w.visitor(subject)
		together(len(answers), func(i int) {
			query, variables := rig.Mutation("registerMe", key(i), newcomer("Eilig"), "person { customerNumber }")
			response, err := c.Try(t.Context(), query, variables)
			if err != nil {
				t.Error(err)
			}
			answers[i] = response.Get("data.payload.person.customerNumber").String() + " " + response.Get("data.payload.userErrors.0.code").String()
		})
		slices.Sort(answers)
		return answers
	}
	rig.Equal(t, race("twins", func(int) string { return "same" }), slices.Repeat([]string{"ST-000001 null"}, 8))
	rig.Equal(t, race("rivals", strconv.Itoa), append([]string{"ST-000002 null"}, slices.Repeat([]string{"null CONFLICT"}, 7)...))
	rig.Equal(t, w.countPersons(), "5")
}

// A socket's caller is identified when it opens, so this is a twin that certainly came too late.
func TestSignUpRetriedOnAnOlderSocket(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	anne := w.visitor("anne")
	socket := open(t, anne)
	query, variables := rig.Mutation("registerMe", "same", newcomer("Öztürk"), "person { id }")
	id := anne.Query(query, variables).Get("payload.person.id").String()

	rig.Equal(t, socket.ask("1", query, variables).Get("data.payload.person.id").String(), id)
	rig.Equal(t, socket.ask("2", `{ me { id } }`, nil).Get("data.me.id").String(), id)
}

// socket is a WebSocket whose caller has been accepted.
type socket struct {
	t    *testing.T
	conn *websocket.Conn
}

func open(t *testing.T, c *rig.Client) socket {
	t.Helper()
	s := socket{t, c.Dial()}
	if _, err := s.await("connection_ack"); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s socket) await(kind string) (rig.JSON, error) {
	for {
		_, text, err := s.conn.Read(s.t.Context())
		if err != nil {
			return rig.JSON{}, err
		}
		if message := rig.Parse(s.t, text); message.Get("type").String() == kind {
			return message.Get("payload"), nil
		}
	}
}

func (s socket) send(id, query string, variables vars) {
	s.t.Helper()
	if err := wsjson.Write(s.t.Context(), s.conn, vars{"type": "subscribe", "id": id, "payload": vars{"query": query, "variables": variables}}); err != nil {
		s.t.Fatal(err)
	}
}

// ask returns an operation's first result.
func (s socket) ask(id, query string, variables vars) rig.JSON {
	s.t.Helper()
	s.send(id, query, variables)
	result, err := s.await("next")
	if err != nil {
		s.t.Fatal(err)
	}
	return result
}
