// Package login maps a caller to a person: by the customer number in the token, or by a stored link from the login.
package login

import (
	"context"
	"strings"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Login is an account at an issuer that is linked to a person.
type Login struct {
	PersonID value.ID
	LinkedAt time.Time

	// name has the format of auth.Caller.Login.
	name string
}

// Issuer is who signs the login's tokens.
func (l *Login) Issuer() string {
	issuer, _, _ := strings.Cut(l.name, " ")
	return issuer
}

// Subject is the issuer's name for the login.
func (l *Login) Subject() string {
	_, subject, _ := strings.Cut(l.name, " ")
	return subject
}

// Current reports whether this is the caller's login.
func (l *Login) Current(ctx context.Context) bool { return l.name == auth.CallerOf(ctx).Login() }

func loginName(issuer, subject string) string {
	return auth.Caller{Issuer: issuer, Subject: subject}.Login()
}

var logins = db.NewTable("logins", func(l *Login) []db.Column {
	return []db.Column{db.Col("login", &l.name), db.Col("person_id", &l.PersonID), db.Col("linked_at", &l.LinkedAt)}
})

// Options configures a Service.
type Options struct {
	// Issuers are those whose logins staff can link.
	Issuers []string
	// SignUp lets a login without a person become a new one.
	SignUp bool
	// CodeLifetime is how long an activation code from staff is valid.
	CodeLifetime time.Duration
}

// Service finds callers' persons, and changes links.
type Service struct {
	log     *event.Log
	engine  *operation.Engine
	persons *person.Service
	options Options

	sendCode func(tx *event.Tx, personID value.ID) error

	// links gives a login's persons, oldest link first.
	links *cache.Source[string, []value.ID]
	// numbers holds only customer numbers that were found, since an unknown one can be given out at any moment.
	numbers *cache.Memo[string, value.ID]
}

func New(log *event.Log, engine *operation.Engine, c *cache.Cache, persons *person.Service, options Options) *Service {
	s := &Service{log: log, engine: engine, persons: persons, options: options, sendCode: OpenCodeLetterTask}
	s.links = &cache.Source[string, []value.ID]{
		Cache: c, Name: "login.person", TTL: time.Hour, LocalOnly: true,
		Tags: func(name string) []string { return []string{cacheTag(name)} }, Fetch: s.readLinks,
	}
	s.numbers = cache.NewMemo[string, value.ID](c, numberCacheBytes, event.MaxRowAge)
	persons.AddMirror(updateLetters)
	operation.Admit(engine, "registerMe", s.register, s.ruleOnSignUp)
	// Any login of an account may unlink any other. The customer is notified.
	operation.Admit(engine, "unlinkLogin", s.Unlink, operation.Allow[LinkInput])
	// These two have a daily limit on attempts instead of a rule.
	operation.Admit(engine, "redeemActivationCode", s.Redeem, operation.Allow[RedeemInput])
	operation.Admit(engine, "requestActivationCode", s.RequestCode, operation.Allow[RequestCodeInput])
	return s
}

// OfPersons returns each person's logins, oldest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID) (map[value.ID][]*Login, error) {
	return db.GroupsBy(s.log.DB().Read(ctx), logins, "person_id", persons, caller.Owned("person_id"), db.Asc("linked_at"))
}

// Find returns a login's oldest link, or nil if it has none. Only staff get a result.
func (s *Service) Find(ctx context.Context, caller auth.Caller, issuer, subject string) (*Login, error) {
	name := loginName(issuer, subject)
	if strings.Contains(issuer, " ") || strings.ContainsRune(name, 0) {
		return nil, nil // No login has such a name, and PostgreSQL rejects a NUL.
	}
	found, err := logins.First(s.log.DB().Read(ctx), 1, db.And(db.Eq("login", name), caller.StaffOnly()), db.Asc("linked_at"))
	if len(found) == 0 {
		return nil, err
	}
	return found[0], nil
}
