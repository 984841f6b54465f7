package utility

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNoPIN      = value.NewMessage("utility.noPIN", "Schleupen does not know this person.", "Diese Person ist in Schleupen nicht bekannt.")
	msgNotANumber = value.NewMessage("utility.notANumber", "Schleupen's numbers are positive whole numbers.", "Nummern in Schleupen sind positive ganze Zahlen.")
)

// keys are Schleupen's ids that a write looks up just before it is sent, since an earlier
// write in its lane may create them.
type keys struct {
	PIN       int64  `json:"pin,omitzero"`
	ContactID string `json:"contactId,omitzero"`
}

// pinOf returns a person's PIN, or 0.
func pinOf(r db.Reader, id value.ID) (int64, error) {
	key, err := person.KeyAt(r, id, value.Schleupen)
	if key == "" {
		return 0, err
	}
	return strconv.ParseInt(key, 10, 64)
}

// personExists reports whether Schleupen has a person, or a write that creates them is under way.
func (s *Service) personExists(r db.Reader, id value.ID) (bool, error) {
	if pin, err := pinOf(r, id); pin != 0 || err != nil {
		return pin != 0, err
	}
	unfinished, err := s.createPerson.Unfinished(r, id)
	return len(unfinished) > 0, err
}

// requirePIN returns the PIN of the person that a field names, and reports an error if they have none.
func requirePIN(r db.Reader, check value.Check, field string, id value.ID) (int64, error) {
	pin, err := pinOf(r, id)
	if pin == 0 {
		check.Fail(value.Conflict, field, msgNoPIN)
	}
	return pin, err
}

// withPIN returns a Prepare function that looks up the PIN of the operation's person, and the key of
// the contact that contactOf names, if it is not nil.
func withPIN[In any](s *Service, contactOf func(In) value.ID) func(context.Context, *operation.Write[In, writeResult]) error {
	return func(ctx context.Context, w *operation.Write[In, writeResult]) (err error) {
		r := s.db.Read(ctx)
		if w.Out.Keys.PIN, err = pinOf(r, w.Op.PersonID); w.Out.Keys.PIN == 0 {
			return cmp.Or[error](err, value.Refuse(value.Conflict, "", msgNoPIN))
		}
		if contactOf != nil {
			w.Out.Keys.ContactID, err = keyOf(r, contactOf(w.In))
		}
		return err
	}
}

// keyOf returns Schleupen's id of a contact or an address, or "".
func keyOf(r db.Reader, id value.ID) (string, error) {
	return db.Value[string](r, `SELECT vendor_key FROM schleupen_keys WHERE id = ?`, id)
}

// SetKey stores Schleupen's id of a contact or an address. "" forgets it.
func SetKey(tx *event.Tx, id value.ID, key string) error {
	if key == "" {
		return tx.Exec(`DELETE FROM schleupen_keys WHERE id = ?`, id)
	}
	return tx.Exec(`INSERT INTO schleupen_keys (id, vendor_key) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET vendor_key = excluded.vendor_key`, id, key)
}

// parseNumber parses one of Schleupen's numbers, which are strings in the schema because GraphQL's Int is too small.
func parseNumber(check value.Check, field, text string) int64 {
	number, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	check.That(err == nil && number > 0, field, msgNotANumber)
	return number
}
