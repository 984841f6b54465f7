//go:build unix

package access_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// released has an imported customer, and one who signed up and recorded the same reference.
const released = `
INSERT INTO persons (id, customer_number, name, created_at, search_text) VALUES ('per_a', 'A', 'Alt', 1, 'alt  a'), ('per_b', 'ST-000001', 'Neu', 2, 'neu  st 000001');
INSERT INTO facts (name, value) VALUES ('last customer number', '1');
INSERT INTO bank_accounts (id, person_id, iban, mandate, confirmed_at, created_at) VALUES
	('bnk_a', 'per_a', 'DE89888888881234567890', '{"reference":"M-1","signedOn":"2015-01-01"}', NULL, 1),
	('bnk_b', 'per_b', 'DE89888888881234567890', '{"reference":"m-1","signedOn":"2015-01-01"}', 3, 2),
	('bnk_c', 'per_b', 'DE97370400440000001030', 'null', 3, 3);
INSERT INTO past_mandates VALUES ('mdt_a', 'per_a', 'bnk_a', 'DE89888888881234567890', 'M-0', '2010-01-01', 'SUPERSEDED', 1, 'gateway import');
INSERT INTO logins VALUES ('stadttor bert', 'per_b', 2);
INSERT INTO sign_ups VALUES ('stadttor bert', 'per_b');`

func TestReleasedPersonsOpenWhole(t *testing.T) {
	t.Parallel()
	w := prepare(t, nil)
	w.Settings["STADTTOR_DATABASE_URL"] = servers.ReleasedDatabase(t, released)
	w.Gateway = w.StartGateway()

	bert := w.local("bert").Query(`{ me { id verification bankAccounts { mandate { reference } } } }`, nil)
	bert.Get("me").Is(`{"id": "per_b", "verification": "VERIFIED", "bankAccounts": [{"mandate": {"reference": "m-1"}}, {"mandate": null}]}`)
	lastDay := w.Customer("A").Query(`{ me { bankAccounts { mandateLastDay } } }`, nil).Get("me.bankAccounts.0.mandateLastDay").String()
	rig.Equal(t, lastDay > w.Today().AddDays(1000).String(), true)
	w.local("carl").Succeed("registerMe", newcomer("Dritt"), "person { customerNumber }").Get("person.customerNumber").Is(`"ST-000002"`)

	w.tasks("per_a", "SHARED_MANDATE_REFERENCE").Is(`[]`)
	rig.Contains(t, w.tasks("per_b", "SHARED_MANDATE_REFERENCE").Get("0.text").String(), "M-1")
	rig.Equal(t, w.Agent().Refused("recordMandate", vars{"bankAccountId": "bnk_c", "mandate": vars{"reference": "M-0", "signedOn": w.Today()}}), []string{"CONFLICT input.mandate.reference"})
	w.local("bert").Succeed("recordMandate", vars{"bankAccountId": "bnk_b", "mandate": vars{"signedOn": w.Today()}}, "")
	w.tasks("per_b", "SHARED_MANDATE_REFERENCE").Is(`[]`)
}

func TestTheImportKeepsNumbersAndReferencesApart(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	erased := w.Agent().Succeed("createPerson", rig.With(newcomer("Gast"), vars{"customerNumber": "70001"}), "person { id }").Get("person.id")
	w.Admin().Succeed("erasePerson", vars{"personId": erased}, "")

	rows := []string{"customer_number;name;iban;mandate_reference;mandate_date"}
	for number, reference := range map[string]string{"70001": "R-1", "70002": "m-10001", "70003": "R-3", "70004": "R-3"} {
		rows = append(rows, number+";Firma;"+value.NewIBAN("DE", "8888888800000"+number)+";"+reference+";2015-01-01")
	}
	file := filepath.Join(t.TempDir(), "persons.csv")
	rig.Must(t, os.WriteFile(file, []byte(strings.Join(rows, "\n")), 0o600))
	_, printed := w.run(t, "import", "persons", file, "--skip-invalid")
	rig.Contains(t, printed, "erased person's", "Another person's mandate")

	imported := w.Agent().Query(`{ persons(filter: {search: "firma"}) { nodes { bankAccounts { mandateLastDay mandate { reference } } } } }`, nil).Get("persons.nodes")
	rig.Equal(t, imported.Strings("bankAccounts.0.mandate.reference"), []string{"R-3"})
	rig.Equal(t, imported.Get("0.bankAccounts.0.mandateLastDay").String() > w.Today().AddDays(1000).String(), true)
	rig.Equal(t, w.Agent().Refused("recordMandate", vars{"bankAccountId": "bnk_demo10002", "mandate": vars{"reference": "R-3", "signedOn": w.Today()}}), []string{"CONFLICT input.mandate.reference"})
}
