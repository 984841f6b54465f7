package debit

import (
	"context"
	"crypto/subtle"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// NotificationPath is where Micropayment calls us. The secret follows it.
const NotificationPath = "/notifications/micropayment/"

// Notifications returns the handler for Micropayment's calls. They are unsigned
// and can come early, twice or never, so each is only a hint: it is stored and
// answered, and the watcher then asks Micropayment.
func (s *Service) Notifications(logger *slog.Logger, secret string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.client == nil || secret == "" || subtle.ConstantTimeCompare([]byte(r.URL.Path), []byte(NotificationPath+secret)) != 1 {
			http.NotFound(w, r)
			return
		}
		notification, err := micropayment.ParseNotification(r)
		if err != nil || len(notification.SessionID) > maxKeyLength || strings.ContainsRune(notification.SessionID, 0) {
			micropayment.Reject(w, http.StatusBadRequest)
			return
		}
		if notification.Mode == s.client.Mode() {
			// The vendor sends it once, so it is stored even if they hang up.
			if err := s.recordNotification(context.WithoutCancel(r.Context()), notification.SessionID); err != nil {
				logger.ErrorContext(r.Context(), "cannot store a debit notification", "error", err)
				micropayment.Reject(w, http.StatusServiceUnavailable)
				return
			}
		}
		micropayment.Acknowledge(w)
	})
}

// dueFirst is the due time that puts a session ahead of all scheduled checks.
var dueFirst = time.UnixMicro(0).UTC()

// markDue makes sessions due for a check, and discards the results of running checks. A
// pending session is checked once its creation is confirmed.
func markDue(tx *event.Tx, which db.Cond) error {
	which = db.And(which, db.Where("status <> ? AND vendor_key IS NOT NULL", Pending))
	due, err := tx.ExecCount(`UPDATE debit_sessions SET check_at = ?, revision = revision + 1 WHERE `+which.SQL(), append([]any{dueFirst}, which.Args()...)...)
	if due == 0 {
		return err
	}
	return tx.Trigger(checkWatcher)
}
