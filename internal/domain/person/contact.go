package person

import (
	"context"
	"net/mail"
	"regexp"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ContactPrefix marks contacts' ids.
const ContactPrefix value.Prefix = "con"

// maxContact is the length of the longest e-mail address.
const maxContact = 254

// ContactKind is a way to reach a person.
type ContactKind string

// The kinds of contact.
const (
	Email  ContactKind = "EMAIL"
	Phone  ContactKind = "PHONE"
	Mobile ContactKind = "MOBILE"
	Fax    ContactKind = "FAX"
)

// Contact is a phone number or an e-mail address.
type Contact struct {
	ID       value.ID
	PersonID value.ID
	Kind     ContactKind
	Value    string
	// ConfirmedAt means the same as Person.ConfirmedAt.
	ConfirmedAt *time.Time
	CreatedAt   time.Time
	// sourceLogin is the login that gave the value, if its access can be ended.
	sourceLogin string
}

// IsNode marks Contact as a value.Node.
func (*Contact) IsNode() {}

var contacts = db.NewTable("contacts", func(c *Contact) []db.Column {
	return []db.Column{
		db.Col("id", &c.ID),
		db.Col("person_id", &c.PersonID),
		db.Col("kind", &c.Kind),
		db.Col("value", &c.Value),
		db.Col("confirmed_at", &c.ConfirmedAt),
		db.Col("created_at", &c.CreatedAt),
		db.Blank("given_by", &c.sourceLogin),
		db.Derived("search_text", c.searchText),
	}
})

// MainContacts returns the value of the person's oldest contact of each kind.
func (p *Person) MainContacts(r db.Reader) (map[ContactKind]string, error) {
	all, err := contacts.All(r, db.Eq("person_id", p.ID), db.Desc("created_at"))
	byKind := map[ContactKind]string{}
	for _, c := range all {
		byKind[c.Kind] = c.Value
	}
	return byKind, err
}

// TrustedEmails returns a person's e-mail addresses, oldest first, without those that came
// from a login whose access has ended. That login could use them to get in again.
func TrustedEmails(r db.Reader, id value.ID) ([]string, error) {
	return db.Values[string](r, `SELECT value FROM contacts WHERE person_id = ? AND kind = ?
		AND (given_by IS NULL OR given_by IN (SELECT login FROM logins WHERE person_id = ?)) ORDER BY created_at, id`, id, Email, id)
}

// InsertContact stores a new contact.
func InsertContact(tx *event.Tx, c *Contact) error { return contacts.Insert(tx.Tx, c) }

// Contacts returns each person's contacts, oldest first.
func (s *Service) Contacts(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID][]*Contact, error) {
	return db.GroupsBy(s.db.Read(ctx), contacts, "person_id", ids, caller.Owned("person_id"), db.Asc("created_at"))
}

// ContactsByIDs returns those of the contacts that the caller may see.
func (s *Service) ContactsByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Contact, error) {
	return db.ByKeys(s.db.Read(ctx), contacts, ids, caller.Owned("person_id"))
}

var (
	phoneForm = regexp.MustCompile(`^\+?[ ()/.-]*([0-9][ ()/.-]*){3,}$`)

	msgEmail        = value.NewMessage("contact.email", "An e-mail address looks like name@example.org.", "Eine E-Mail-Adresse hat die Form name@example.org.")
	msgPhone        = value.NewMessage("contact.phone", "A phone number has digits, and may have + ( ) / . - and spaces.", "Eine Rufnummer besteht aus Ziffern und kann + ( ) / . - und Leerzeichen enthalten.")
	msgContactKnown = value.NewMessage("contact.known", "The person has this contact already.", "Diese Kontaktangabe ist schon hinterlegt.")
)

