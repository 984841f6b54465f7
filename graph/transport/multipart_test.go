package transport

import (
	"context"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

type streamRecorder struct{ *httptest.ResponseRecorder }

func (streamRecorder) SetWriteDeadline(time.Time) error { return nil }

// Apollo iOS compares these bytes exactly, and allows nothing after the last boundary.
// The error of a resolver that the shutdown interrupts must not reach the client.
func TestASubscriptionThatStartsDuringShutdownIsToldToReconnect(t *testing.T) {
	s, w := NewServer(Options{KeepAlive: time.Hour}), httptest.NewRecorder()
	s.CloseStreams()
	ctx := auth.WithCaller(t.Context(), auth.Caller{Expires: time.Now().Add(time.Hour)})
	s.serveSubscriptionParts(ctx, streamRecorder{w}, &Operation{Start: func(ctx context.Context) Responses {
		<-ctx.Done()
		return Only(graphql.ErrorResponse(ctx, "interrupted"))
	}})

	const part = "\r\n--graphql\r\ncontent-type: application/json\r\n\r\n"
	want := part + "{}" + part + `{"payload":null,"errors":[{"message":"resume on a new connection","extensions":{"code":"RECONNECT"}}]}` + "\r\n--graphql--"
	if got := w.Body.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := w.Header().Get("Content-Type"); got != `multipart/mixed;boundary="graphql";subscriptionSpec=1.0` {
		t.Errorf("got the type %s", got)
	}
}
