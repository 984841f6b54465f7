package graph

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

// Why the gateway ends a stream. In each case the client should connect again.
var (
	errGoingAway    = errors.New("resume on a new connection")
	errTokenExpired = errors.New("the token has expired")
)

type disconnectKey struct{}

// Disconnect drops the connection of a subscription that cannot go on without a
// gap. Merely ending the subscription would tell its client that it is complete.
func Disconnect(ctx context.Context) {
	if disconnect, ok := ctx.Value(disconnectKey{}).(context.CancelCauseFunc); ok {
		disconnect(errGoingAway)
	}
}

// streamContext ends with the caller's token, at shutdown, and on Disconnect.
func (s *Server) streamContext(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	expiry := time.AfterFunc(time.Until(auth.CallerOf(ctx).Expires), func() { cancel(errTokenExpired) })
	unwatch := context.AfterFunc(s.streams, func() { cancel(errGoingAway) })
	return context.WithValue(ctx, disconnectKey{}, cancel), func() {
		expiry.Stop()
		unwatch()
		cancel(nil)
	}
}

// wholeResponses drops a response whose fields were cut short by the end of its
// stream. The client would take its cursor, and never see that event whole.
func wholeResponses(ctx context.Context, next graphql.ResponseHandler) *graphql.Response {
	response := next(ctx)
	if ctx.Err() != nil && response != nil && response.Data != nil {
		return nil
	}
	return response
}

// every calls do at an interval until stop is called, which waits for a call under
// way. It holds no goroutine in between, which counts with many thousands of subscribers.
func every(interval time.Duration, do func()) (stop func()) {
	var mu sync.Mutex
	var timer *time.Timer
	mu.Lock()
	defer mu.Unlock()
	timer = time.AfterFunc(interval, func() {
		mu.Lock()
		defer mu.Unlock()
		if timer != nil {
			do()
			timer.Reset(interval)
		}
	})
	return func() {
		mu.Lock()
		defer mu.Unlock()
		timer.Stop()
		timer = nil
	}
}

// stream is an HTTP response that is sent piece by piece.
type stream struct {
	mu       sync.Mutex
	w        http.ResponseWriter
	patience time.Duration
	stop     func()
}

func newStream(w http.ResponseWriter, patience time.Duration, stop func()) *stream {
	w.Header().Set("X-Accel-Buffering", "no")
	return &stream{w: w, patience: patience, stop: stop}
}

// send stops the stream if its peer does not take the message in time.
func (s *stream) send(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	control := http.NewResponseController(s.w)
	err := control.SetWriteDeadline(time.Now().Add(s.patience))
	if err == nil {
		_, err = fmt.Fprintf(s.w, format, args...)
	}
	if err != nil || control.Flush() != nil {
		s.stop()
	}
}
