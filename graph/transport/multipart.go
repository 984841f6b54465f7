package transport

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// parts is a multipart response. Its spelling is that of Apollo's servers, since
// Apollo iOS compares the headers letter by letter.
type parts struct {
	*stream
	boundary string
}

func startParts(s *stream, boundary, spec string) parts {
	s.w.Header().Set("Content-Type", mediaMultipart+`;boundary="`+boundary+`";`+spec)
	s.send("\r\n--%s", boundary)
	return parts{s, boundary}
}

// write ends a part with the next boundary, since clients process a part only when they see that.
func (p parts) write(body []byte, last bool) {
	end := ""
	if last {
		end = "--" // Apollo iOS 2 would read a line break after it as a malformed part.
	}
	// Apollo iOS would see a boundary within a line too. Only a JSON string can hold two dashes.
	body = bytes.ReplaceAll(body, []byte("--"), []byte(`-\u002d`))
	p.send("\r\ncontent-type: application/json\r\n\r\n%s\r\n--%s%s", body, p.boundary, end)
}

// deferredPart is one message of a response with @defer, in the format of deferSpec.
type deferredPart struct {
	Data        json.RawMessage `json:"data,omitempty"`
	Errors      gqlerror.List   `json:"errors,omitempty"`
	Extensions  map[string]any  `json:"extensions,omitempty"`
	Incremental json.RawMessage `json:"incremental,omitempty"`
	HasNext     bool            `json:"hasNext"`
}

// serveDeferredParts answers a query with @defer in parts, or in one piece if nothing was deferred.
func (s *Server) serveDeferredParts(ctx context.Context, w http.ResponseWriter, op *Operation) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	next := op.Start(ctx)
	response := next()
	if !hasNext(response) {
		if response != nil {
			response.HasNext = nil
		}
		s.writeResponse(w, http.StatusOK, response)
		return
	}
	out := startParts(newStream(w, s.options.WriteTimeout, stop), "-", "deferSpec="+deferSpec)
	out.write(marshal(deferredPart{Data: response.Data, Errors: response.Errors, Extensions: response.Extensions, HasNext: true}), false)
	for hasNext(response) {
		if response = next(); response == nil {
			return // The client has hung up.
		}
		part := deferredPart{Incremental: json.RawMessage("[]"), Errors: response.Errors, HasNext: hasNext(response)}
		if hasData(response) {
			part.Incremental = response.Data
		}
		if !part.HasNext {
			part.Extensions = response.Extensions
		}
		out.write(marshal(part), !part.HasNext)
	}
}

func hasData(response *graphql.Response) bool {
	return response.Data != nil && string(response.Data) != "null"
}

// hasNext is false after a part that was withheld, since later ones may build on it.
func hasNext(response *graphql.Response) bool {
	return response != nil && hasData(response) && value.OrZero(response.HasNext)
}

// subscriptionPart is one message in the format of subscriptionSpec. Errors is
// set where the stream ends before its subscription does.
type subscriptionPart struct {
	Payload json.RawMessage `json:"payload"`
	Errors  gqlerror.List   `json:"errors,omitempty"`
}

// serveSubscriptionParts speaks Apollo's protocol for subscriptions over multipart HTTP.
func (s *Server) serveSubscriptionParts(ctx context.Context, w http.ResponseWriter, op *Operation) {
	ctx, stop := s.streamContext(ctx)
	defer stop()

	// The subscription is in place before the client sees the headers.
	next := op.Start(ctx)
	out := startParts(newStream(w, 2*s.options.KeepAlive, stop), "graphql", "subscriptionSpec="+subscriptionSpec)
	heartbeat := []byte("{}")
	out.write(heartbeat, false)
	stopHeartbeats := every(s.options.KeepAlive, func() { out.write(heartbeat, false) })
	for response := next(); deliverable(ctx, response); response = next() {
		out.write(marshal(subscriptionPart{Payload: encode(response)}), false)
	}
	stopHeartbeats()
	if ctx.Err() == nil {
		out.write(heartbeat, true)
		return
	}
	// Without an error the client would treat the subscription as complete, and not resume.
	cause, code := errGoingAway, codeReconnect
	if errors.Is(context.Cause(ctx), errTokenExpired) {
		cause, code = errTokenExpired, value.CodeUnauthenticated
	}
	out.write(marshal(subscriptionPart{Errors: gqlerror.List{{Message: cause.Error(), Extensions: map[string]any{"code": code}}}}), true)
}

// codeReconnect tells a subscriber to resume on a new connection.
const codeReconnect value.ErrorCode = "RECONNECT"
