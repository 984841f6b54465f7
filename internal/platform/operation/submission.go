package operation

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// submission is the recording of one request.
type submission struct {
	e       *Engine
	request Request
	// earlier is the operation that has the request's key, if any. removed says that a removed operation had it.
	earlier *Operation
	removed bool
	// mayClaim lets a single write be claimed in the transaction that records it.
	mayClaim bool

	op    *Operation
	steps []*Operation
	// job is set where op has been claimed.
	job *job
}

// commit runs the recording transaction.
func (s *submission) commit(ctx context.Context, approved *approval, plan planner) error {
	locks := s.e.locksOf(s.request)
	if approved == nil && checkKey(s.request.Key) == nil {
		locks.First = s.queueKeyLookUp
	}
	err := s.e.log.UpdateWith(ctx, locks, func(tx *event.Tx) (err error) {
		s.dropJob()
		tx.ActAs(s.request.Caller.Login(), s.request.Caller.Role)
		if approved == nil {
			return s.accept(tx, plan)
		}
		tx.ActAs(approved.staff.Login(), approved.staff.Role)
		s.op, s.steps, err = s.e.recordApproved(tx, s.request, approved, plan)
		return err
	})
	if err != nil {
		s.dropJob()
	}
	return err
}

func (s *submission) dropJob() {
	if s.job != nil {
		s.job.end()
		s.job = nil
	}
}

// queueKeyLookUp queues the queries for the request's idempotency key. A
// unique index settles a race between persons for one key.
func (s *submission) queueKeyLookUp(tx *db.Tx) {
	operations.QueueFind(tx, &s.earlier, byKey(s.request.Caller, s.request.Key))
	s.removed = false
	tx.Queue(`SELECT 1 FROM used_keys WHERE digest = ?`, []any{keyDigest(s.request.Caller.Login(), s.request.Key)},
		func(db.Scan) error { s.removed = true; return nil })
}

func (s *submission) accept(tx *event.Tx, makePlan planner) error {
	request := s.request
	if err := checkKey(request.Key); err != nil {
		return err
	}
	input, err := json.Marshal(request.Input)
	if err != nil {
		return err
	}
	sum := sha256.Sum256(slices.Concat([]byte(request.Mutation), input))
	hash := hex.EncodeToString(sum[:])
	if s.earlier != nil {
		return s.acceptRepeat(tx, hash)
	} else if s.removed {
		return refuseKey(value.KeyReused, msgKeyOld)
	}

	plan, err := makePlan(tx)
	if err != nil {
		return err
	}
	if plan.retries != nil {
		s.op, err = s.e.insertRetry(tx, request, hash, plan.retries)
		s.steps = []*Operation{s.op}
		return err
	}
	rows, steps, err := s.e.operationsOf(tx, request, plan, Prefix.New())
	if err != nil {
		return err
	}
	s.op, s.steps = rows[0], steps
	s.op.idempotencyKey, s.op.inputHash = request.Key, hash
	return s.store(tx, rows)
}

// acceptRepeat answers a request whose key is known with the earlier operation, or refuses it.
func (s *submission) acceptRepeat(tx *event.Tx, hash string) error {
	reused := refuseKey(value.KeyReused, msgKeyReused)
	if own, other := s.request.Caller.PersonID, s.earlier.PersonID; !s.request.Caller.IsStaff() && own != "" && other != "" && own != other {
		return errors.Join(errKeyOfOtherAccount, reused)
	}
	if s.earlier.inputHash != hash {
		return reused
	}
	// The caller may have lost access to the operation since.
	if visible, err := operations.Find(tx, db.Eq("id", s.earlier.ID), visibleTo(s.request.Caller)); visible == nil {
		return cmp.Or[error](err, reused)
	}
	s.op, s.steps = s.earlier, nil
	return nil
}

// store inserts the operations. It claims a single write at once if its lane
// and a worker are free, which saves a transaction.
func (s *submission) store(tx *event.Tx, rows []*Operation) error {
	laneFree, err := assignSequence(tx, rows)
	if err != nil {
		return err
	}
	op := s.op
	if s.mayClaim && laneFree && op.phase == phaseSend {
		s.job = s.e.queues[*op.Vendor].tryReserve(entryOf(op))
	}
	if s.job == nil {
		return s.e.insertAll(tx, rows)
	}
	op.AttemptCount, op.phase, op.Status = 1, phaseSending, Running
	s.job.setDeadline(tx, op)
	announce(tx, op)
	if err := s.e.insertAll(tx, rows); err != nil {
		return err
	}
	return startAttempt(tx, op)
}
