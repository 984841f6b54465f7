package debit

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	checkWatcher = "micropayment.sessions"
	// refreshTimeout is how long a write that has succeeded waits to see its effect.
	refreshTimeout = 2 * time.Second
	// maxRounds limits how often a session that keeps changing is reread.
	maxRounds = 4
)

var (
	checks = queue[Session]{sessions, "id", "check_at", func(s *Session) value.ID { return s.ID }}

	errKeptChanging = errors.New("the session kept changing while it was read")
)

// updateFunc is event.Log.UpdateFor or event.Lease.UpdateFor.
type updateFunc func(context.Context, []value.ID, func(*event.Tx) error) error

func (s *Service) checkDue(ctx context.Context, lease *event.Lease) error {
	return checks.drain(ctx, s.db, func(session *Session) error {
		readAt := s.db.Now()
		err := s.check(ctx, lease.UpdateFor, session, session.checkAt.Equal(dueFirst) || session.failures > 0)
		if err == nil || isInterruption(ctx, err) {
			return err
		}
		if err := lease.UpdateFor(ctx, []value.ID{session.PersonID}, func(tx *event.Tx) error { return s.postpone(tx, session, readAt, err) }); err != nil {
			return err
		}
		return postponedError{fmt.Errorf("check %s: %w", session.ID, err)}
	})
}

// isInterruption reports whether a failure is unrelated to the row: a shutdown, an open breaker or a paused vendor.
func isInterruption(ctx context.Context, err error) bool {
	return ctx.Err() != nil || errors.Is(err, connectors.ErrBreakerOpen) || errors.Is(err, connectors.ErrPaused)
}

// postpone reschedules a session whose check failed, so that it does not block others.
func (s *Service) postpone(tx *event.Tx, before *Session, readAt time.Time, cause error) error {
	session, err := findIfUnchanged(tx, before)
	if session == nil {
		return err
	}
	session.checkAt = new(readAt.Add(s.retryAfter(session.failures)))
	if errors.Is(cause, connectors.ErrNotFound) && session.Status != Approved {
		session.checkAt = nextCheck(session, readAt, s.sweep)
	}
	session.failures++
	return saveWithoutEvent(tx, session)
}

func findIfUnchanged(r db.Reader, before *Session) (*Session, error) {
	return sessions.Find(r, db.Eq("id", before.ID), db.Eq("person_id", before.PersonID), db.Eq("revision", before.revision))
}

// check fetches a session and stores it, unless a write or a notification came in between. The session is then due again.
func (s *Service) check(ctx context.Context, update updateFunc, before *Session, withTransactions bool) error {
	// The answer counts as of the time of the request, however long it takes to arrive.
	readAt := s.db.Now()
	after, err := s.fetch(ctx, *before, withTransactions)
	if err != nil {
		return err
	}
	changed := !reflect.DeepEqual(after, before)
	return update(ctx, []value.ID{before.PersonID}, func(tx *event.Tx) error {
		if stored, err := findIfUnchanged(tx, before); stored == nil {
			return err
		}
		after.AsOf, after.checkAt, after.failures = &readAt, nextCheck(after, readAt, s.sweep), 0
		if changed {
			return save(tx, after)
		}
		return saveWithoutEvent(tx, after)
	})
}

// Refresh fetches and stores the current state of an approved debit, as a decision about
// money needs. It ignores any other id.
func (s *Service) Refresh(ctx context.Context, id value.ID) error {
	session, err := Find(s.db.Read(ctx), id)
	if session == nil || !session.Status.Presented() && session.Status != Approved {
		return err
	}
	if err := s.Configured(); err != nil {
		return err
	}
	return s.syncSession(ctx, session)
}

// syncSession checks a session until the stored state is no older than this call. One check is not
// enough, since a notification or the watcher can discard its result.
func (s *Service) syncSession(ctx context.Context, session *Session) (err error) {
	since := s.db.Now()
	for range maxRounds {
		if err := s.check(ctx, s.log.UpdateFor, session, true); err != nil {
			return err
		}
		if session, err = s.storedSession(ctx, session.ID); err != nil || !value.OrZero(session.AsOf).Before(since) {
			return err
		}
	}
	return errKeptChanging
}

// trySync is syncSession with a short timeout, so that a mutation can return its effect. If
// it fails, the watcher catches up.
func (s *Service) trySync(ctx context.Context, id value.ID) {
	ctx, cancel := context.WithTimeout(ctx, refreshTimeout)
	defer cancel()
	if session, err := s.storedSession(ctx, id); err == nil {
		_ = s.syncSession(ctx, session)
	}
}

// fetch returns a session as Micropayment has it. It rereads until no new transaction appears, so
// that status, open amount and transactions are consistent. Without withTransactions, it lists
// them only if the status or the open amount has changed.
func (s *Service) fetch(ctx context.Context, session Session, withTransactions bool) (*Session, error) {
	now := s.db.Now()
	if session.key == "" {
		session.markMissing(now)
		return &session, nil
	}
	for range maxRounds {
		remote, err := s.client.GetSession(ctx, session.key)
		unconfirmed := session.Status == AwaitingApproval || session.Status.Void()
		if unconfirmed && errors.Is(err, connectors.ErrNotFound) || session.overwrittenBy(remote) {
			session.markMissing(now)
			return &session, nil
		}
		if err != nil {
			return nil, err
		}
		status := statusOf(remote.Status)
		withTransactions = withTransactions || status != session.Status || remote.OpenAmount == nil || *remote.OpenAmount != value.OrZero(session.openCents)
		var added []micropayment.Transaction
		if withTransactions && (status.Presented() || status == Unknown) {
			if added, err = s.newTransactions(ctx, &session); err != nil {
				return nil, err
			}
		}
		if session.Absorb(remote, added, now); len(added) == 0 {
			return &session, nil
		}
	}
	return nil, errKeptChanging
}

// markMissing updates an unconfirmed session that Micropayment no longer has. One that the
// gateway created still awaits approval, and approving it reopens it.
func (s *Session) markMissing(now time.Time) {
	switch {
	case s.Status.Void():
	case s.ApproveBy != nil && !now.Before(*s.ApproveBy):
		s.setStatus(Expired)
	case s.Mandate != nil:
		s.key, s.checkAt = "", s.ApproveBy
	default:
		s.setStatus(Replaced)
	}
}

func (s *Service) newTransactions(ctx context.Context, session *Session) (added []micropayment.Transaction, err error) {
	keys, err := s.client.ListTransactions(ctx, session.key)
	for _, key := range keys {
		if session.hasTransaction(key) {
			continue
		}
		t, err := s.client.GetTransaction(ctx, key)
		if err != nil {
			return nil, err
		}
		added = append(added, t)
	}
	return added, err
}
