//go:build unix

package chaos_test

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/test/rig"
)

// subscriber follows all events from the log's beginning. It resumes at any
// replica when its own is killed, and also hangs up now and then.
type subscriber struct {
	client
	log  *event.Log
	stop func()

	seenMu sync.Mutex
	seen   []string // cursors
}

func (r *run) subscribe() *subscriber {
	database, err := db.Open(r.t.Context(), r.database, time.Now)
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = database.Close() })
	s := &subscriber{client: client{r, dice(streamSubscriber)}}
	if s.log, err = event.Open(r.t.Context(), database, slog.New(slog.DiscardHandler)); err != nil {
		r.t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(r.t.Context())
	var following sync.WaitGroup
	following.Go(func() {
		retry := time.NewTicker(50 * time.Millisecond)
		defer retry.Stop()
		for cursor := s.log.CursorAt(0); ctx.Err() == nil; <-retry.C {
			cursor = s.follow(ctx, cursor)
		}
	})
	s.stop = func() {
		cancel()
		following.Wait()
	}
	r.t.Cleanup(s.stop)
	return s
}

// follow reads from one connection, and returns the cursor to go on from.
func (s *subscriber) follow(ctx context.Context, cursor string) string {
	stream, err := s.anyReplica().TrySubscribe(ctx, `subscription($after: String) { events(after: $after) { cursor } }`, rig.Vars{"after": cursor})
	if err != nil {
		return cursor
	}
	defer stream.Close()
	s.count("subscriptions resumed")
	for range 1 + s.chance.IntN(300) {
		response, err := stream.Receive()
		next := response.Get("data.events.cursor")
		if err != nil || next.IsNull() {
			break
		}
		cursor = next.String()
		s.count("events received")
		s.seenMu.Lock()
		s.seen = append(s.seen, cursor)
		s.seenMu.Unlock()
	}
	return cursor
}

// judge compares what arrived with the database's log, and that log with how the writes ended.
func (s *subscriber) judge() {
	var logged []string
	lastStatus := map[string]string{}
	err := s.log.DB().Read(s.t.Context()).Each(`SELECT position, subject_id, COALESCE(status, '') FROM events ORDER BY position`, nil, func(scan db.Scan) error {
		var position int64
		var subject, status string
		err := scan(&position, &subject, &status)
		logged, lastStatus[subject] = append(logged, s.log.CursorAt(position)), status
		return err
	})
	if err != nil {
		s.t.Fatal(err)
	}
	drain(func() []string {
		s.seenMu.Lock()
		defer s.seenMu.Unlock()
		if slices.Contains(s.seen, logged[len(logged)-1]) {
			return nil
		}
		return logged[min(len(s.seen), len(logged)):]
	})
	s.stop()
	for i, cursor := range logged {
		if i >= len(s.seen) || s.seen[i] != cursor {
			s.found(eventsAmiss, "the %d events that arrived part from the %d in the log at number %d", len(s.seen), len(logged), i+1)
			break
		}
	}
	for _, w := range s.sent {
		if last := lastStatus[w.operationID()]; w.accepted() && last != w.status {
			s.found(eventsAmiss, "%s is %s, and its last event says %q", w, w.status, last)
		}
	}
}
