//go:build unix

package analysts_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const ledgerDays = 3 * 365

// oneDaysDebts numbers a day's debts. Of twenty, the types 0 to 7 are invoices paid at entervo, 8 to 13 were
// debited, 14 and 15 are open, 16 and 17 were returned, and 18 and 19 are claims. Together they have 44 entries.
const oneDaysDebts = `WITH RECURSIVE numbers (n) AS (SELECT CAST({first} AS BIGINT) UNION ALL SELECT n + 1 FROM numbers WHERE n < {last}),
	added AS (SELECT n, n % 20 AS type, 5000 + n % 9000 AS cents, 1000000000 + n AS tail,
		'per_' || ((1 + n * 7 % {persons}) * 2654435761 % 4294967296) || 'abcdefghijklmnop' AS person FROM numbers) `

var fillLedger = []string{
	`INSERT INTO debts (id, person_id, stage, open_amount, created_at, updated_at, dispute, origin_id, claims, invoice_number, due_on,
			invoice_charge, invoice_open, invoice_floor, invoice_booked, invoice_obstacle, invoice_due, watched, archived)
		SELECT 'deb_' || tail, person, CASE WHEN type >= 18 THEN 'IN_COLLECTION' WHEN type >= 16 THEN 'RETURNED' WHEN type BETWEEN 8 AND 13 THEN 'PAID' ELSE 'INVOICED' END,
			CASE WHEN type >= 18 THEN cents - 2000 WHEN type >= 16 THEN cents + 300 WHEN type >= 14 THEN cents ELSE 0 END, {at}, {at}, 'null',
			CASE WHEN type >= 18 THEN 'clm_' || tail END, CASE WHEN type >= 18 THEN '[{"id":"clm_' || tail || '","base":0,"credited":2000}]' ELSE 'null' END,
			CASE WHEN type < 18 THEN CAST(tail AS TEXT) END, '{day}', cents, CASE WHEN type < 8 THEN 0 ELSE cents END, 0, 0,
			CASE WHEN type < 8 THEN 'NOTHING_OPEN' END, FALSE, FALSE, FALSE FROM added`,
	`, shapes (low, high, position, kind, vendor, sign, fixed, prefix, suffix) AS (VALUES
			(0, 17, 0, 'CHARGE', 'ENTERVO', 1, 0, 'invoice/charge', ''), (0, 7, 1, 'PAYMENT', 'ENTERVO', -1, 0, 'invoice/paid', ''),
			(8, 13, 1, 'PAYMENT', 'MICROPAYMENT', -1, 0, 'dtx_dbt_', '.1'), (16, 17, 1, 'PAYMENT', 'MICROPAYMENT', -1, 0, 'dtx_dbt_', '.1'),
			(16, 17, 2, 'RETURN', 'MICROPAYMENT', 1, 0, 'dtx_dbt_', '.2'), (16, 17, 3, 'FEE', 'MICROPAYMENT', 0, 300, 'dtx_dbt_', '.2/fee'),
			(18, 19, 0, 'CHARGE', 'MEDIAFINANZ', 1, 0, 'clm_', '/total'), (18, 19, 1, 'PAYMENT', 'MEDIAFINANZ', 0, -1000, 'clm_', '/paid'),
			(18, 19, 2, 'PAYMENT', 'MEDIAFINANZ', 0, -1000, 'clm_', '/paid'))
		INSERT INTO ledger_entries (id, debt_id, person_id, position, kind, amount, vendor, at, month, subject_id, source)
		SELECT 'led_' || tail || position, 'deb_' || tail, person, position, kind, sign * cents + fixed, vendor, {at}, '{month}',
			CASE vendor WHEN 'MICROPAYMENT' THEN 'dbt_' || tail WHEN 'MEDIAFINANZ' THEN 'clm_' || tail END,
			CASE suffix WHEN '' THEN prefix ELSE prefix || tail || suffix END
		FROM added JOIN shapes ON type BETWEEN low AND high`,
	`INSERT INTO debit_sessions (id, person_id, mandate, reference, mark, status, amount, currency, open_amount, details, transactions,
			created_at, month, returned_at, failures, revision, debt_id)
		SELECT 'dbt_' || tail, person, 'null', 'st' || tail, '', CASE WHEN type >= 16 THEN 'REVERSED' ELSE 'CHARGED' END, cents, 'EUR',
			CASE WHEN type >= 16 THEN cents + 300 ELSE 0 END, '{}',
			'[{"id":"dtx_dbt_' || tail || '.1","kind":"BOOKING","at":"{stamp}","amount":{"cents":' || cents || ',"currency":"EUR"}}' || CASE WHEN type < 16 THEN ']'
				ELSE ',{"id":"dtx_dbt_' || tail || '.2","kind":"REVERSAL","at":"{stamp}","amount":{"cents":' || (-cents - 300) || ',"currency":"EUR"}}]' END,
			{at}, '{month}', CASE WHEN type >= 16 THEN {at} ELSE -62135596800000000 END, 0, 0, 'deb_' || tail
		FROM added WHERE type BETWEEN 8 AND 13 OR type IN (16, 17)`,
	`INSERT INTO claims (id, person_id, file_number, invoice_number, principal, terms, paid, outstanding, total, month, created_at, updated_at,
			phase, status_code, closing_reason, status_due, account_due)
		SELECT 'clm_' || tail, person, CAST(tail AS TEXT), 'R-' || n, cents, terms, 2000, cents - 2000, cents, '{month}', {at}, {at}, phase, status_code, closing_reason, 0, 0
		FROM added, claims WHERE id = 'clm_demo10001' AND type >= 18`,
}

