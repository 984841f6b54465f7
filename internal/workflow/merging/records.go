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
	// dropped are the tables whose rows hold only for the duplicate.
	dropped = []string{"activation_codes", "debit_imports", "planned_addresses", "notice_languages"}
)

// moveRecords points every row that names one person at another. It reads the tables
// from the database, so that a new one cannot be forgotten.
func (s *Service) moveRecords(tx *event.Tx, from, to value.ID) error {
	columns, err := s.columnsNamingPersons(tx)
	if err != nil {
		return err
	}
	if err := tx.Exec(`DELETE FROM import_agreements WHERE subject_id = ?`, from); err != nil {
		return err
	}
	for _, c := range columns {
		if slices.Contains(dropped, c.table) {
			err = tx.Exec(`DELETE FROM `+c.table+` WHERE `+c.name+` = ?`, from)
		} else {
			err = tx.Exec(`UPDATE `+c.table+` SET `+c.name+` = ? WHERE `+c.name+` = ?`, to, from)
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(
		tx.Exec(`UPDATE tasks SET subject_id = ? WHERE subject_id = ?`, to, from),
		tx.Exec(`UPDATE operations SET subject_id = ? WHERE subject_id = ?`, to, from))
}

type column struct{ table, name string }

func (s *Service) columnsNamingPersons(r db.Reader) (found []column, err error) {
	query := `SELECT t.name, c.name FROM sqlite_schema AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table' ORDER BY 1, 2`
	if s.db.Shared() {
		query = `SELECT table_name::text, column_name::text FROM information_schema.columns WHERE table_schema = current_schema() ORDER BY 1, 2`
	}
	err = r.Each(query, nil, func(scan db.Scan) error {
		var c column
		err := scan(&c.table, &c.name)
		if slices.Contains(personColumns, c.name) {
			found = append(found, c)
		}
		return err
	})
	return found, err
}
