package login

import (
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// unverifiedSignUp returns the person that a login has signed up as, unless they are verified or gone.
func unverifiedSignUp(r db.Reader, name string) (*person.Person, error) {
	id, err := db.Value[value.ID](r, `SELECT id FROM persons WHERE unverified IS NOT NULL
		AND id IN (SELECT person_id FROM sign_ups WHERE login = ?)`, name)
	if id == "" {
		return nil, err
	}
	return person.Named(r, auth.Gateway, id, "")
}

// dropSignUp merges a sign-up into the existing customer. Its data was never checked, so none of it is kept.
func (s *Service) dropSignUp(tx *event.Tx, signedUp, existing *person.Person) error {
	if _, err := unlinkAll(tx, signedUp.ID); err != nil {
		return err
	}
	return s.persons.Retire(tx, signedUp, existing.ID)
}

// resolveSignUp drops the unverified sign-up of a login that has redeemed a code, if the names match. Otherwise it stays
// as a further account: merging it would show a carer's own history to the account's holder.
func (s *Service) resolveSignUp(tx *event.Tx, name string, claimed *person.Person) error {
	signedUp, err := unverifiedSignUp(tx, name)
	if signedUp == nil {
		return err
	}
	if signedUp.SameName(claimed) {
		return s.dropSignUp(tx, signedUp, claimed)
	}
	// The oldest link is the default account, and that should be the verified one.
	return tx.Exec(`UPDATE logins SET linked_at = ? WHERE login = ? AND person_id = ?`, tx.Now.Add(time.Microsecond), name, signedUp.ID)
}

func unlinkAll(tx *event.Tx, personID value.ID) (names []string, err error) {
	if names, err = db.Values[string](tx, `SELECT login FROM logins WHERE person_id = ?`, personID); err != nil {
		return nil, err
	}
	Forget(tx, names...)
	return names, logins.Delete(tx.Tx, db.Eq("person_id", personID))
}

// Move moves a duplicate's logins to the person it is merged into.
func (s *Service) Move(tx *event.Tx, duplicate value.ID, to *person.Person) error {
	names, err := unlinkAll(tx, duplicate)
	for i := 0; i < len(names) && err == nil; i++ {
		err = s.grant(tx, names[i], to)
	}
	return err
}
