package merging

import (
	"cmp"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	// personColumns are the names under which a table refers to a person.
	personColumns = []string{"person_id", "recipient_id", "owner_id"}
	// droppedTables are the tables whose rows are valid only for the duplicate.
	droppedTables = []string{"activation_codes", "planned_addresses"}
)

// moveRecords points every row that refers to one person at another. It reads the
// tables from the database's schema, so that a new one cannot be forgotten.
func (s *Service) moveRecords(tx *event.Tx, from, to value.ID) error {
	columns, err := s.findPersonColumns(tx)
	if err != nil {
		return err
	}
	if err := tx.Exec(`DELETE FROM import_agreements WHERE subject_id = ?`, from); err != nil {
		return err
	}
	for _, c := range columns {
		if err := c.move(tx, from, to); err != nil {
			return err
		}
	}
	return cmp.Or(
		tx.Exec(`UPDATE tasks SET subject_id = ? WHERE subject_id = ?`, to, from),
		tx.Exec(`UPDATE operations SET subject_id = ? WHERE subject_id = ?`, to, from))
}

type column struct {
	table, name string
	// isKey is set in a table with one row for each person.
	isKey bool
}

func (c column) move(tx *event.Tx, from, to value.ID) error {
	update, remove := `UPDATE `+c.table+` SET `+c.name+` = ? WHERE `+c.name+` = ?`, `DELETE FROM `+c.table+` WHERE `+c.name+` = ?`
	switch {
	case slices.Contains(droppedTables, c.table):
		return tx.Exec(remove, from)
	case c.isKey: // If both have a row, that of the person who stays wins.
		return cmp.Or(tx.Exec(update+` AND NOT EXISTS (SELECT 1 FROM `+c.table+` WHERE `+c.name+` = ?)`, to, from, to), tx.Exec(remove, from))
	default:
		return tx.Exec(update, to, from)
	}
}

func (s *Service) findPersonColumns(r db.Reader) (found []column, err error) {
	query := `SELECT t.name, c.name, c.pk = 1 AND (SELECT MAX(pk) FROM pragma_table_info(t.name)) = 1
		FROM sqlite_schema AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table' ORDER BY 1, 2`
	if s.db.Shared() {
		query = `SELECT t.relname::text, c.attname::text,
				EXISTS (SELECT 1 FROM pg_constraint WHERE conrelid = t.oid AND contype = 'p' AND conkey = ARRAY[c.attnum])
			FROM pg_class AS t JOIN pg_attribute AS c ON c.attrelid = t.oid
			WHERE t.relkind = 'r' AND t.relnamespace = current_schema()::regnamespace ORDER BY 1, 2`
	}
	err = r.Each(query, nil, func(scan db.Scan) error {
		var c column
		err := scan(&c.table, &c.name, &c.isKey)
		if slices.Contains(personColumns, c.name) {
			found = append(found, c)
		}
		return err
	})
	return found, err
}