// startWithLedger adds ten entries for each person, over the three years up to today. The gateway has no background work.
func startWithLedger(b *testing.B) *rig.Rig {
	r := rig.Prepare(b, rig.Options{Persons: 13})
	r.Gateway = r.StartQuietGateway()
	run := func(statements ...string) {
		rig.Must(b, r.App.DB.Update(b.Context(), func(tx *db.Tx) error { return tx.Exec(strings.Join(statements, "")) }))
	}
	run(fmt.Sprintf(copies, *size), fill[0])
	debts := *size * 46 / 10
	for n := range ledgerDays {
		day := r.Today().AddDays(n + 1 - ledgerDays)
		at := day.Start(value.Berlin)
		values := strings.NewReplacer("{first}", strconv.Itoa(n*debts/ledgerDays), "{last}", strconv.Itoa((n+1)*debts/ledgerDays-1), "{persons}", strconv.Itoa(*size),
			"{at}", strconv.FormatInt(at.UnixMicro(), 10), "{day}", day.String(), "{month}", day.YearMonth().String(), "{stamp}", at.Format(time.RFC3339))
		for _, statement := range fillLedger {
			run(values.Replace(oneDaysDebts + statement))
		}
	}
	// One payout settles the last month's claims.
	files, err := db.Values[string](r.App.DB.Read(b.Context()), `SELECT file_number FROM claims WHERE created_at >= ?`, r.Today().AddDays(-30).Start(value.Berlin))
	rig.Must(b, err)
	for _, file := range files {
		_, err := r.MediaFinanz.AddClaim(sim.Claim{FileNumber: file, InvoiceNumber: file, Principal: 5000, Collected: 2000})
		rig.Must(b, err)
	}
	r.MediaFinanz.PayOut()

	began := time.Now()
	rig.Must(b, r.App.Reports.CatchUp(b.Context()))
	b.Logf("summing up the whole ledger for the first time took %s", time.Since(began).Round(time.Millisecond))
	if r.App.DB.Shared() { // As autovacuum would.
		run("ANALYZE")
	}
	return r
}

func BenchmarkReports(b *testing.B) {
	r := startWithLedger(b)
	month := fmt.Sprintf(`from: "%s", until: "%s"`, r.Today().AddDays(-30), r.Today())
	const debts, entries = ` { totalCount nodes { stage payable open { amount } } }`, ` { totalCount nodes { at amount { amount } } }`
	const reconciled = ` { inLedger { amount } reasons { reason count } differences { totalCount } }`
	for _, c := range []struct{ name, field, count string }{
		{"all debts", `debts` + debts, "totalCount"},
		{"debts by stage", `debts(filter: {stage: PAID})` + debts, "totalCount"},
		{"overdue debts", `debts(filter: {overdue: true})` + debts, "totalCount"},
		{"the largest payable debts", `debts(filter: {payable: true}, orderBy: LARGEST_FIRST)` + debts, "totalCount"},
		{"debts that are not payable", `debts(filter: {payable: false})` + debts, "totalCount"},
		{"debts by amount", `debts(filter: {amount: {min: {amount: "100"}}})` + debts, "totalCount"},
		{"debts by age and vendor", `debtTotals { ageBand vendor count open { amount } }`, "0.count"},
		{"payable debts by age and vendor", `debtTotals(filter: {payable: true, overdue: true}) { ageBand vendor count open { amount } }`, "0.count"},
		{"all entries", `ledgerEntries` + entries, "totalCount"},
		{"entries by kind and vendor", `ledgerEntries(filter: {kind: PAYMENT, vendor: MICROPAYMENT})` + entries, "totalCount"},
		{"a month's returns and fees", `ledgerEntries(filter: {kind: [RETURN, FEE], ` + month + `})` + entries, "totalCount"},
		{"all entries by day and kind", `ledgerTotals { day kind count amount { amount } }`, "0.count"},
		{"return rates", `returnRates { month debits percent }`, "0.debits"},
		{"recovery by cohort", `recoveryByCohort { month claims steps { percent } }`, "0.claims"},
		{"claims by amount", `claims(filter: {principal: {min: {amount: "100"}}}) { totalCount nodes { id } }`, "totalCount"},
		{"a month at Micropayment", `reconciliation(vendor: MICROPAYMENT, ` + month + `)` + reconciled, "differences.totalCount"},
		{"a month at mediaFinanz", `reconciliation(vendor: MEDIAFINANZ, ` + month + `)` + reconciled, "differences.totalCount"},
	} {
		b.Run(c.name, func(b *testing.B) {
			rig.Equal(b, measure(b, r, `{ report: `+c.field+` }`, "report."+c.count) > 0, true)
		})
	}
}
