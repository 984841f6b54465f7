package person

import (
	"cmp"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxDuplicates = 5

var (
	msgSignedUp = value.NewMessage("signUp.task", "{0} has signed up, with the address {1}.", "{0} hat sich registriert, mit der Anschrift {1}.")
	msgBorn     = value.NewMessage("signUp.born", "Date of birth: {0}.", "Geburtsdatum: {0}.")
	msgNoAge    = value.NewMessage("signUp.noAge", "No date of birth was given: check that they are of age.", "Das Geburtsdatum fehlt: bitte die Volljährigkeit prüfen.")
	msgLikely   = value.NewMessage("signUp.likely", "They may be the customer {0} ({1}).", "Möglicherweise ist das der Kunde {0} ({1}).")
	msgDecide   = value.NewMessage("signUp.decide",
		"Check who they are. Approve a new customer; for an existing one, link the login to that person instead (linkLogin).",
		"Bitte die Identität prüfen. Einen neuen Kunden freigeben; bei einem bestehenden stattdessen den Zugang mit dieser Person verknüpfen (linkLogin).")
)

// openSignUpTask opens an unverified person's task, or brings its text up to date.
func (s *Service) openSignUpTask(tx *event.Tx, p *Person) error {
	main, err := p.MainAddress(tx)
	if err != nil {
		return err
	}
	duplicates, err := s.likelyDuplicates(tx, p, main.AddressInput)
	if err != nil {
		return err
	}
	reasons := task.Because(msgSignedUp, p.DisplayName(), main.String())
	if p.DateOfBirth != nil {
		reasons = append(reasons, task.Because(msgBorn, p.DateOfBirth.String())...)
	} else if !p.IsCompany() {
		reasons = append(reasons, task.Because(msgNoAge)...)
	}
	for _, other := range duplicates {
		reasons = append(reasons, task.Because(msgLikely, other.CustomerNumber, string(other.ID))...)
	}
	return task.Open(tx, task.Task{
		Kind: signUpTask, Cause: string(p.ID), PersonID: p.ID, SubjectID: p.ID, Reasons: append(reasons, task.Because(msgDecide)...),
	})
}

// likelyDuplicates returns the persons who resemble one, the likeliest first.
func (s *Service) likelyDuplicates(r db.Reader, p *Person, at AddressInput) ([]*Person, error) {
	surname := s.db.StartsWith("search_text", foldTextLong(p.Name)+"  ")
	name := s.db.StartsWith("search_text", p.nameKey()+"  ")
	born := db.Never
	if p.DateOfBirth != nil {
		born = db.Eq("date_of_birth", *p.DateOfBirth)
	}
	house := db.Where("postal_code = ? AND LOWER(COALESCE(house_number, po_box, '')) = LOWER(?)", at.PostalCode, value.OrZero(cmp.Or(at.HouseNumber, at.POBox)))
	address := db.Within("id", "addresses", "person_id", house)
	emails := db.Select("search_text", "contacts", db.Where("person_id = ? AND kind = ?", p.ID, Email))
	email := db.Within("id", "contacts", "person_id", db.Among("search_text", emails))

	var found []*Person
	others := db.Where("id <> ? AND merged_into IS NULL AND erasure = 'null'", p.ID)
	for _, alike := range []db.Cond{db.And(name, born), db.And(name, address), email, db.And(born, address), db.And(surname, born), db.And(surname, address), name} {
		matches, err := persons.First(r, maxDuplicates, db.And(others, alike), db.Asc("search_text"))
		if err != nil {
			return nil, err
		}
		for _, match := range matches {
			if !slices.ContainsFunc(found, func(known *Person) bool { return known.ID == match.ID }) {
				found = append(found, match)
			}
		}
	}
	return found[:min(len(found), maxDuplicates)], nil
}

// nameKey returns the name and first name in the form with which searchText starts.
func (p *Person) nameKey() string {
	if p.FirstName == nil {
		return foldTextLong(p.Name)
	}
	return foldTextLong(p.Name) + "  " + foldTextLong(*p.FirstName)
}

// SameName reports whether two persons have the same name, ignoring spelling.
func (p *Person) SameName(other *Person) bool { return p.nameKey() == other.nameKey() }
