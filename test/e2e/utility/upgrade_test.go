//go:build unix

package utility_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const releasedRows = `
INSERT INTO persons (id, customer_number, name, first_name, created_at, search_text) VALUES ('per_a', 'A', 'Alt', 'Anna', 1, 'a'), ('per_b', 'B', 'Bleibt', 'Bo', 1, 'b');
INSERT INTO contracts VALUES ('utc_a', 'SCHLEUPEN', 'per_a', 'V-A', 'ACTIVE', '2020-01-01', NULL, 1, 1, '9999-99-99');
INSERT INTO utility_terms VALUES ('utc_a', 'ST', '[{"value":"STROM-H"}]', 'null', NULL, NULL, 1);
INSERT INTO meters VALUES ('mtr_a', 'utc_a', 'Z1', FALSE);
INSERT INTO registers VALUES ('reg_a', 'utc_a', 'mtr_a', 0, NULL, NULL, NULL, NULL);
INSERT INTO readings VALUES ('rdg_a', 'utc_a', 'reg_a', '999999', 1735732800000000, 'SUBMITTED');
INSERT INTO planned_addresses VALUES
	('per_a', '2099-01-01', '{"postalCode":"04999","city":"X","country":"DE"}', 4), ('per_b', '2099-01-01', '{"postalCode":"04999","city":"X","country":"DE"}', 5);
INSERT INTO declarations VALUES
	('dcl_a', 'TERMINATION', 'EARLIEST', NULL, NULL, 'null', 6, 'per_a', 'utc_a', NULL, 'op_6', 'null', FALSE, NULL, NULL),
	('dcl_b', 'WITHDRAWAL', NULL, NULL, NULL, 'null', 7, 'per_a', 'utc_a', NULL, 'op_7', 'null', TRUE, NULL, NULL),
	('dcl_c', 'WITHDRAWAL', NULL, NULL, NULL, 'null', 8, 'per_a', 'utc_a', NULL, 'op_7', 'null', TRUE, 9, 'Erledigt');`

// releasedOperations are each a kind, a status, a person, a subject, a write's name and its input.
var releasedOperations = [][6]string{
	{"createUtilityContract", "SUCCEEDED", "per_a", "utc_a", "schleupen.createContract",
		`{"invoiceAddress":{"postalCode":"04990","city":"Amt","country":"DE"},"recipient":{"kind":"LEGAL","name":"Verwaltung"}}`},
	{"submitMeterReading", "SUCCEEDED", "per_a", "mtr_a", "schleupen.submitReading", `{"values":[{"readingId":"rdg_a"}]}`},
	{"revokeMandate", "SUCCEEDED", "per_a", "per_a", "", "null"},
	{"moveHouse", "SUCCEEDED", "per_a", "per_a", "", "null"},
	{"moveHouse", "CANCELLED", "per_b", "per_b", "", "null"},
	{"declareTermination", "FAILED", "per_a", "dcl_a", "", "null"},
	{"declareWithdrawal", "SUCCEEDED", "per_a", "dcl_b", "", "null"},
}

// releasedDatabase returns the URL of a database in the format before terms and tasks.
func releasedDatabase(t *testing.T) string {
	t.Helper()
	statements := []string{releasedRows}
	for i, op := range releasedOperations {
		statements = append(statements, fmt.Sprintf(`INSERT INTO operations (id, sequence, kind, status, person_id, subject_id, write_name, input, staff_only,
			caller, caller_role, input_hash, errors, progress, settlements, created_at, updated_at, output, tags, lane, phase, attempt, revision, uncertain, announced, waiting_since, expires_at)
			VALUES ('op_%d', %[1]d, '%s', FALSE, 'a b', 'CUSTOMER', 'hash', 'null', 'null', 'null', %[1]d, %[3]d, 'null', 'null', '', 'done', 1, 1, FALSE, '', 1, 1);`,
			i+1, strings.Join(op[:], "', '"), int64(4e15)))
	}
	return servers.ReleasedDatabase(t, strings.Join(statements, "\n"))
}

func TestWhatTheLastReleaseStoredIsTakenUp(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Vendors: []value.Vendor{value.Schleupen}})
	r.Settings["STADTTOR_DATABASE_URL"] = releasedDatabase(t)
	r.Gateway = r.StartGateway()
	w := &town{Rig: r, t: t, customer: r.Customer("A"), agent: r.Agent()}

	texts := slices.Concat(w.tasks("DECLARATION").Strings("text"), w.tasks("MANUAL_CHANGE").Strings("text"))
	rig.Equal(t, len(texts), 3)
	for i, want := range []string{"A termination has not", "A withdrawal has not", "revoked a mandate"} {
		rig.Contains(t, texts[i], want)
	}
	w.agent.Query(`{ a: person(id: "per_a") { plannedAddress { validFrom } } b: person(id: "per_b") { plannedAddress { validFrom } } }`, nil).
		Is(`{"a": {"plannedAddress": {"validFrom": "2099-01-01"}}, "b": {"plannedAddress": null}}`)

	w.StopVendor(value.Schleupen)
	corrected := w.customer.Mutate("submitMeterReading", vars{"meterId": "mtr_a", "replace": true, "values": []vars{{"registerId": "reg_a", "value": "9999"}}}, "")
	corrected.Get("userErrors").Is(`[]`)

	w.store(utility.ImportRow{PersonID: "per_a", Number: "V-A", BillingUnit: 77})
	w.Advance(catchUpInterval)
	w.customer.Eventually(`{ me { billingUnits { nodes { invoiceRecipientName } } } }`, nil, "me.billingUnits.nodes.0.invoiceRecipientName", "Verwaltung")
}
