//go:build unix

package analysts_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

var size = flag.Int("persons", 100_000, "how many persons the benchmark adds; at least 1000")

// copies numbers the added persons, and gives each an id that is out of order.
const copies = `WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < %d),
	copies AS (SELECT n, CAST(n * 2654435761 %% 4294967296 AS TEXT) || 'abcdefghijklmnop' AS tail,
		'2025-' || substr(CAST(101 + n %% 12 AS TEXT), 2) AS month FROM numbers) `

// fill repeats the sandbox's 13 names, over 20 postal codes and 10 e-mail domains.
// Each person gets a contract, of which every tenth has an end, and a claim, a debit,
// a credit report and a write. Those are spread over twelve months.
// Encrypted columns are not copied, since their values are bound to their row.
var fill = []string{
	`INSERT INTO persons (id, customer_number, kind, name, first_name, created_at, search_text)
		SELECT 'per_' || tail, CAST(500000 + n AS TEXT), kind, name, first_name, created_at + n, search_text || '  ' || (500000 + n)
		FROM copies JOIN persons ON customer_number = CAST(10001 + n % 13 AS TEXT) ORDER BY n`,
	`INSERT INTO addresses (id, person_id, position, postal_code, city, country)
		SELECT 'adr_' || tail, 'per_' || tail, 0, '0' || (4900 + n % 20), 'Musterbrück', 'DE' FROM copies`,
	`INSERT INTO contacts (id, person_id, kind, value, created_at, search_text)
		SELECT 'con_' || tail, 'per_' || tail, 'EMAIL', 'post' || n || '@' || (n % 10) || '.example', 0, 'post' || n || '@' || (n % 10) || '.example' FROM copies`,
	`INSERT INTO contracts (id, vendor, person_id, number, status, valid_from, valid_until, as_of, created_at, end_order)
		SELECT 'utc_' || tail, 'SCHLEUPEN', 'per_' || tail, 'W-' || n, 'ACTIVE', '2020-01-01', CASE n % 10 WHEN 0 THEN '2024-12-31' END, 0, n,
			CASE n % 10 WHEN 0 THEN '2024-12-31' ELSE '9999-99-99' END FROM copies`,
	`INSERT INTO claims (id, person_id, file_number, invoice_number, principal, terms, paid, outstanding, month, created_at, updated_at,
			phase, status_code, closing_reason, status_due, account_due)
		SELECT 'clm_' || tail, 'per_' || tail, CAST(n AS TEXT), 'R-' || n, n, terms, 0, n, copies.month, n, n,
			CASE n % 3 WHEN 0 THEN 'PAID' ELSE phase END, CASE n % 1000 WHEN 0 THEN 10241 ELSE status_code END, closing_reason, 0, 0
		FROM copies, claims WHERE id = 'clm_demo10001'`,
	`INSERT INTO debit_sessions (id, person_id, mandate, reference, mark, status, amount, currency, open_amount, details, transactions,
			created_at, month, returned_at, failures, revision)
		SELECT 'dbt_' || tail, 'per_' || tail, mandate, tail, '', CASE n % 50 WHEN 0 THEN 'REVERSED' ELSE status END, n, currency, 0, details, transactions,
			n, copies.month, CASE n % 50 WHEN 0 THEN as_of ELSE returned_at END, 0, 0
		FROM copies, debit_sessions WHERE id = 'dbt_demo10002past'`,
	`INSERT INTO credit_reports (id, person_id, product, status, wish, solvency_index, index_change, credit_limit, terms, monitored_until, created_at)
		SELECT 'crr_' || tail, 'per_' || tail, product, status, wish, 100 + n % 500, n % 10 - 8, 'null', terms, CASE n % 4 WHEN 0 THEN monitored_until ELSE '' END, n
		FROM copies, (SELECT * FROM credit_reports WHERE person_id = 'per_demo10001' LIMIT 1) AS first`,
	`INSERT INTO operations (id, sequence, kind, status, vendor, person_id, subject_id, staff_only, caller, caller_role, idempotency_key, input_hash,
			errors, progress, settlements, created_at, updated_at, write_name, input, output, tags, lane, phase, attempt, revision, uncertain, announced, waiting_since, expires_at)
		SELECT 'op_' || tail, 100 + n, kind, CASE n % 1000 WHEN 0 THEN 'NEEDS_REVIEW' ELSE status END, vendor, 'per_' || tail, 'utc_' || tail, staff_only, caller, caller_role, tail, 'hash',
			errors, progress, settlements, created_at + n, updated_at, write_name, 'null', 'null', tags, lane, phase, attempt, revision, uncertain, announced, waiting_since, expires_at
		FROM copies, operations`,
}

