package debit

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	unknownWatcher = "micropayment.unknownSessions"
	// maxKeyLength is far above what Micropayment takes as an id.
	maxKeyLength = 200
)

// UnknownDebit is the task of a notification about a session that the gateway lacks.
// Its cause is the session's id at Micropayment, and what had been booked on it.
var UnknownDebit = task.NewKind("UNKNOWN_DEBIT", task.Done)

var (
	msgUnknown = value.NewMessage("debit.unknown",
		"Micropayment has reported on the debit {0}, which the gateway does not know: {1}, {2}, customer {3}. Bring it in with syncDebitCustomer, or with linkVendorKey where that customer is no person's.",
		"Micropayment hat die Lastschrift {0} gemeldet, die das Gateway nicht kennt: {1}, {2}, Kunde {3}. Bitte mit syncDebitCustomer übernehmen, oder mit linkVendorKey, wenn der Kunde zu keiner Person gehört.")
	msgUnknownToAll = value.NewMessage("debit.unknownToAll",
		"A notification has named the debit {0}, which neither the gateway nor Micropayment knows. Check the project's notification address, and change its secret if a stranger may have it.",
		"Eine Benachrichtigung nannte die Lastschrift {0}, die weder das Gateway noch Micropayment kennt. Bitte die Benachrichtigungsadresse des Projekts prüfen und ihr Geheimnis ändern, falls Fremde es haben könnten.")
)

// unknownSession is a session that a notification named and that is still to be investigated.
type unknownSession struct {
	key      value.ID
	dueAt    time.Time
	failures int
}

var (
	unknownSessions = db.NewTable("debit_notifications", func(u *unknownSession) []db.Column {
		return []db.Column{db.Col("vendor_key", &u.key), db.Col("due_at", &u.dueAt), db.Col("failures", &u.failures)}
	})
	unknowns = queue[unknownSession]{unknownSessions, "vendor_key", "due_at", func(u *unknownSession) value.ID { return u.key }}
)

// recordNotification makes a session due for a check, or queues it for investigation if it is unknown.
func (s *Service) recordNotification(ctx context.Context, key string) error {
	payer, err := db.Value[value.ID](s.db.Read(ctx), `SELECT person_id FROM debit_sessions WHERE vendor_key = ?`, key)
	if err != nil {
		return err
	}
	if payer != "" {
		return s.log.UpdateFor(ctx, []value.ID{payer}, func(tx *event.Tx) error { return markDue(tx, db.Eq("vendor_key", key)) })
	}
	return s.log.UpdateFor(ctx, []value.ID{lockOf(key)}, func(tx *event.Tx) error {
		return errors.Join(unknownSessions.Put(tx.Tx, &unknownSession{key: value.ID(key), dueAt: tx.Now}), tx.Trigger(unknownWatcher))
	})
}

func lockOf(key string) value.ID { return value.ID("debit " + key) }

func (s *Service) checkUnknown(ctx context.Context, lease *event.Lease) error {
	return unknowns.drain(ctx, s.db, func(u *unknownSession) error {
		report, failure := s.investigate(ctx, string(u.key))
		if failure != nil && isInterruption(ctx, failure) {
			return failure
		}
		payers, err := db.Values[value.ID](s.db.Read(ctx), `SELECT person_id FROM debit_sessions WHERE vendor_key = ?`, u.key)
		if err != nil {
			return err
		}
		err = lease.UpdateFor(ctx, append(payers, lockOf(string(u.key))), func(tx *event.Tx) error {
			if failure != nil {
				return unknownSessions.Update(tx.Tx, &unknownSession{u.key, tx.Now.Add(s.retryAfter(u.failures)), u.failures + 1})
			}
			if err := unknownSessions.Delete(tx.Tx, db.And(db.Eq("vendor_key", u.key), db.Eq("due_at", u.dueAt))); err != nil {
				return err
			}
			if known, err := sessions.Count(tx, db.Eq("vendor_key", u.key)); known > 0 || report == nil || err != nil {
				return errors.Join(err, markDue(tx, db.Eq("vendor_key", u.key)))
			}
			if open, err := openUnknownTasks(tx, string(u.key)); len(open) > 0 {
				report.Cause = open[0]
			} else if err != nil {
				return err
			}
			return task.Open(tx, *report)
		})
		if err != nil || failure == nil {
			return err
		}
		return postponedError{fmt.Errorf("look into a notification: %w", failure)}
	})
}

// investigate returns the task for an unknown session, or nil if it is the gateway's own. That is either one being created
// or reopened, whose notification came before its id was stored, or a lost one, which is recovered.
func (s *Service) investigate(ctx context.Context, key string) (*task.Task, error) {
	remote, err := s.client.GetSession(ctx, key)
	switch {
	case connectors.ClassOf(err) == connectors.Refused && err != nil:
		if strings.HasPrefix(key, keyPrefix) && len(key) == len(keyPrefix+Prefix.New().Unique()) {
			return nil, nil
		}
		return &task.Task{Kind: UnknownDebit, Cause: key + " ", Reasons: task.Because(msgUnknownToAll, key)}, nil
	case err != nil:
		return nil, err
	}
	payer, err := s.payerOf(s.db.Read(ctx), remote.CustomerID)
	if err != nil {
		return nil, err
	}
	if remote.FreeParams[markKey] != "" && payer != "" {
		return nil, s.recoverSession(ctx, person.Link{Vendor: value.Micropayment, Key: remote.CustomerID, PersonID: payer}, key)
	}
	return &task.Task{
		Kind: UnknownDebit, Cause: fmt.Sprint(key, " ", remote.Status, value.OrZero(remote.OpenAmount)), PersonID: payer, SubjectID: payer,
		Reasons: task.Because(msgUnknown, key, money(remote.Amount, remote.Currency).String(), string(statusOf(remote.Status)), remote.CustomerID),
	}, nil
}

// payerOf also finds the person of a customer that the gateway created, if the link is lost.
func (s *Service) payerOf(r db.Reader, customer string) (value.ID, error) {
	payer, err := person.WithKey(r, value.Micropayment, customer)
	unique, local := strings.CutPrefix(customer, keyPrefix)
	if payer != "" || err != nil || !local {
		return payer, err
	}
	return db.Value[value.ID](r, `SELECT person_id FROM bank_accounts WHERE person_id = ?
		AND NOT EXISTS (SELECT 1 FROM vendor_links WHERE person_id = bank_accounts.person_id AND vendor = ?) LIMIT 1`, person.Prefix.ID(unique), value.Micropayment)
}

// openUnknownTasks returns the causes of the open tasks about a session.
func openUnknownTasks(r db.Reader, key string) ([]string, error) {
	return db.Values[string](r, `SELECT cause FROM tasks WHERE kind = ? AND closed_at IS NULL AND SUBSTR(cause, 1, ?) = ?`,
		UnknownDebit, len([]rune(key))+1, key+" ")
}

func closeUnknownTasks(tx *event.Tx, key string) error {
	causes, err := openUnknownTasks(tx, key)
	for _, cause := range causes {
		err = errors.Join(err, task.Close(tx, UnknownDebit, cause))
	}
	return err
}
