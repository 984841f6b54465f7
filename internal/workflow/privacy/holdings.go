package privacy

import (
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// holding is a set of rows in one table that concern a person.
type holding struct {
	table string
	rows  rows
	// blank, if set, is the SET clause that makes the rows anonymous. Without it they are deleted.
	blank string
	// kept rows are exported, and left as they are.
	kept bool
	// shared rows hold other persons' data too, so an export has only their ids.
	shared bool
}

const (
	blankCaller = `caller = 'erased'`
	// The input's hash goes too, since a name could be tested against it.
	blankInput = `input = 'null', input_hash = '', output = 'null', errors = 'null', progress = 'null', settlements = 'null'`
)

// holdings lists all that is stored about a person, in the order of erasure: a
// row comes before the rows through which it is found.
var holdings = slices.Concat(filesHoldings, platformHoldings, noticeHoldings, moneyHoldings, creditHoldings, parkingHoldings, supplyHoldings, personHoldings)

var platformHoldings = []holding{
	{table: "audit_entries", rows: requestedBySubject, blank: blankCaller},
	{table: "audit_entries", rows: own, kept: true}, // They hold only ids, and stay.
	{table: "operations", rows: mentioning, blank: blankInput, shared: true},
	{table: "operations", rows: requestedBySubject, blank: blankCaller + `, idempotency_key = NULL`, shared: true},
	{table: "operations", rows: own, blank: blankInput + `, idempotency_key = NULL, lane = '', tags = 'null'`},
	{table: "events", rows: requestedBySubject, blank: blankCaller, shared: true},
	{table: "events", rows: own},
	{table: "changes", rows: requestedBySubject, blank: blankCaller, shared: true},
	{table: "changes", rows: own},
	{table: "tasks", rows: own},
}

// impersonalTables names the tables in which no row is a known person's.
var impersonalTables = []string{
	"attempts", "facts", "goose_db_version", "invalidations", "log_cursors", "log_head", "webhook_deliveries", "unlinked_claims", "used_keys", "watchers",
	"claim_recoveries", "debit_runs", "ledger_days",
}

// Covers reports whether export and erasure know what to do with a table.
func Covers(table string) bool {
	return slices.Contains(impersonalTables, table) || slices.ContainsFunc(holdings, func(h holding) bool { return h.table == table })
}

func (h holding) erase(tx *db.Tx, s *subject) error {
	where := h.rows(s)
	switch {
	case h.kept:
		return nil
	case h.blank != "":
		return tx.Exec("UPDATE "+h.table+" SET "+h.blank+" WHERE "+where.SQL(), where.Args()...)
	default:
		return tx.Exec("DELETE FROM "+h.table+" WHERE "+where.SQL(), where.Args()...)
	}
}
