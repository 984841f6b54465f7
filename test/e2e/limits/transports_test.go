//go:build unix

// Package limits_test tests what the gateway refuses, and what it must not, on every transport.
package limits_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

type vars = rig.Vars

type request struct {
	Query      string `json:"query,omitempty"`
	Variables  vars   `json:"variables,omitempty"`
	Extensions vars   `json:"extensions,omitempty"`
}

func query(text string) request { return request{Query: text} }

// caller is a client of one gateway.
type caller struct {
	*rig.Client
	url string
}

func at(g *rig.Gateway, client *rig.Client) caller { return caller{client, g.URL + "/graphql"} }

// transports each send a request and return its first response.
var transports = map[string]func(caller, testing.TB, request) rig.Response{
	"POST": caller.post, "GET": caller.get, "SSE": caller.events, "multipart": caller.parts, "WebSocket": caller.socket,
}

func (c caller) post(t testing.TB, r request) rig.Response {
	return c.send(t, http.MethodPost, "", encode(t, r), "application/graphql-response+json")
}

func (c caller) events(t testing.TB, r request) rig.Response {
	return c.send(t, http.MethodPost, "", encode(t, r), "text/event-stream")
}

func (c caller) parts(t testing.TB, r request) rig.Response {
	return c.send(t, http.MethodPost, "", encode(t, r), "multipart/mixed;deferSpec=20220824,application/json")
}

func (c caller) get(t testing.TB, r request) rig.Response {
	parameters := url.Values{"query": {r.Query}, "variables": {string(encode(t, r.Variables))}, "extensions": {string(encode(t, r.Extensions))}}
	return c.send(t, http.MethodGet, "?"+parameters.Encode(), nil, "application/graphql-response+json")
}

func (c caller) send(t testing.TB, method, search string, body []byte, accept string) rig.Response {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), servers.Patience)
	defer cancel()
	r, err := http.NewRequestWithContext(ctx, method, c.url+search, bytes.NewReader(body))
	rig.Must(t, err)
	r.Header = c.Header.Clone()
	r.Header.Set("Content-Type", "application/json")
	r.Header.Set("Accept", accept)
	answer, err := http.DefaultClient.Do(r)
	rig.Must(t, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	rig.Must(t, err)
	if strings.HasPrefix(answer.Header.Get("Content-Type"), "text/event-stream") {
		_, text, _ = bytes.Cut(text, []byte("data: "))
		text, _, _ = bytes.Cut(text, []byte("\n"))
	}
	if len(text) == 0 {
		text = []byte("null")
	}
	return rig.Response{JSON: rig.Parse(t, text), Status: answer.StatusCode, Header: answer.Header}
}

func (c caller) socket(t testing.TB, r request) rig.Response {
	t.Helper()
	conn := c.In(t).Dial()
	defer func() { _ = conn.CloseNow() }()
	return operate(t, conn, "1", r)
}

// operate starts an operation on a socket. A close comes back as an error, with its code as the status.
func operate(t testing.TB, conn *websocket.Conn, id string, r request) rig.Response {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), servers.Patience)
	defer cancel()
	// If the gateway has closed the socket, the read says why.
	_ = conn.Write(ctx, websocket.MessageText, encode(t, vars{"type": "subscribe", "id": id, "payload": r}))
	for {
		_, text, err := conn.Read(ctx)
		if closed, ok := errors.AsType[websocket.CloseError](err); ok {
			code, message, _ := strings.Cut(closed.Reason, ": ")
			failure := vars{"errors": []vars{{"message": message, "extensions": vars{"code": code}}}}
			return rig.Response{JSON: rig.Parse(t, encode(t, failure)), Status: int(closed.Code)}
		}
		rig.Must(t, err)
		switch m := rig.Parse(t, text); m.Get("type").String() + " " + m.Get("id").String() {
		case "next " + id:
			return rig.Response{JSON: m.Get("payload")}
		case "error " + id:
			return rig.Response{JSON: rig.Parse(t, encode(t, vars{"errors": m.Get("payload")}))}
		}
	}
}

func encode(t testing.TB, v any) []byte {
	t.Helper()
	text, err := json.Marshal(v)
	rig.Must(t, err)
	return text
}

// refused fails unless the response is one error with the code, which names the setting, and no data.
func refused(t testing.TB, response rig.Response, code, setting string) {
	t.Helper()
	rig.Contains(t, response.Get("errors.0.message").String(), "(STADTTOR_"+setting+")")
	rig.Equal(t, response.Codes(), []string{code})
	response.Get("data").Is(`null`)
}

func answered(t testing.TB, response rig.Response) rig.JSON {
	t.Helper()
	if !response.Get("errors").IsNull() || response.Get("data").IsNull() {
		t.Fatalf("no clean answer: %.500s", response.JSON)
	}
	return response.Get("data")
}
