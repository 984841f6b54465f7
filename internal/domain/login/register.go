package login

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgHasNumber = value.NewMessage("login.hasNumber", "This login already has a customer number.", "Dieser Zugang hat schon eine Kundennummer.")
	msgStaff     = value.NewMessage("login.staff", "Staff do not sign up. Use createPerson.", "Beschäftigte registrieren sich nicht. Verwenden Sie createPerson.")
	msgClosed    = value.NewMessage("login.signUpClosed",
		"Sign-up is turned off. Use an activation code, or contact customer service.",
		"Die Registrierung ist abgeschaltet. Bitte einen Aktivierungscode verwenden oder den Kundenservice ansprechen.")
	msgMinor = value.NewMessage("login.minor",
		"You must be 18 to sign up. Please contact customer service.", "Die Registrierung ist ab 18 Jahren möglich. Bitte den Kundenservice ansprechen.")
	msgTooOld   = value.NewMessage("login.tooOld", "Please check the year.", "Bitte das Jahr prüfen.")
	msgSignedUp = value.NewMessage("login.signedUp", "This login is already registered.", "Dieser Zugang ist schon registriert.")
)

const adultAge, maxAge = 18, 120

// RegisterInput is the data that a new customer enters. It has no customer number, so that
// nobody can take one that is meant for someone else.
type RegisterInput struct {
	Kind        person.Kind         `json:"kind"`
	Name        string              `json:"name"`
	FirstName   *string             `json:"firstName"`
	DateOfBirth *value.Date         `json:"dateOfBirth"`
	Address     person.AddressInput `json:"address"`
}

// signUp records that a login has made a person.
type signUp struct {
	login    string
	personID value.ID
}

var signUps = db.NewTable("sign_ups", func(s *signUp) []db.Column {
	return []db.Column{db.Col("login", &s.login), db.Col("person_id", &s.personID)}
})

// Register creates an unverified person for a login that has none. Each login can do this once.
func (s *Service) Register(ctx context.Context, caller auth.Caller, in RegisterInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Customer); err != nil {
		return nil, err
	}
	op, err := s.register(ctx, caller, in, key)
	if _, refused := errors.AsType[value.UserErrors](err); !refused || caller.PersonID != "" {
		return op, err
	}
	// A concurrent retry of this request may have created the person since the caller
	// was identified. Its operation is visible only to that person.
	caller, lookUpErr := s.Identify(ctx, caller, "")
	if caller.PersonID == "" {
		return nil, cmp.Or(lookUpErr, err)
	}
	return s.register(ctx, caller, in, key)
}

func (s *Service) ruleOnSignUp(r *operation.Ruling, in RegisterInput) error {
	if !s.options.SignUp {
		r.Fail(value.Declined, "", msgClosed)
	}
	if born := in.DateOfBirth; born != nil && in.Kind == person.Natural {
		birthday := func(age int) value.Date { return value.DateOf(born.Start(time.UTC).AddDate(age, 0, 0)) }
		r.That(!birthday(adultAge).After(r.Day), "dateOfBirth", msgMinor)
		r.That(birthday(maxAge).After(r.Day), "dateOfBirth", msgTooOld)
	}
	return nil
}

func (s *Service) register(ctx context.Context, caller auth.Caller, in RegisterInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "registerMe", Key: key, Input: in, Locks: lockOf(caller.Login())}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		if err := checkCanSignUp(tx, caller); err != nil {
			return operation.Plan{}, err
		}
		plan, err := s.persons.PlanSignUp(tx, person.CreateInput{
			Kind: in.Kind, Name: in.Name, FirstName: in.FirstName, DateOfBirth: in.DateOfBirth, Address: in.Address,
		})
		if err != nil {
			return plan, err
		}
		if err := signUps.Insert(tx.Tx, &signUp{caller.Login(), plan.PersonID}); err != nil {
			return plan, err
		}
		return plan, insertLink(tx, caller.Login(), plan.PersonID)
	})
}

func checkCanSignUp(tx *event.Tx, caller auth.Caller) error {
	if caller.IsStaff() {
		return value.Refuse(value.Conflict, "", msgStaff)
	}
	if !caller.GoesByLink() {
		return value.Refuse(value.Conflict, "", msgHasNumber)
	}
	named := db.Eq("login", caller.Login())
	if link, err := logins.Find(tx, named); link != nil || err != nil {
		return cmp.Or[error](err, value.Refuse(value.Conflict, "", msgSignedUp))
	}
	if earlier, err := signUps.Find(tx, named); earlier != nil || err != nil {
		return cmp.Or[error](err, value.Refuse(value.Conflict, "", msgSignedUp))
	}
	return nil
}
