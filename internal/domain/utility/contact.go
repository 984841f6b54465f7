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

var msgContactUnnamed = value.NewMessage("utility.contactUnnamed",
	"Schleupen has not named this contact's id, so it cannot be removed there.",
	"Schleupen hat für diese Kontaktangabe keine Id genannt; sie lässt sich dort nicht entfernen.")

type contactChange struct {
	ContactID value.ID `json:"contactId"`
	KindCode  string   `json:"kindCode"`
	Value     string   `json:"value"`
}

type contactRemoval struct {
	ContactID value.ID `json:"contactId"`
}

// contactRemovalSteps has no step for a contact whose id in Schleupen is not known, and will not be.
func (s *Service) contactRemovalSteps(r db.Reader, c *person.Contact) ([]operation.Step, error) {
	key, err := keyOf(r, c.ID)
	if err != nil {
		return nil, err
	}
	underWay, err := s.saveContact.Unfinished(r, c.PersonID)
	if key == "" && !slices.ContainsFunc(underWay, func(w *write[contactChange]) bool { return w.In.ContactID == c.ID }) {
		return nil, err
	}
	return one(s.removeContact.Step(contactRemoval{c.ID})), err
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
