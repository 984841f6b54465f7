package importer

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// storedKeys selects the stored values of the key columns. If a spreadsheet has reformatted
// such a key, it would look new, and its object would be stored twice.
var storedKeys = map[*column]string{
	customerNumber: `SELECT customer_number FROM persons`,
	micropaymentID: `SELECT vendor_key FROM vendor_links WHERE vendor = 'MICROPAYMENT'`,
	contractNumber: `SELECT number FROM contracts WHERE vendor = 'SCHLEUPEN' AND number IS NOT NULL`,
	division:       `SELECT DISTINCT division FROM utility_terms`,
	meterNumber:    `SELECT number FROM meters`,
	billNumber:     `SELECT number FROM bills`,
	fileNumber:     `SELECT file_number FROM claims WHERE file_number IS NOT NULL`,
}

var inThousands = regexp.MustCompile(`^[0-9]{1,3}([. ][0-9]{3})+$`)

// looseForm returns the same string for 001234, 1234 and 1.234, and ignores letter case.
func looseForm(key string) string {
	if strings.ContainsAny(key, ". ") && inThousands.MatchString(key) {
		key = fold(key)
	}
	return strings.ToUpper(strings.TrimLeft(key, "0"))
}

// findLookalikes records each unknown key that resembles a stored key which is not in the file.
func (f *file) findLookalikes(r db.Reader) error {
	f.lookalikes = map[*column]map[string]string{}
	for c, query := range storedKeys {
		if !f.has(c) {
			continue
		}
		stored, err := db.Values[string](r, query)
		if err != nil {
			return err
		}
		listed := make(map[string]bool, len(stored))
		for _, key := range stored {
			if c.normalize != nil {
				key = c.normalize(f, key)
			}
			listed[key] = false
		}
		var unknown []string
		for i := 0; len(stored) > 0 && i < len(f.Rows); i++ {
			key := c.key(f, f.cell(f.Rows[i], c))
			if _, known := listed[key]; known {
				listed[key] = true
			} else if key != "" {
				unknown = append(unknown, key)
			}
		}
		missing, alike := map[string]string{}, map[string]string{}
		for key, inFile := range listed {
			if !inFile {
				missing[looseForm(key)] = key
			}
		}
		for _, key := range unknown {
			if original := missing[looseForm(key)]; original != "" {
				alike[key] = original
			}
		}
		f.lookalikes[c] = alike
	}
	return nil
}

// key reads a key column, and returns "" for none.
func (r *row) key(c *column) string {
	key := value.OrZero(r.code(c))
	if len(r.file.lookalikes[c]) == 0 {
		return key
	}
	cell, _ := r.cell(c)
	if original := r.file.lookalikes[c][c.key(r.file, cell)]; original != "" {
		r.fail(c, fmt.Sprintf("the gateway has this as %s; a spreadsheet may have dropped leading zeros or respelled it, so export it again with the column formatted as text", original))
	}
	return key
}
