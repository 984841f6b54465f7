package sim

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// identityField describes a field that a person's change can set.
type identityField struct {
	key   string
	limit int
	value *string
}

func (i *Identity) changeable() []identityField {
	return []identityField{
		{"Name", 70, &i.Name}, {"Name2", 70, &i.Name2}, {"Vorname", 70, &i.FirstName},
		{"Zusatz1", 70, &i.Addition1}, {"Zusatz2", 70, &i.Addition2},
		{"Anrede", 4, &i.Salutation}, {"Titel", 8, &i.Title}, {"Geburtsdatum", 10, &i.BirthDate},
	}
}

func (field identityField) read(f *fields) string {
	if field.key == "Geburtsdatum" {
		return f.date(field.key)
	}
	return f.text(field.key, field.limit)
}

func readIdentity(f *fields) Identity {
	f.need("Art", "Name")
	identity := Identity{Kind: f.oneOf("Art", "N", "J")}
	if identity.Kind == "N" {
		f.need("Vorname")
	}
	for _, field := range identity.changeable() {
		*field.value = field.read(f)
	}
	return identity
}

// readParty reads a person who exists, by PIN alone, or a new one, without a PIN.
func (s *Simulator) readParty(f *fields) Person {
	if f.has("PIN") {
		return Person{PIN: s.person(f.request, f.integer("PIN")).PIN}
	}
	return Person{Identity: readIdentity(f), Contacts: children(f, "Televerbindungen", readContact)}
}

// resolve returns the person that a party names, and creates them if they are new.
func (s *Simulator) resolve(party Person) *Person {
	if party.PIN != 0 {
		return s.persons[party.PIN]
	}
	return s.storePerson(party)
}

func (s *Simulator) person(r *request, pin int64) *Person {
	return lookUp(r, "Die Person", s.persons, pin)
}

func (s *Simulator) createPerson(r *request) response {
	person := object(r, r.body, func(f *fields) Person {
		f.need("Anschriften")
		return Person{
			Identity:  readIdentity(f),
			Addresses: children(f, "Anschriften", readAddress),
			Contacts:  children(f, "Televerbindungen", readContact),
		}
	})
	if r.refusal != nil {
		return *r.refusal
	}
	s.Record(OpCreatePerson, Key(person.Name, person.FirstName))
	return created("/Person/%d", s.storePerson(person).PIN)
}

// updatePerson changes a clerk at once, and basic data through a task.
func (s *Simulator) updatePerson(r *request) response {
	var clerk *string
	var sent []string
	changes := object(r, r.body, func(f *fields) map[string]string {
		if clerk = child(f, "Bearbeiter", readClerk); clerk != nil {
			sent = append(sent, "Bearbeiter="+*clerk)
		}
		if f.has("Name") {
			f.need("Name")
		}
		changes := map[string]string{}
		for _, field := range new(Identity).changeable() {
			if f.has(field.key) {
				changes[field.key] = field.read(f)
				sent = append(sent, field.key+"="+changes[field.key])
			}
		}
		return changes
	})
	if len(sent) == 0 {
		r.refuse(invalid("Die Anfrage enthält keine Änderung."))
	}
	person := s.person(r, r.id(0))
	if r.refusal != nil {
		return *r.refusal
	}
	apply := func() {
		if clerk != nil {
			person.Clerk = *clerk
		}
		for _, field := range person.changeable() {
			if value, ok := changes[field.key]; ok {
				*field.value = value
			}
		}
		s.Record(OpUpdatePerson, Key(person.PIN, strings.Join(sent, "/")))
	}
	if len(changes) == 0 {
		apply()
		return noContent
	}
	return s.startTask("", &job{op: OpUpdatePerson, apply: apply})
}

func readClerk(f *fields) string {
	clerk := cmp.Or(f.text("Kuerzel", 10), f.text("EMail", 120), strconv.FormatInt(f.integer("Id"), 10))
	if clerk == "0" {
		f.reject("Bearbeiter", "darf nicht leer sein")
	}
	return clerk
}

func readContact(f *fields) Contact {
	f.need("Art", "Nummer")
	return Contact{Kind: f.text("Art", 8), Number: f.text("Nummer", 120), AreaCode: f.text("Vorwahl", 50)}
}

func (s *Simulator) addContact(r *request) response {
	contact, person := object(r, r.body, readContact), s.person(r, r.id(0))
	if r.refusal != nil {
		return *r.refusal
	}
	contact.ID = s.id(0)
	person.Contacts = append(person.Contacts, contact)
	s.Record(OpAddContact, Key(person.PIN, contact.Number))
	return created("/Person/%d/Televerbindung/%d", person.PIN, contact.ID)
}

// contact returns the person that the path names, and the index of their contact.
func (s *Simulator) contact(r *request) (*Person, int) {
	person, id := s.person(r, r.id(0)), r.id(1)
	i := slices.IndexFunc(person.Contacts, func(contact Contact) bool { return contact.ID == id })
	if i < 0 {
		r.refuse(notFound("Die Televerbindung '%d' wurde nicht gefunden.", id))
	}
	return person, i
}

func (s *Simulator) updateContact(r *request) response {
	contact := object(r, r.body, readContact)
	person, i := s.contact(r)
	if r.refusal != nil {
		return *r.refusal
	}
	contact.ID = person.Contacts[i].ID
	person.Contacts[i] = contact
	s.Record(OpUpdateContact, Key(person.PIN, contact.ID, contact.Number))
	return noContent
}

func (s *Simulator) removeContact(r *request) response {
	person, i := s.contact(r)
	if r.refusal != nil {
		return *r.refusal
	}
	s.Record(OpRemoveContact, Key(person.PIN, person.Contacts[i].ID))
	person.Contacts = slices.Delete(person.Contacts, i, i+1)
	return noContent
}
