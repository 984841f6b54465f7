package login

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// numberCacheBytes is room for about 50,000 customer numbers.
	numberCacheBytes = 16 << 20
	readTimeout      = 10 * time.Second
)

// Identify sets the person of an authenticated caller: the chosen one, or else the default. It runs for every
// request, and queries the database only for callers that are new or have changed.
func (s *Service) Identify(ctx context.Context, caller auth.Caller, chosen value.ID) (_ auth.Caller, err error) {
	// Staff may be customers too, but their work must not be recorded in their own account.
	if caller.Role != auth.Customer {
		return caller, nil
	}
	if caller.CustomerNumber != "" {
		if caller.PersonID, err = s.personByNumber(ctx, caller.CustomerNumber); err != nil || chosen == "" || chosen == caller.PersonID {
			return caller, err
		}
	}
	linked, err := s.linksOf(ctx, caller)
	switch {
	case err != nil:
		return caller, err
	case slices.Contains(linked, chosen):
		return caller.ByLink(chosen), nil
	case chosen != "":
		return auth.Caller{}, auth.ErrOtherPerson
	case len(linked) > 0:
		return caller.ByLink(linked[0]), nil
	default:
		return caller, nil
	}
}

// Accounts returns the persons that a customer may act as, the default first.
func (s *Service) Accounts(ctx context.Context, caller auth.Caller) ([]*person.Person, error) {
	accounts := []*person.Person{}
	if caller.Role != auth.Customer {
		return accounts, nil
	}
	ids, err := s.linksOf(ctx, caller)
	if number := cmp.Or(caller.CustomerNumber, caller.TokenNumber); number != "" && err == nil {
		var own value.ID
		own, err = s.personByNumber(ctx, number)
		ids = append([]value.ID{own}, ids...)
	}
	if err != nil {
		return nil, err
	}
	found, err := s.persons.ByIDs(ctx, auth.Gateway, ids)
	for _, id := range ids {
		if p := found[id]; p != nil && !slices.Contains(accounts, p) {
			accounts = append(accounts, p)
		}
	}
	return accounts, err
}

// StillHasAccess reports whether the caller's link or customer number still leads to their
// person, as far as this process has read the event log.
func (s *Service) StillHasAccess(ctx context.Context, caller auth.Caller) bool {
	if caller.CustomerNumber != "" {
		id, known := s.numbers.Get(ctx, caller.CustomerNumber)
		if !known {
			id, _ = s.readNumber(ctx, caller.CustomerNumber) // A failed read confirms nothing.
		}
		return id == caller.PersonID
	}
	linked, err := s.links.Get(ctx, caller.Login())
	return err == nil && slices.Contains(linked.Value, caller.PersonID)
}

func (s *Service) linksOf(ctx context.Context, caller auth.Caller) ([]value.ID, error) {
	if err := s.log.Sync(ctx); err != nil {
		return nil, err
	}
	linked, err := s.links.Get(ctx, caller.Login())
	return linked.Value, err
}

func (s *Service) personByNumber(ctx context.Context, number string) (value.ID, error) {
	if id, ok := s.numbers.GetAfter(ctx, number, s.log.Sync); ok {
		return id, nil
	}
	return s.readNumber(ctx, number)
}

// readNumber looks a customer number up. The result is cached until the next write under the
// global lock, which merges and erasures take.
func (s *Service) readNumber(ctx context.Context, number string) (value.ID, error) {
	ctx, trace := s.log.TraceRows(ctx, s.links.Cache)
	id, err := person.IDOfNumber(s.log.DB().Read(ctx), number)
	if id == "" || err != nil {
		return "", err
	}
	s.numbers.Put(number, id, len(number)+len(id), trace)
	return id, nil
}

func (s *Service) readLinks(ctx context.Context, name string) ([]value.ID, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	return db.Values[value.ID](s.log.DB().Read(ctx), `SELECT person_id FROM logins WHERE login = ? ORDER BY linked_at, person_id`, name)
}

// cacheTag returns a login's cache tag. It is a hash because tags are logged, and a subject can be an e-mail address.
func cacheTag(name string) string { return fmt.Sprintf("login:%.16x", sha256.Sum256([]byte(name))) }

// lockOf names the lock that lets one transaction at a time change a login's links.
func lockOf(name string) []value.ID { return []value.ID{value.ID(cacheTag(name))} }
