package login

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxIssuerLength = 1000

var (
	msgUnknownIssuer = value.NewMessage("login.unknownIssuer", "The issuer must be one of: {0}", "Der Aussteller muss einer von diesen sein: {0}")
	msgBlank         = value.NewMessage("login.blank", "This does not start or end with a blank.", "Die Angabe beginnt und endet nicht mit einem Leerzeichen.")
	msgTaken         = value.NewMessage("login.taken", "This login is linked to another person. Unlink it first.", "Dieser Zugang ist mit einer anderen Person verknüpft. Lösen Sie zuerst diese Verknüpfung.")
)

// LinkInput names a login and a person.
type LinkInput struct {
	PersonID value.ID `json:"personId"`
	Issuer   string   `json:"issuer"`
	Subject  string   `json:"subject"`
}

// Link lets a login act as a person. It never takes a login from another.
func (s *Service) Link(ctx context.Context, caller auth.Caller, in LinkInput, key string) (*operation.Operation, error) {
	return s.change(ctx, operation.Request{Caller: caller, Mutation: "linkLogin", Key: key}, in, func(tx *event.Tx, present *Login) error {
		switch {
		case !slices.Contains(s.issuers, in.Issuer):
			return value.Refuse(value.Invalid, "issuer", msgUnknownIssuer, strings.Join(s.issuers, ", "))
		case present == nil:
			return insert(tx, nameOf(in.Issuer, in.Subject), in.PersonID)
		case present.PersonID != in.PersonID:
			return value.Refuse(value.Conflict, "subject", msgTaken)
		default:
			return nil
		}
	})
}

// Unlink ends a link, also at an issuer that is no longer configured.
func (s *Service) Unlink(ctx context.Context, caller auth.Caller, in LinkInput, key string) (*operation.Operation, error) {
	return s.change(ctx, operation.Request{Caller: caller, Mutation: "unlinkLogin", Key: key}, in, func(tx *event.Tx, present *Login) error {
		if present == nil || present.PersonID != in.PersonID || present.Issuer() != in.Issuer {
			return value.Missing("subject")
		}
		tx.Invalidate(tagOf(present.name))
		return logins.Delete(tx.Tx, db.Eq("login", present.name))
	})
}

// change records a staff mutation on a login. apply gets its link, or nil.
func (s *Service) change(ctx context.Context, request operation.Request, in LinkInput, apply func(*event.Tx, *Login) error) (*operation.Operation, error) {
	if err := request.Caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	request.Input = in
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		_, err := person.Named(tx, request.Caller, in.PersonID, "personId")
		if err := cmp.Or(err, in.check()); err != nil {
			return operation.Plan{}, err
		}
		present, err := logins.Find(tx, db.Eq("login", nameOf(in.Issuer, in.Subject)))
		if err != nil {
			return operation.Plan{}, err
		}
		tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: in.PersonID, PersonID: in.PersonID, StaffOnly: true})
		return operation.Plan{PersonID: in.PersonID, SubjectID: in.PersonID, StaffOnly: true}, apply(tx, present)
	})
}

func (in LinkInput) check() error {
	check := value.NewCheck()
	check.Text("issuer", in.Issuer, maxIssuerLength)
	check.Text("subject", in.Subject, auth.MaxSubjectLength)
	check.That(in.Subject == strings.TrimSpace(in.Subject), "subject", msgBlank)
	return check.Err()
}

func insert(tx *event.Tx, name string, personID value.ID) error {
	tx.Invalidate(tagOf(name))
	return logins.Insert(tx.Tx, &Login{name: name, PersonID: personID, LinkedAt: tx.Now})
}

// Forget voids what is cached about logins, named as by auth.Caller.Login.
func Forget(tx *event.Tx, names ...string) {
	for _, name := range names {
		tx.Invalidate(tagOf(name))
	}
}
