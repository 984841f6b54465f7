package report

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// summaryLock guards the summary tables. They are not updated with each entry, because
// all payments of a day would then wait for the same row. Instead each report first
// adds the new entries, and a watcher keeps those few.
const summaryLock value.ID = "report summaries"

// summaryBatch is how many rows share a transaction.
const summaryBatch = 1000

// Watcher returns the work that keeps the summaries close behind the ledger.
func (s *Service) Watcher() event.Watcher {
	return event.Watcher{Name: "report.summaries", Every: time.Minute, Pass: func(ctx context.Context, _ *event.Lease) error { return s.CatchUp(ctx) }}
}

// CatchUp brings the summaries up to date. It writes nothing if they are.
func (s *Service) CatchUp(ctx context.Context) error {
	if err := s.inBatches(ctx, "ledger_entries", "NOT summed", "at", sumEntries); err != nil {
		return err
	}
	return s.inBatches(ctx, "debit_sessions", "copied_revision <> revision", "id", copyTransactions)
}

// inBatches processes a table's pending rows. It skips rows that are locked, and so blocks no write.
func (s *Service) inBatches(ctx context.Context, table, pending, order string, work func(*db.Tx, []value.ID) error) error {
	query := `SELECT id FROM ` + table + ` WHERE ` + pending + ` ORDER BY ` + order + ` LIMIT `
	first, err := db.Value[value.ID](s.db.Read(ctx), query+"1")
	for more := first != ""; more && err == nil; {
		err = s.db.UpdateWith(ctx, db.Locks{IDs: []value.ID{summaryLock}}, func(tx *db.Tx) error {
			ids, err := db.Values[value.ID](tx, query+strconv.Itoa(summaryBatch)+s.db.Locking("FOR NO KEY UPDATE SKIP LOCKED"))
			if more = len(ids) == summaryBatch; len(ids) == 0 {
				return err
			}
			return work(tx, ids)
		})
	}
	return err
}

// entriesToSum selects entries with two more columns: the month of the latest claim that
// the debt had by then, and whether the entry moves money. A correction does if the first
// entry of its source did, or if it assigns a credit.
const entriesToSum = `SELECT e.at, e.kind, COALESCE(e.vendor, ''), e.amount,
	COALESCE((SELECT MAX(c.month) FROM claims c WHERE c.person_id = d.person_id
		AND (c.id = e.subject_id OR c.created_at <= e.at AND d.claims LIKE '%"' || c.id || '"%')), ''),
	(SELECT f.kind IN ('PAYMENT', 'RETURN', 'REFUND') OR f.kind = 'CORRECTION' AND f.amount > 0 FROM ledger_entries f
		WHERE f.debt_id = e.debt_id AND f.source = e.source ORDER BY f.position LIMIT 1)
	FROM ledger_entries e JOIN debts d ON d.id = e.debt_id WHERE `

type dayKey struct {
	day    value.Date
	kind   ledger.EntryKind
	vendor string
}

type daySum struct{ entries, cents int64 }

type recoveryKey struct{ cohort, month string }

func sumEntries(tx *db.Tx, ids []value.ID) error {
	days, recoveries, which := map[dayKey]daySum{}, map[recoveryKey]int64{}, db.In("e.id", ids)
	err := tx.Each(entriesToSum+which.SQL(), which.Args(), func(scan db.Scan) error {
		var (
			key        dayKey
			at         time.Time
			cents      int64
			cohort     string
			movesMoney bool
		)
		err := scan(&at, &key.kind, &key.vendor, &cents, &cohort, &movesMoney)
		key.day = value.Today(at)
		days[key] = daySum{days[key].entries + 1, days[key].cents + cents}
		if cohort != "" && movesMoney {
			recoveries[recoveryKey{cohort, key.day.YearMonth().String()}] -= cents
		}
		return err
	})
	if err != nil {
		return err
	}
	for key, sum := range days {
		err := tx.Exec(`INSERT INTO ledger_days (day, kind, vendor, month, entries, amount) VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (day, kind, vendor)
			DO UPDATE SET entries = ledger_days.entries + excluded.entries, amount = ledger_days.amount + excluded.amount`,
			key.day, key.kind, key.vendor, key.day.YearMonth().String(), sum.entries, sum.cents)
		if err != nil {
			return err
		}
	}
	for key, cents := range recoveries {
		err := tx.Exec(`INSERT INTO claim_recoveries (cohort, month, amount) VALUES (?, ?, ?) ON CONFLICT (cohort, month)
			DO UPDATE SET amount = claim_recoveries.amount + excluded.amount`, key.cohort, key.month, cents)
		if err != nil {
			return err
		}
	}
	return tx.Exec(`UPDATE ledger_entries AS e SET summed = TRUE WHERE `+which.SQL(), which.Args()...)
}

func copyTransactions(tx *db.Tx, ids []value.ID) error {
	sessions, err := debit.ByIDs(tx, ids)
	if err != nil {
		return err
	}
	which := db.In("id", ids)
	withDebt := db.And(which, debit.InLedger)
	inLedger, err := db.Values[value.ID](tx, `SELECT id FROM debit_sessions WHERE `+withDebt.SQL(), withDebt.Args()...)
	if err != nil {
		return err
	}
	var copies []*transactionCopy
	for _, session := range sessions {
		for _, t := range session.Transactions {
			if t.Amount.Currency == value.EUR {
				copies = append(copies, &transactionCopy{*t, session.ID, slices.Contains(inLedger, session.ID)})
			}
		}
	}
	if err := transactionCopies.Delete(tx, db.In("session_id", ids)); err != nil {
		return err
	}
	if err := transactionCopies.InsertAll(tx, copies); err != nil {
		return err
	}
	return tx.Exec(`UPDATE debit_sessions SET copied_revision = revision WHERE `+which.SQL(), which.Args()...)
}

type transactionCopy struct {
	debit.Transaction
	sessionID value.ID
	inLedger  bool
}

var transactionCopies = db.NewTable("debit_transactions", func(t *transactionCopy) []db.Column {
	return []db.Column{
		db.Col("id", &t.ID),
		db.Col("session_id", &t.sessionID),
		db.Col("kind", &t.Kind),
		db.Col("at", &t.At),
		db.Col("amount", &t.Amount),
		db.Col("in_ledger", &t.inLedger),
	}
})
