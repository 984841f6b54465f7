package person

import (
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgMerged   = value.NewMessage("person.merged", "This person has been merged into another.", "Diese Person wurde mit einer anderen zusammengeführt.")
	msgAskAgain = value.NewMessage("person.askAgain",
		"This account has been merged into your existing one. Please make the request again there.",
		"Dieses Kundenkonto wurde mit Ihrem bestehenden zusammengeführt. Bitte stellen Sie den Auftrag dort erneut.")
)

// RetireWith sets the function that moves a duplicate's other records to the surviving
// person. Retire needs it. Call it before serving.
func (s *Service) RetireWith(move func(tx *event.Tx, from, to value.ID) error) { s.moveRecords = move }

func (s *Service) withdrawWaiting(tx *event.Tx, id value.ID, why value.UserErrors) error {
	waiting, err := operation.Waiting(tx, id)
	if err != nil {
		return err
	}
	for _, op := range waiting {
		if err := s.engine.Withdraw(tx, op, why); err != nil {
			return err
		}
	}
	return nil
}

// Retire reduces a duplicate to its id and customer number, which then lead to the surviving
// person. Its remaining addresses, contacts and accounts are deleted.
func (s *Service) Retire(tx *event.Tx, duplicate *Person, into value.ID) error {
	if err := tx.LockAll(); err != nil {
		return err
	}
	if err := s.withdrawWaiting(tx, duplicate.ID, value.Refuse(value.Conflict, "", msgAskAgain)); err != nil {
		return err
	}
	if err := task.Close(tx, signUpTask, string(duplicate.ID)); err != nil {
		return err
	}
	err := tx.Exec(`DELETE FROM schleupen_keys WHERE id IN (SELECT id FROM addresses WHERE person_id = ? UNION SELECT id FROM contacts WHERE person_id = ?)`,
		duplicate.ID, duplicate.ID)
	if err != nil {
		return err
	}
	for _, table := range []string{"addresses", "contacts", "bank_accounts", "past_mandates", "mandate_references", "vendor_links"} {
		if err := tx.Exec(`DELETE FROM `+table+` WHERE person_id = ?`, duplicate.ID); err != nil {
			return err
		}
	}
	if err := s.moveRecords(tx, duplicate.ID, into); err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE persons SET merged_into = ? WHERE merged_into = ?`, into, duplicate.ID); err != nil {
		return err
	}
	Changed(tx, duplicate.ID)
	Changed(tx, into)
	return persons.Update(tx.Tx, &Person{
		ID: duplicate.ID, CustomerNumber: duplicate.CustomerNumber, Name: "Zusammengeführt", MergedIntoID: into,
		ConfirmedAt: &tx.Now, CreatedAt: duplicate.CreatedAt,
	})
}

// FindByNumber returns the person with a customer number, or the one into whom they were merged,
// or nil. It does no access check.
func FindByNumber(r db.Reader, number string) (*Person, error) {
	p, err := persons.Find(r, db.Eq("customer_number", number))
	if p == nil || p.MergedIntoID == "" {
		return p, err
	}
	return persons.Get(r, p.MergedIntoID)
}

// IDOfNumber is FindByNumber where the id is enough. It returns "" for an unknown number.
func IDOfNumber(r db.Reader, number string) (value.ID, error) {
	return db.Value[value.ID](r, `SELECT COALESCE(merged_into, id) FROM persons WHERE customer_number = ?`, number)
}