// Checked returns a trimmed number or address of this kind, and reports an invalid one to check.
func (k ContactKind) Checked(check value.Check, field, typed string) string {
	text := strings.TrimSpace(typed)
	check.Text(field, text, maxContact)
	if k == Email {
		parsed, err := mail.ParseAddress(text)
		check.That(err == nil && parsed.Address == text && strings.Contains(text[strings.LastIndex(text, "@"):], "."), field, msgEmail)
	} else {
		check.That(phoneForm.MatchString(text), field, msgPhone)
	}
	return text
}

// AddContactInput is a further way to reach a person.
type AddContactInput struct {
	PersonID value.ID
	Kind     ContactKind
	Value    string
}

// AddContact stores a contact at once, with a step for each vendor that keeps contacts.
func (s *Service) AddContact(ctx context.Context, caller auth.Caller, in AddContactInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "addContact", Key: key, Input: in}
	return s.submit(ctx, request, in.PersonID, func(tx *event.Tx, check value.Check, p *Person) (Change, error) {
		held, err := contacts.Count(tx, db.Eq("person_id", p.ID))
		if err != nil {
			return nil, err
		}
		checkCountLimit(check, held, "value")
		c := &Contact{ID: ContactPrefix.New(), PersonID: p.ID, Kind: in.Kind, CreatedAt: tx.Now}
		return ContactSaved{Contact: c, ByCustomer: !caller.IsStaff()}, saveContact(tx, caller, c, in.Value)
	})
}

// UpdateContactInput is a contact's new number or address.
type UpdateContactInput struct {
	ContactID value.ID
	Value     string
}

// UpdateContact changes a contact, with a step for each vendor that keeps contacts.
func (s *Service) UpdateContact(ctx context.Context, caller auth.Caller, in UpdateContactInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "updateContact", Key: key, Input: in}
	return s.changeContact(ctx, request, in.ContactID, func(tx *event.Tx, c *Contact) (Change, error) {
		change := ContactSaved{Contact: c, Previous: c.Value, ByCustomer: !caller.IsStaff()}
		return change, saveContact(tx, caller, c, in.Value)
	})
}

// RemoveContactInput names the contact to remove.
type RemoveContactInput struct{ ContactID value.ID }

// RemoveContact deletes a contact, with a step for each vendor that keeps contacts.
func (s *Service) RemoveContact(ctx context.Context, caller auth.Caller, in RemoveContactInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "removeContact", Key: key, Input: in}
	return s.changeContact(ctx, request, in.ContactID, func(tx *event.Tx, c *Contact) (Change, error) {
		// A deleted row has no timestamp, so the person's timestamp keeps an old import from restoring it.
		if err := Confirm(tx, c.PersonID); err != nil {
			return nil, err
		}
		return ContactRemoved{Contact: c, ByCustomer: !caller.IsStaff()}, contacts.Delete(tx.Tx, db.Eq("id", c.ID))
	})
}

func (s *Service) changeContact(ctx context.Context, request operation.Request, id value.ID, store func(*event.Tx, *Contact) (Change, error)) (*operation.Operation, error) {
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		c, err := findForInput(tx, contacts, request.Caller, id, "contactId")
		if err != nil {
			return operation.Plan{}, err
		}
		change, err := store(tx, c)
		if err != nil {
			return operation.Plan{}, err
		}
		return s.planFor(tx, c.PersonID, change)
	})
}

func saveContact(tx *event.Tx, caller auth.Caller, c *Contact, typed string) error {
	c.sourceLogin = SourceLogin(caller)
	check := value.NewCheck()
	c.Value, c.ConfirmedAt = c.Kind.Checked(check, "value", typed), &tx.Now
	if err := check.Err(); err != nil {
		return err
	}
	duplicate, err := contacts.Find(tx, db.Where("person_id = ? AND kind = ? AND value = ? AND id <> ?", c.PersonID, c.Kind, c.Value, c.ID))
	if err != nil {
		return err
	}
	if duplicate != nil {
		return value.Refuse(value.Conflict, "value", msgContactKnown)
	}
	return contacts.Put(tx.Tx, c)
}
