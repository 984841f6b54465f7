//go:build unix

// Package privacy_test tests the audit trail, export and erasure, and that personal
// data and secrets stay out of what operators and other customers see.
package privacy_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

const (
	company   = "per_demo10001"
	household = "per_demo10002"

	plantedName = "Quastenflosser"
	plantedIBAN = "DE02120300000000202051"
)

var newAddress = vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}

func newAccount(r *rig.Rig, person string) vars {
	return vars{"personId": person, "bankAccount": vars{"iban": plantedIBAN, "holder": plantedName}, "mandate": vars{"signedOn": r.Today()}}
}

// dump returns every table as text.
func dump(t *testing.T, r *rig.Rig) map[string]string {
	t.Helper()
	texts := map[string]string{}
	rig.Must(t, r.App.DB.Update(t.Context(), func(tx *db.Tx) error {
		tables, err := tx.Tables()
		for _, table := range tables {
			rows, err := tx.Dump(table, db.Cond{})
			for _, row := range rows {
				err = errors.Join(err, tx.DB().Decrypt(table, row))
			}
			if err != nil {
				return err
			}
			texts[table] = fmt.Sprintf("%s", rows)
		}
		return err
	}))
	return texts
}

// lacks fails the test for each of the secrets that is in a text.
func lacks(t *testing.T, what, text string, secrets ...string) {
	t.Helper()
	for _, secret := range secrets {
		if i := strings.Index(text, secret); i >= 0 {
			t.Errorf("%q is in %s: …%s…", secret, what, text[max(0, i-200):min(len(text), i+100)])
		}
	}
}