func BenchmarkLists(b *testing.B) {
	r := rig.Start(b, rig.Options{Persons: 13})
	r.Agent().Succeed("setParkingConsumerBlocked", map[string]any{"consumerId": "pco_pkc_demo10001.1", "blocked": true}, "")
	for _, statement := range fill {
		rig.Must(b, r.App.DB.Update(b.Context(), func(tx *db.Tx) error { return tx.Exec(fmt.Sprintf(copies, *size) + statement) }))
	}
	if r.App.DB.Shared() { // As autovacuum would.
		rig.Must(b, r.App.DB.Update(b.Context(), func(tx *db.Tx) error { return tx.Exec("ANALYZE") }))
	}
	r.Analyst().Query(`{ persons(filter: {search: "first"}) { totalCount } }`, nil) // Reads the search index.
	for _, c := range []struct{ name, list string }{
		{"persons by name", `persons(orderBy: NAME)`},
		{"a name", `persons(filter: {search: "mueller"})`},
		{"two names", `persons(filter: {search: "käthe müller"}, orderBy: NAME)`},
		{"a number", `persons(filter: {search: "500777"})`},
		{"an e-mail address", `persons(filter: {search: "post777@7.example"})`},
		{"a domain", `persons(filter: {search: "@7.example"})`},
		{"a postal code", `persons(filter: {search: "04907"})`},
		{"nobody", `persons(filter: {search: "niemand"})`},
		{"companies", `persons(filter: {kind: LEGAL}, orderBy: NEWEST_FIRST)`},
		{"contracts", `contracts`},
		{"ended contracts", `contracts(filter: {status: ENDED}, orderBy: NEWEST_FIRST)`},
		{"contracts that end", `contracts(filter: {endsOnOrAfter: "2024-01-01"}, orderBy: ENDS_FIRST)`},
		{"a contract's number", `contracts(filter: {number: "W-777"})`},
		{"open claims", `claims(filter: {open: true})`},
		{"the largest open claims", `claims(filter: {open: true}, orderBy: MOST_OUTSTANDING_FIRST)`},
		{"claims with a rare code", `claims(filter: {statusCode: 10241})`},
		{"the largest debits", `debitSessions(filter: {status: CHARGED}, orderBy: LARGEST)`},
		{"returned debits", `debitSessions(filter: {returnedAfter: "2024-01-01T00:00:00Z"}, orderBy: LAST_RETURNED)`},
		{"credit reports", `creditReports(orderBy: WORST_INDEX_FIRST)`},
		{"companies that got worse", `creditReports(filter: {subjectKind: LEGAL, monitored: true, indexWorsened: true}, orderBy: MOST_WORSENED_FIRST)`},
		{"monitoring that ends", `creditReports(filter: {monitoringEndsWithinDays: 5000}, orderBy: MONITORING_ENDS_FIRST)`},
		{"writes", `operations`},
		{"writes in review", `operations(filter: {status: NEEDS_REVIEW, vendor: ENTERVO})`},
		{"writes of a common kind", `operations(filter: {kind: "setParkingConsumerBlocked"})`},
	} {
		b.Run(c.name, func(b *testing.B) {
			found := measure(b, r, `{ list: `+c.list+` { totalCount nodes { id } } }`, "list.totalCount")
			rig.Equal(b, found == 0, c.name == "nobody")
		})
	}
	for _, c := range []struct{ name, totals string }{
		{"claims by phase", `claimTotals(groupBy: PHASE, filter: {open: true}) { count outstanding { amount } }`},
		{"claims by month", `claimTotals(groupBy: MONTH) { count outstanding { amount } }`},
		{"debits by status", `debitTotals { count open { amount } }`},
		{"debits by month", `debitTotals(groupBy: MONTH) { count amount { amount } }`},
	} {
		b.Run(c.name, func(b *testing.B) {
			rig.Equal(b, measure(b, r, `{ totals: `+c.totals+` }`, "totals.0.count") > 0, true)
		})
	}
}

// measure repeats a query, and returns the count at a path of its answer.
func measure(b *testing.B, r *rig.Rig, query, path string) (count float64) {
	analyst := r.Analyst().In(b)
	for b.Loop() {
		count, _ = analyst.Query(query, nil).Get(path).Value.(float64)
	}
	b.ReportMetric(count, "matches")
	return count
}
