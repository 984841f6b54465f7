package debit

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// newSession is the stored input of a creation. It has no customer id, since the customer may not exist until it is sent.
type newSession struct {
	Session micropayment.NewSession `json:"session"`
}

type creation struct {
	Customer string                      `json:"customer"`
	Answer   micropayment.CreatedSession `json:"answer,omitzero"`
}

type createWrite = operation.Write[newSession, creation]

func (s *Service) createKind() *operation.Kind[newSession, creation] {
	return &operation.Kind[newSession, creation]{
		Name:    CreateWrite,
		Vendor:  value.Micropayment,
		Prepare: maskedPrepare(s.prepareCreation),
		Send: maskedSend(func(ctx context.Context, w *createWrite) (verdict operation.Verdict, err error) {
			w.Out.Answer, err = s.createAtVendor(ctx, w.Out.Customer, w.In.Session)
			return operation.Done, err
		}),
		LookUp: s.lookUpCreation,
		// A repeat is refused for its id or overwrites the first one, and neither collects anything.
		Repeatable: true,
		Apply: func(tx *event.Tx, w *createWrite) error {
			return storeCreation(tx, w.Op.SubjectID, w.In.Session, w.Out.Answer)
		},
		Abandon: func(tx *event.Tx, w *createWrite) error {
			session, err := Find(tx, w.Op.SubjectID)
			if session == nil || session.Status != Pending {
				return err
			}
			session.setStatus(Failed)
			return save(tx, session)
		},
	}
}

func (s *Service) prepareCreation(ctx context.Context, w *createWrite) error {
	session, err := s.storedSession(ctx, w.Op.SubjectID)
	if err != nil {
		return err
	}
	if session.Status != Pending {
		return value.Refuse(value.Conflict, "", msgWrongStatus, string(session.Status))
	}
	w.Out.Customer, err = s.setAccountOf(ctx, session, accountField)
	return err
}

// lookUpCreation looks for the session under our id, and then under the ids of sessions that it may have overwritten.
func (s *Service) lookUpCreation(ctx context.Context, w *createWrite) (operation.Verdict, error) {
	remote, err := s.client.GetSession(ctx, w.In.Session.ID)
	if errors.Is(err, connectors.ErrNotFound) {
		remote, err = s.findMarked(ctx, w.Op.PersonID, w.In.Session.FreeParams[markKey])
	}
	if errors.Is(err, connectors.ErrNotFound) {
		return operation.NotFound, nil
	}
	if err != nil {
		return operation.Undecided, err
	}
	w.Out.Answer = micropayment.CreatedSession{
		ID: remote.ID, Status: remote.Status, Expires: remote.Expires, Amount: &remote.Amount,
		Currency: remote.Currency, Title: remote.Title, PayText: remote.PayText, Notice: remote.Notice,
	}
	return operation.Done, nil
}

func (s *Service) findMarked(ctx context.Context, payer value.ID, mark string) (none micropayment.Session, err error) {
	r := s.db.Read(ctx)
	customer, err := person.KeyAt(r, payer, value.Micropayment)
	if customer == "" {
		return none, cmp.Or(err, connectors.ErrNotFound)
	}
	approved, err := db.Values[string](r, `SELECT reference FROM debit_sessions WHERE person_id = ? AND status IN (?, ?, ?, ?)`,
		payer, Approved, Charged, Reversed, Repaid)
	if err != nil {
		return none, err
	}
	keys, err := s.listSessions(ctx, customer)
	if err != nil {
		return none, err
	}
	for _, key := range slices.Backward(keys) {
		if slices.Contains(approved, key) {
			continue
		}
		if remote, err := s.client.GetSession(ctx, key); err != nil || remote.FreeParams[markKey] == mark {
			return remote, err
		}
	}
	return none, connectors.ErrNotFound
}

// storeCreation stores a created session. The answer is empty if staff settled the write by hand.
func storeCreation(tx *event.Tx, id value.ID, sent micropayment.NewSession, answer micropayment.CreatedSession) error {
	session, err := Find(tx, id)
	if session == nil {
		return err
	}
	key := cmp.Or(answer.ID, sent.ID)
	if err := replaceOlder(tx, session, key, answer.Status == micropayment.StatusReinit); err != nil {
		return err
	}
	session.Reference, session.key, session.mark, session.AsOf = key, key, sent.FreeParams[markKey], &tx.Now
	session.Absorb(micropayment.Session{
		Status: cmp.Or(answer.Status, micropayment.StatusInit), Expires: answer.Expires,
		Amount: *cmp.Or(answer.Amount, &session.Amount.Cents), Currency: answer.Currency,
		Title: answer.Title, PayText: answer.PayText, Notice: answer.Notice, FreeParams: sent.FreeParams,
	}, nil, tx.Now)
	if err := save(tx, session); err != nil {
		return err
	}
	return markDue(tx, db.Eq("id", session.ID))
}

// replaceOlder updates a payer's older sessions after a creation. Micropayment overwrites an
// unconfirmed session and may reuse its id. If it reports no overwrite, an older session that is
// unconfirmed here must have changed there, and the watcher checks it.
func replaceOlder(tx *event.Tx, newer *Session, key string, overwrote bool) error {
	older, err := sessions.All(tx, db.And(
		db.Eq("person_id", newer.PersonID), db.Where("id <> ?", newer.ID),
		db.Where("status = ? OR (vendor_key = ? AND status IN (?, ?, ?))", AwaitingApproval, key, Replaced, Expired, Failed),
	), db.Asc("created_at"))
	for _, session := range older {
		store := saveWithoutEvent
		if session.key == key {
			session.key, session.checkAt = "", nil
		}
		if session.Status == AwaitingApproval && (overwrote || session.key == "") {
			if session.markMissing(tx.Now); session.Status != AwaitingApproval {
				store = save
			}
		}
		if err := errors.Join(store(tx, session), markDue(tx, db.Eq("id", session.ID))); err != nil {
			return err
		}
	}
	return err
}
