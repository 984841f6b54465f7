package utility

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgContactUnnamed = value.NewMessage("utility.contactUnnamed",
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

// requireContactKey refuses a contact whose id in Schleupen is not known, and will not be.
func (s *Service) requireContactKey(r db.Reader, c *person.Contact) error {
	if key, err := keyOf(r, c.ID); key != "" || err != nil {
		return err
	}
	underWay, err := s.saveContact.Unfinished(r, c.PersonID)
	if err != nil || slices.ContainsFunc(underWay, func(w *write[contactChange]) bool { return w.In.ContactID == c.ID }) {
		return err
	}
	return value.Refuse(value.Conflict, "", msgContactUnnamed)
}

func (s *Service) registerContacts() {
	s.saveContact = register(s, "saveContact", func(ctx context.Context, in contactChange, at keys) (schleupen.Reference, error) {
		contact := schleupen.Contact{Kind: in.KindCode, Number: in.Value}
		if at.ContactID == "" {
			return s.client.AddContact(ctx, at.PIN, contact)
		}
		return s.client.UpdateContact(ctx, at.PIN, at.ContactID, contact)
	}, kind[contactChange]{
		Prepare: withPIN(s, func(in contactChange) value.ID { return in.ContactID }),
		Apply: func(tx *event.Tx, w *write[contactChange]) error {
			if err := SetKey(tx, w.In.ContactID, cmp.Or(w.Out.ContactID, w.Out.Keys.ContactID)); err != nil {
				return err
			}
			return person.Confirm(tx, w.In.ContactID)
		},
	})
	s.removeContact = register(s, "removeContact", func(ctx context.Context, _ contactRemoval, at keys) (schleupen.Reference, error) {
		if at.ContactID == "" {
			return schleupen.Reference{}, value.Refuse(value.Conflict, "", msgContactUnnamed)
		}
		return s.client.RemoveContact(ctx, at.PIN, at.ContactID)
	}, kind[contactRemoval]{
		Prepare: withPIN(s, func(in contactRemoval) value.ID { return in.ContactID }),
		Apply: func(tx *event.Tx, w *write[contactRemoval]) error {
			if err := SetKey(tx, w.In.ContactID, ""); err != nil {
				return err
			}
			return person.Confirm(tx, w.Op.PersonID)
		},
	})
}
