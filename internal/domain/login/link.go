package login

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxIssuerLength = 1000
	// maxAccounts bounds myAccounts, which is not paged.
	maxAccounts = 500
)

var (
	msgUnknownIssuer = value.NewMessage("login.unknownIssuer", "The issuer must be one of: {0}", "Der Aussteller muss einer von diesen sein: {0}")
	msgBlank         = value.NewMessage("login.blank", "This does not start or end with a blank.", "Die Angabe beginnt und endet nicht mit einem Leerzeichen.")
	msgTooMany       = value.NewMessage("login.tooMany", "A login holds at most {0} accounts.", "Ein Zugang hat höchstens {0} Kundenkonten.")
	msgAccessEnded   = value.NewMessage("login.accessEnded",
		"The login that made this request no longer has access.", "Der Zugang, von dem dieser Auftrag kam, wurde beendet.")
)

// LinkInput names a login and a person.
type LinkInput struct {
	PersonID value.ID `json:"personId"`
	Issuer   string   `json:"issuer"`
	Subject  string   `json:"subject"`
}

// Link lets a login act as a person, beside its other accounts. A sign-up of its
// own that is not verified is dropped: staff have found who it really is.
func (s *Service) Link(ctx context.Context, caller auth.Caller, in LinkInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	return s.submitLinkChange(ctx, operation.Request{Caller: caller, Mutation: "linkLogin", Key: key}, in, func(tx *event.Tx, name string, p *person.Person) error {
		if !slices.Contains(s.options.Issuers, in.Issuer) {
			return value.Refuse(value.Invalid, "issuer", msgUnknownIssuer, strings.Join(s.options.Issuers, ", "))
		}
		if err := s.grant(tx, name, p); err != nil {
			return err
		}
		signedUp, err := unverifiedSignUp(tx, name)
		if signedUp == nil || !p.Verified() {
			return err
		}
		return s.dropSignUp(tx, signedUp, p)
	})
}

// Unlink ends a link, also at an issuer that is no longer configured.
func (s *Service) Unlink(ctx context.Context, caller auth.Caller, in LinkInput, key string) (*operation.Operation, error) {
	return s.submitLinkChange(ctx, operation.Request{Caller: caller, Mutation: "unlinkLogin", Key: key}, in, func(tx *event.Tx, name string, p *person.Person) error {
		present, err := logins.Find(tx, byLoginAndPerson(name, p.ID))
		if present == nil || present.Issuer() != in.Issuer {
			return cmp.Or[error](err, value.Missing("subject"))
		}
		tx.Invalidate(cacheTag(name))
		if err := logins.Delete(tx.Tx, byLoginAndPerson(name, p.ID)); err != nil {
			return err
		}
		// The login may have had a code mailed to its own address, to regain access with.
		if err := codes.Delete(tx.Tx, db.Eq("id", codeID(p.ID, byEmail))); err != nil {
			return err
		}
		if err := s.withdrawRequests(tx, name, p.ID); err != nil {
			return err
		}
		return s.persons.RecordAccess(tx, p, false)
	})
}

func (s *Service) withdrawRequests(tx *event.Tx, name string, personID value.ID) error {
	waiting, err := operation.Waiting(tx, personID)
	if err != nil {
		return err
	}
	for _, op := range waiting {
		if op.RequestedBy != name {
			continue
		}
		if err := s.engine.Withdraw(tx, op, value.Refuse(value.Conflict, "", msgAccessEnded)); err != nil {
			return err
		}
	}
	return nil
}

// submitLinkChange records a mutation on a login and a person.
func (s *Service) submitLinkChange(ctx context.Context, request operation.Request, in LinkInput, apply func(tx *event.Tx, name string, p *person.Person) error) (*operation.Operation, error) {
	request.Input, request.Locks = in, lockOf(loginName(in.Issuer, in.Subject))
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		p, err := person.Named(tx, request.Caller, in.PersonID, "personId")
		if err := cmp.Or(err, in.check()); err != nil {
			return operation.Plan{}, err
		}
		return operation.Plan{PersonID: p.ID, SubjectID: p.ID, StaffOnly: request.Caller.IsStaff()}, apply(tx, loginName(in.Issuer, in.Subject), p)
	})
}

func (in LinkInput) check() error {
	check := value.NewCheck()
	check.Text("issuer", in.Issuer, maxIssuerLength)
	check.Text("subject", in.Subject, auth.MaxSubjectLength)
	check.That(in.Subject == strings.TrimSpace(in.Subject), "subject", msgBlank)
	return check.Err()
}

func byLoginAndPerson(name string, personID value.ID) db.Cond {
	return db.Where("login = ? AND person_id = ?", name, personID)
}

// grant links a login to a person, unless it is already.
func (s *Service) grant(tx *event.Tx, name string, p *person.Person) error {
	held, err := logins.All(tx, db.Eq("login", name), db.Asc("linked_at"))
	if err != nil || slices.ContainsFunc(held, func(l *Login) bool { return l.PersonID == p.ID }) {
		return err
	}
	if len(held) >= maxAccounts {
		return value.Refuse(value.Conflict, "", msgTooMany, strconv.Itoa(maxAccounts))
	}
	if err := insertLink(tx, name, p.ID); err != nil {
		return err
	}
	return s.persons.RecordAccess(tx, p, true)
}

func insertLink(tx *event.Tx, name string, personID value.ID) error {
	tx.Invalidate(cacheTag(name))
	return logins.Insert(tx.Tx, &Login{name: name, PersonID: personID, LinkedAt: tx.Now})
}

// Forget invalidates what is cached about logins. The names are those of auth.Caller.Login.
func Forget(tx *event.Tx, names ...string) {
	for _, name := range names {
		tx.Invalidate(cacheTag(name))
	}
}
