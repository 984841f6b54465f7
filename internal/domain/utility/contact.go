package utility

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgContactKeyUnknown = value.NewMessage("utility.contactUnnamed",
	"Schleupen has not named this contact's id, so it cannot be changed or removed there.",
	"Schleupen hat für diese Kontaktangabe keine Id genannt; sie lässt sich dort nicht ändern oder entfernen.")

type contactChange struct {
	ContactID value.ID `json:"contactId"`
	KindCode  string   `json:"kindCode"`
	Value     string   `json:"value"`
}

type contactRemoval struct {
	ContactID value.ID `json:"contactId"`
}

// requireContactKey refuses a contact whose id in Schleupen is not known, unless an unfinished write will return it.
func (s *Service) requireContactKey(r db.Reader, c *person.Contact) error {
	if key, err := keyOf(r, c.ID); key != "" || err != nil {
		return err
	}
	unfinished, err := s.saveContact.Unfinished(r, c.PersonID)
	if err != nil || slices.ContainsFunc(unfinished, func(w *operation.Write[contactChange, writeResult]) bool { return w.In.ContactID == c.ID }) {
		return err
	}
	return value.Refuse(value.Conflict, "", msgContactKeyUnknown)
}

func (s *Service) registerContacts() {
	s.saveContact = operation.Register(s.engine, &operation.Kind[contactChange, writeResult]{
		Name:    "schleupen.saveContact",
		Vendor:  value.Schleupen,
		Prepare: withPIN(s, func(in contactChange) value.ID { return in.ContactID }),
		Send: func(ctx context.Context, w *operation.Write[contactChange, writeResult]) (operation.Verdict, error) {
			contact := schleupen.Contact{Kind: w.In.KindCode, Number: w.In.Value}
			if w.Out.Keys.ContactID == "" {
				return w.Out.record(s.client.AddContact(ctx, w.Out.Keys.PIN, contact))
			}
			return w.Out.record(s.client.UpdateContact(ctx, w.Out.Keys.PIN, w.Out.Keys.ContactID, contact))
		},
		Follow: followStatus[contactChange](s),
		Apply: func(tx *event.Tx, w *operation.Write[contactChange, writeResult]) error {
			if err := SetKey(tx, w.In.ContactID, cmp.Or(w.Out.ContactID, w.Out.Keys.ContactID)); err != nil {
				return err
			}
			return person.Confirm(tx, w.In.ContactID)
		},
	})
	s.removeContact = operation.Register(s.engine, &operation.Kind[contactRemoval, writeResult]{
		Name:    "schleupen.removeContact",
		Vendor:  value.Schleupen,
		Prepare: withPIN(s, func(in contactRemoval) value.ID { return in.ContactID }),
		Send: func(ctx context.Context, w *operation.Write[contactRemoval, writeResult]) (operation.Verdict, error) {
			if w.Out.Keys.ContactID == "" {
				return operation.Undecided, value.Refuse(value.Conflict, "", msgContactKeyUnknown)
			}
			return w.Out.record(s.client.RemoveContact(ctx, w.Out.Keys.PIN, w.Out.Keys.ContactID))
		},
		Follow: followStatus[contactRemoval](s),
		Apply: func(tx *event.Tx, w *operation.Write[contactRemoval, writeResult]) error {
			if err := SetKey(tx, w.In.ContactID, ""); err != nil {
				return err
			}
			return person.Confirm(tx, w.Op.PersonID)
		},
	})
}
