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

// dropSignUp gives up a sign-up in favour of the existing customer. What it said
// about itself was never checked, so none of that is taken over.
func (s *Service) dropSignUp(tx *event.Tx, signedUp, existing *person.Person) error {
	if _, err := unlinkAll(tx, signedUp.ID); err != nil {
		return err
	}
	return s.persons.Retire(tx, signedUp, existing.ID)
}

// settleSignUp drops the unverified sign-up of a login that has redeemed a code. Under another name it
// stays, as a further account: dropping it would show a carer's own history to the account's holder.
func (s *Service) settleSignUp(tx *event.Tx, name string, claimed *person.Person) error {
	signedUp, err := unverifiedSignUp(tx, name)
	if signedUp == nil {
		return err
	}
	if signedUp.SameName(claimed) {
		return s.dropSignUp(tx, signedUp, claimed)
	}
	// The oldest link is the default, and that is to be the verified one.
	return tx.Exec(`UPDATE logins SET linked_at = ? WHERE login = ? AND person_id = ?`, tx.Now.Add(time.Microsecond), name, signedUp.ID)
}

func unlinkAll(tx *event.Tx, personID value.ID) (names []string, err error) {
	if names, err = db.Values[string](tx, `SELECT login FROM logins WHERE person_id = ?`, personID); err != nil {
		return nil, err
	}
	Forget(tx, names...)
	return names, logins.Delete(tx.Tx, db.Eq("person_id", personID))
}

// Move links a duplicate's logins to the person who stays instead.
func (s *Service) Move(tx *event.Tx, duplicate value.ID, to *person.Person) error {
	names, err := unlinkAll(tx, duplicate)
	for i := 0; i < len(names) && err == nil; i++ {
		err = s.grant(tx, names[i], to)
	}
	return err
}
