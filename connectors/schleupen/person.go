package schleupen

import (
	"context"
	"net/http"
	"strings"
)

// PersonKind (Art) tells people from organisations.
type PersonKind string

// The kinds of person.
const (
	Natural PersonKind = "N"
	Legal   PersonKind = "J"
)

// Person is the basic data of a person or organisation. Kind and Name are
// required, and FirstName for a natural person.
type Person struct {
	Kind       PersonKind // Art
	Name       string     // Name
	Name2      string     // Name2, an organisation's second line
	FirstName  string     // Vorname
	Addition1  string     // Zusatz1
	Addition2  string     // Zusatz2
	Salutation string     // Anrede, one of the installation's codes
	Title      string     // Titel, one of the installation's codes
	BirthDate  Date       // Geburtsdatum
}

func (p Person) encode(o *object) {
	o.require("Art", p.Kind != "")
	choice(o, "Art", p.Kind, Natural, Legal)
	o.requiredText("Name", p.Name, MaxName)
	o.text("Name2", p.Name2, MaxName)
	o.require("Vorname", p.Kind != Natural || strings.TrimSpace(p.FirstName) != "")
	o.text("Vorname", p.FirstName, MaxName)
	o.text("Zusatz1", p.Addition1, MaxName)
	o.text("Zusatz2", p.Addition2, MaxName)
	o.text("Anrede", p.Salutation, MaxSalutation)
	o.text("Titel", p.Title, MaxTitle)
	o.date("Geburtsdatum", p.BirthDate)
}

// NewPerson is a person to create, with one address at least.
type NewPerson struct {
	Person
	Addresses []Address // Anschriften
	Contacts  []Contact // Televerbindungen; they get no ids this way
}

// CreatePerson creates a person (POST Person). The reference is Done and holds
// the PIN; if the vendor names none, the person exists all the same.
func (c *Client) CreatePerson(ctx context.Context, person NewPerson) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "CreatePerson", method: http.MethodPost, path: "/Person", builder: b,
		mediaType: mediaType("personanlage"), fallback: done,
		body: b.object("", func(o *object) {
			person.encode(o)
			o.require("Anschriften", len(person.Addresses) > 0)
			list(o, "Anschriften", person.Addresses, Address.encode)
			list(o, "Televerbindungen", person.Contacts, Contact.encode)
		}),
	})
}

// PersonChange changes the fields that are not nil. To clear one, point to its
// zero value; the manual does not say whether the vendor honours that.
type PersonChange struct {
	Clerk      *Clerk  // Bearbeiter
	Name       *string // Name, which cannot be cleared
	Name2      *string // Name2
	FirstName  *string // Vorname
	Addition1  *string // Zusatz1
	Addition2  *string // Zusatz2
	Salutation *string // Anrede
	Title      *string // Titel
	BirthDate  *Date   // Geburtsdatum
}

func (p PersonChange) encode(o *object) {
	if p == (PersonChange{}) {
		o.reject("Person", "needs at least one field to change")
	}
	if p.Clerk != nil {
		o.require("Bearbeiter", *p.Clerk != Clerk{})
		o.child("Bearbeiter", p.Clerk.encode)
	}
	if p.Name != nil {
		o.requiredText("Name", *p.Name, MaxName)
	}
	o.textIfNotNil("Name2", p.Name2, MaxName)
	o.textIfNotNil("Vorname", p.FirstName, MaxName)
	o.textIfNotNil("Zusatz1", p.Addition1, MaxName)
	o.textIfNotNil("Zusatz2", p.Addition2, MaxName)
	o.textIfNotNil("Anrede", p.Salutation, MaxSalutation)
	o.textIfNotNil("Titel", p.Title, MaxTitle)
	switch {
	case p.BirthDate == nil:
	case p.BirthDate.IsZero():
		o.raw("Geburtsdatum", "null")
	default:
		o.date("Geburtsdatum", *p.BirthDate)
	}
}

// Clerk (Bearbeiter) names a member of staff by one field at least.
type Clerk struct {
	ID    int64  // Id
	Code  string // Kuerzel
	Email string // EMail
}

func (c Clerk) encode(o *object) {
	o.integer("Id", c.ID)
	o.text("Kuerzel", c.Code, MaxClerkCode)
	o.text("EMail", c.Email, MaxClerkEmail)
}

// UpdatePerson changes a person or their clerk (PATCH Person/{pin}). The vendor
// decides whether the reference is Done or a task.
func (c *Client) UpdatePerson(ctx context.Context, pin int64, change PersonChange) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "UpdatePerson", method: http.MethodPatch, path: personPath(b, pin), builder: b,
		mediaType: mediaType("personaendern"), body: b.object("", change.encode),
		fallback: accepted, doneAtNoContent: true,
	})
}

func personPath(b *builder, pin int64) string { return "/Person/" + b.id("PIN", pin) }

// Party is a person in a contract: either one that exists, by PIN alone, or the
// data of a new one.
type Party struct {
	PIN int64 // PIN
	Person
	Contacts []Contact // Televerbindungen
}

func (p Party) encode(o *object) {
	if p.PIN != 0 {
		existingKey(o, "PIN", p.PIN, p.Person == Person{} && len(p.Contacts) == 0)
		return
	}
	p.Person.encode(o)
	list(o, "Televerbindungen", p.Contacts, Contact.encode)
}

// existingKey writes the key of an existing object. It rejects the request unless
// alone is true, which says that no other field is set.
func existingKey(o *object, key string, id int64, alone bool) {
	if !alone {
		o.reject(key, "must come alone: give the key or the data, not both")
	}
	o.integer(key, id)
}
