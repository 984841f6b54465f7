// Package login says which person a caller is: the one whose customer number
// their token names, or else the one to whom their login is linked.
package login

import (
	"context"
	"strings"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/cache/bounded"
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

	// name is as auth.Caller.Login gives it.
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

func nameOf(issuer, subject string) string {
	return auth.Caller{Issuer: issuer, Subject: subject}.Login()
}

var logins = db.NewTable("logins", func(l *Login) []db.Column {
	return []db.Column{db.Col("login", &l.name), db.Col("person_id", &l.PersonID), db.Col("linked_at", &l.LinkedAt)}
})

// Service finds callers' persons, and changes links.
type Service struct {
	log     *event.Log
	engine  *operation.Engine
	persons *person.Service
	issuers []string

	// links gives a login's person, or "".
	links *cache.Source[string, value.ID]
	// numbers holds only customer numbers that were found, since an unknown one can
	// be given out at any moment. An erased person's still leads to them for numberLifetime.
	numbers bounded.Map[string, value.ID]
}

// New returns the service. Logins can be linked at the issuers named.
func New(log *event.Log, engine *operation.Engine, facts *cache.Cache, persons *person.Service, issuers []string) *Service {
	s := &Service{log: log, engine: engine, persons: persons, issuers: issuers}
	s.links = &cache.Source[string, value.ID]{
		Cache: facts, Name: "login.person", TTL: time.Hour, LocalOnly: true,
		Tags: func(name string) []string { return []string{tagOf(name)} }, Fetch: s.readLink,
	}
	s.numbers = bounded.New[string, value.ID](rememberedNumbers, numberLifetime)
	return s
}

// OfPersons returns each person's logins, oldest first, to staff.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID) (map[value.ID][]*Login, error) {
	return db.GroupsBy(s.log.DB().Read(ctx), logins, "person_id", persons, caller.StaffOnly(), db.Asc("linked_at"))
}

// Find returns a login to staff, or nil where it is not linked.
func (s *Service) Find(ctx context.Context, caller auth.Caller, issuer, subject string) (*Login, error) {
	name := nameOf(issuer, subject)
	if strings.Contains(issuer, " ") || strings.ContainsRune(name, 0) {
		return nil, nil // No login has such a name, and PostgreSQL cannot be asked for a NUL.
	}
	return logins.Find(s.log.DB().Read(ctx), db.Eq("login", name), caller.StaffOnly())
}
