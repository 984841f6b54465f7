package db

import (
	"fmt"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Metadata returns a named value of the database's metadata, or "".
func Metadata(r Reader, name string) (string, error) {
	if tx := txOf(r); tx != nil {
		tx.metadataRead = append(tx.metadataRead, name)
	}
	return Value[string](r, `SELECT value FROM facts WHERE name = ?`, name)
}

// metadataLock names the lock that a transaction needs to read a value and then set it.
func metadataLock(name string) value.ID { return value.ID("fact " + name) }

// SetMetadata stores a named value of the database's metadata.
func SetMetadata(tx *Tx, name, text string) error {
	if slices.Contains(tx.metadataRead, name) {
		tx.Touch(metadataLock(name))
	}
	return tx.Exec(`INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name, text)
}

// RememberMode notes a vendor's test or live mode, and refuses the other from
// then on: a key from one means something else, or nothing, in the other.
func RememberMode(tx *Tx, vendor value.Vendor, mode string) error {
	if err := CheckMode(tx, vendor, mode); err != nil {
		return err
	}
	return SetMetadata(tx, modeOf(vendor), mode)
}

// CheckMode fails if the database was filled in the vendor's other mode.
func CheckMode(r Reader, vendor value.Vendor, mode string) error {
	stored, err := Metadata(r, modeOf(vendor))
	if err != nil || stored == "" || stored == mode {
		return err
	}
	return fmt.Errorf("this database was filled in %s mode; use another database for %s mode", stored, mode)
}

func modeOf(vendor value.Vendor) string { return "mode of " + string(vendor) }
