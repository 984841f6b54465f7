package event

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// readAhead bounds the events that a subscription holds in memory.
const readAhead = 100

// Filter narrows a subscription. The zero value is all that the caller may see.
type Filter struct {
	PersonID  value.ID
	SubjectID value.ID
	Kinds     []Kind
}

// Subscription reads the log in order, with no gap and no repeat.
type Subscription struct {
	log      *Log
	where    db.Cond
	position int64
	ahead    []*Event
	changed  <-chan struct{}

	// Close ends the subscription.
	Close func()
}

// Subscribe starts after a cursor, or for "" at the log's present end.
func (l *Log) Subscribe(ctx context.Context, caller auth.Caller, filter Filter, after string) (*Subscription, error) {
	position, err := l.resumeAt(ctx, after)
	if err != nil {
		return nil, err
	}
	s := &Subscription{log: l, position: position, where: db.And(
		caller.OwnedOrStaffOnly(),
		db.Maybe("person_id = ?", value.OrNil(filter.PersonID)),
		db.Maybe("subject_id = ?", value.OrNil(filter.SubjectID)),
		db.MaybeIn("kind", filter.Kinds),
	)}
	topic := cmp.Or(filter.SubjectID, filter.PersonID, everything)
	if topic == everything && !caller.IsStaff() {
		topic = cmp.Or(caller.PersonID, "nobody")
	}
	s.changed, s.Close = l.Listen(topic)
	return s, nil
}

// Next waits for the next event.
func (s *Subscription) Next(ctx context.Context) (*Event, error) {
	for len(s.ahead) == 0 {
		// Reading no further than the tail keeps the cache ahead of the subscriber.
		if seen := s.log.seen.Load(); s.position < seen {
			if err := s.read(s.log.db.Read(ctx), seen); err != nil {
				return nil, err
			}
		}
		if len(s.ahead) > 0 {
			break
		}
		select {
		case <-s.changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	next := s.ahead[0]
	s.ahead = s.ahead[1:]
	return next, nil
}

func (s *Subscription) read(r db.Reader, upTo int64) error {
	found, err := events.First(r, readAhead, db.And(between(s.position, upTo), s.where), db.Asc("position"))
	if err != nil {
		return err
	}
	h, err := readHead(r)
	if err != nil {
		return err
	}
	if s.position < h.eventsPruned {
		return ErrCursorExpired
	}
	s.log.setLog(found)
	if s.ahead, s.position = found, upTo; len(found) == readAhead {
		s.position = found[readAhead-1].Position
	}
	return nil
}
