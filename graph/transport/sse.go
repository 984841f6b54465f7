package transport

import (
	"context"
	"net/http"
)

// serveEvents speaks the distinct-connections mode of GraphQL over SSE. A stream
// that ends without `complete` tells the client to connect again.
func (s *Server) serveEvents(ctx context.Context, w http.ResponseWriter, start func(context.Context) Responses) {
	ctx, stop := s.streamContext(ctx)
	defer stop()

	// The subscription is in place before the client sees the headers.
	next := start(ctx)
	w.Header().Set("Content-Type", mediaEventStream+"; charset=utf-8")
	stream := newStream(w, 2*s.options.KeepAlive, stop)
	ping := func() { stream.send(":\n\n") }
	ping()
	defer every(s.options.KeepAlive, ping)()

	for response := next(); deliverable(ctx, response); response = next() {
		stream.send("event: next\ndata: %s\n\n", encode(response))
	}
	if ctx.Err() == nil {
		stream.send("event: complete\ndata:\n\n")
	}
}
