package transport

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

// Disconnect ends the stream that ctx belongs to, in a way that makes its client resume.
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

// deliverable reports whether a stream has a response to send. Once the stream is
// ending, an error would only report that, and would keep some clients from reconnecting.
func deliverable(ctx context.Context, response *graphql.Response) bool {
	return response != nil && (ctx.Err() == nil || hasData(response))
}

// every calls do at an interval until stop is called, which waits for a call under
// way. It holds no goroutine in between, which matters with many thousands of subscribers.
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
	mu      sync.Mutex
	w       http.ResponseWriter
	timeout time.Duration
	stop    func()
}

func newStream(w http.ResponseWriter, timeout time.Duration, stop func()) *stream {
	w.Header().Set("X-Accel-Buffering", "no")
	return &stream{w: w, timeout: timeout, stop: stop}
}

// send stops the stream if its peer does not take the message in time.
func (s *stream) send(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	control := http.NewResponseController(s.w)
	err := control.SetWriteDeadline(time.Now().Add(s.timeout))
	if err == nil {
		_, err = fmt.Fprintf(s.w, format, args...)
	}
	if err != nil || control.Flush() != nil {
		s.stop()
	}
}
