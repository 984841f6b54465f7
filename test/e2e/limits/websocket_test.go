//go:build unix

package limits_test

import (
	"errors"
	"net/http"
	"testing"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/stadttor/stadttor/test/rig"
)

func dial(t *testing.T, r *rig.Rig, subprotocol, origin string) (*websocket.Conn, error) {
	options := &websocket.DialOptions{Subprotocols: []string{subprotocol}, HTTPHeader: http.Header{"Origin": {origin}}}
	conn, _, err := websocket.Dial(t.Context(), r.URL+"/graphql", options) //nolint:bodyclose // The library closes it.
	if err == nil {
		t.Cleanup(func() { _ = conn.CloseNow() })
	}
	return conn, err
}

func TestTheOlderSubprotocolIsToldWhatToChange(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	conn, err := dial(t, r, "graphql-ws", r.URL)
	rig.Must(t, err)
	_, _, err = conn.Read(t.Context())
	closed, _ := errors.AsType[websocket.CloseError](err)
	rig.Equal(t, closed.Code, 4406)
	rig.Contains(t, closed.Reason, "graphql-transport-ws", ".wsProtocol(GraphQLWsProtocol.Factory())")
}

func TestAPingMayComeBeforeConnectionInit(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	conn, err := dial(t, r, "graphql-transport-ws", r.URL)
	rig.Must(t, err)
	init := vars{"type": "connection_init", "payload": vars{"Authorization": r.Agent().Header.Get("Authorization")}}
	for _, message := range []vars{{"type": "pong"}, {"type": "ping"}, init} {
		rig.Must(t, wsjson.Write(t.Context(), conn, message))
	}
	for _, want := range []string{"pong", "connection_ack"} {
		var got struct{ Type string }
		rig.Must(t, wsjson.Read(t.Context(), conn, &got))
		rig.Equal(t, got.Type, want)
	}
}

func TestThePublicURLIsTheGatewaysOwnOriginWhateverTheHost(t *testing.T) {
	t.Parallel()
	r := start(t, map[string]string{"PUBLIC_URL": "https://API.example.org:443/gateway/"})
	for origin, want := range map[string]bool{"https://api.example.org": true, "http://api.example.org": false, "https://example.org": false} {
		_, err := dial(t, r, "graphql-transport-ws", origin)
		rig.Equal(t, err == nil, want)
	}
}
