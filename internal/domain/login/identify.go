package login

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	rememberedNumbers = 50_000
	numberLifetime    = time.Minute
	readTimeout       = 10 * time.Second
)

// GoesByLink reports whether a link says who the caller is. A token that names a
// customer number is that customer or nobody, whatever its login is linked to.
func GoesByLink(caller auth.Caller) bool {
	return caller.Role == auth.Customer && caller.CustomerNumber == ""
}

// PersonOf returns the person of a verified caller, or "". It runs for every
// request, and asks the database only about callers that are new or have changed.
func (s *Service) PersonOf(ctx context.Context, caller auth.Caller) (value.ID, error) {
	switch {
	case caller.CustomerNumber != "":
		return s.personNumbered(ctx, caller.CustomerNumber)
	case !GoesByLink(caller):
		return "", nil
	}
	if err := s.log.Sync(ctx); err != nil {
		return "", err
	}
	link, err := s.links.Get(ctx, caller.Login())
	return link.Value, err
}

// StillLinked reports whether the link that gave a caller their person stands,
// as far as this process has read the log.
func (s *Service) StillLinked(ctx context.Context, caller auth.Caller) bool {
	link, err := s.links.Get(ctx, caller.Login())
	return err == nil && link.Value == caller.PersonID
}

func (s *Service) personNumbered(ctx context.Context, number string) (value.ID, error) {
	if id, ok := s.numbers.Get(number); ok {
		return id, nil
	}
	p, err := s.persons.ByCustomerNumber(ctx, auth.Gateway, number)
	if p == nil {
		return "", err
	}
	s.numbers.Set(number, p.ID, 1)
	return p.ID, nil
}

func (s *Service) readLink(ctx context.Context, name string) (value.ID, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	l, err := logins.Find(s.log.DB().Read(ctx), db.Eq("login", name))
	if l == nil {
		return "", err
	}
	return l.PersonID, nil
}

// tagOf is a hash because tags are logged, and a subject can be an e-mail address.
func tagOf(name string) string { return fmt.Sprintf("login:%.16x", sha256.Sum256([]byte(name))) }
