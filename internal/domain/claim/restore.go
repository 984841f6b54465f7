package claim

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// UnlinkedTask is the task of a claim that mediaFinanz has and the database should have.
var UnlinkedTask = task.NewKind("UNLINKED_CLAIM", task.Done)

var msgMayBeLost = value.NewMessage("claim.task.mayBeLost",
	"mediaFinanz has reported on the claim {0}, which the gateway lacks. It began at a time that a restore of the database may have lost. Look up its debtor and call linkClaim, or say DONE if it was handed over by other means.",
	"mediaFinanz hat die Akte {0} gemeldet, die dem Gateway fehlt. Sie begann zu einer Zeit, die bei einer Wiederherstellung der Datenbank verloren gegangen sein kann. Bitte den Schuldner nachsehen und linkClaim aufrufen, oder DONE, wenn sie auf anderem Weg übergeben wurde.")

// Gap is a period whose changes the database may have lost.
type Gap struct {
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
}

func (g Gap) contains(at time.Time) bool {
	return at.After(g.From.Add(-clockSkew)) && at.Before(g.Until.Add(clockSkew))
}

func causeOfFile(fileNumber string) string { return "file " + fileNumber }

// ReportLost opens a task for each unlinked claim that began in one of the gaps, which are oldest first. mediaFinanz
// cannot list claims, so one whose number cannot be derived is noticed only when a feed names it.
func (s *Service) ReportLost(ctx context.Context, lease *event.Lease, gaps []Gap) (failure error) {
	if len(gaps) == 0 || s.client == nil {
		return nil
	}
	// A claim of our own is unlinked while the feed is ahead of newClaim's answer.
	files, err := db.Values[string](s.db.Read(ctx), `SELECT file_number FROM unlinked_claims u WHERE first_seen_at > ? AND NOT age_checked
		AND NOT EXISTS (SELECT 1 FROM claims WHERE invoice_number = u.invoice_number AND file_number IS NULL AND phase <> ?)
		ORDER BY first_seen_at LIMIT ?`, gaps[0].From, Rejected, refreshBatch)
	for _, file := range files {
		failure = cmp.Or(failure, s.reportIfLost(ctx, lease, file, gaps))
	}
	return cmp.Or(err, failure)
}

func (s *Service) reportIfLost(ctx context.Context, lease *event.Lease, fileNumber string, gaps []Gap) error {
	history, err := s.client.GetClaimHistory(ctx, mediafinanz.ByFileNumber(fileNumber))
	if err != nil && !errors.Is(err, connectors.ErrNotFound) {
		return err
	}
	var began time.Time
	for _, entry := range history {
		if !entry.Time.IsZero() && (began.IsZero() || entry.Time.Before(began)) {
			began = entry.Time
		}
	}
	return lease.Update(ctx, func(tx *event.Tx) error {
		updated, err := tx.ExecCount(`UPDATE unlinked_claims SET age_checked = TRUE WHERE file_number = ?`, fileNumber)
		if updated == 0 || !slices.ContainsFunc(gaps, func(g Gap) bool { return g.contains(began) }) {
			return err
		}
		return task.Open(tx, task.Task{Kind: UnlinkedTask, Cause: causeOfFile(fileNumber), Reasons: task.Because(msgMayBeLost, fileNumber)})
	})
}
