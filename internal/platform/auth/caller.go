// Package auth verifies tokens and says who is calling.
package auth

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Role is what a caller may do.
type Role string

// The roles.
const (
	Customer Role = "CUSTOMER"
	Analyst  Role = "ANALYST"
	Agent    Role = "AGENT"
	Admin    Role = "ADMIN"
)

// Roles lists the roles from the least trusted to the most.
var Roles = []Role{Customer, Analyst, Agent, Admin}

// Caller is who is asking. The zero value is nobody, and sees nothing.
type Caller struct {
	Issuer, Subject string
	Role            Role
	// CustomerNumber is the one that the token names. Where the request has chosen
	// another account of the login, it is in TokenNumber instead.
	CustomerNumber, TokenNumber string
	// PersonID is that customer's person, or without a number one that the
	// login is linked to, if there is one. Staff have none.
	PersonID value.ID
	// Expires is when the token ends.
	Expires time.Time
}

// Gateway is the caller of work that the gateway starts by itself.
var Gateway = Caller{Issuer: "gateway", Subject: "gateway", Role: Admin}

// Login identifies the caller across tokens. An issuer holds no blank, so no
// two logins share one.
func (c Caller) Login() string { return c.Issuer + " " + c.Subject }

// Is reports whether the caller has one of the roles. ADMIN has all.
func (c Caller) Is(roles ...Role) bool { return c.Role == Admin || slices.Contains(roles, c.Role) }

// IsStaff reports whether the caller may read every customer's data.
func (c Caller) IsStaff() bool { return c.Is(Analyst, Agent) }

// Require fails unless the caller has one of the roles.
func (c Caller) Require(roles ...Role) error {
	switch {
	case c.Is(roles...):
		return nil
	case c.Role == "":
		return ErrNoToken
	default:
		return value.Errorf(value.CodeForbidden, "the role %s may not do this", c.Role)
	}
}

// Owned limits a query to rows whose column names a person the caller may see.
func (c Caller) Owned(personColumn string) db.Cond {
	switch {
	case c.IsStaff():
		return db.Cond{}
	case c.Role == Customer && c.PersonID != "":
		return db.Eq(personColumn, c.PersonID)
	default:
		return db.Never
	}
}

// StaffOnly limits a query to nothing unless the caller is staff.
func (c Caller) StaffOnly() db.Cond {
	if c.IsStaff() {
		return db.Cond{}
	}
	return db.Never
}

// OwnedOrStaffOnly is Owned for a table with person_id and staff_only columns:
// a customer does not see their rows that are marked.
func (c Caller) OwnedOrStaffOnly() db.Cond {
	if c.IsStaff() {
		return db.Cond{}
	}
	return db.And(c.Owned("person_id"), db.Where("NOT staff_only"))
}

type callerKey struct{}

// WithCaller sets the caller of a request or a WebSocket.
func WithCaller(ctx context.Context, c Caller) context.Context {
	var current atomic.Pointer[Caller]
	current.Store(&c)
	return context.WithValue(ctx, callerKey{}, &current)
}

// CallerOf returns the caller of a request.
func CallerOf(ctx context.Context) Caller {
	if current, ok := ctx.Value(callerKey{}).(*atomic.Pointer[Caller]); ok {
		return *current.Load()
	}
	return Caller{}
}

// SignedUp gives a caller who had no person the one that they have just become,
// for the rest of their request or WebSocket.
func SignedUp(ctx context.Context, personID value.ID) {
	current, ok := ctx.Value(callerKey{}).(*atomic.Pointer[Caller])
	if !ok {
		return
	}
	if c := *current.Load(); c.PersonID == "" {
		c.PersonID = personID
		current.Store(&c)
	}
}

// GoesByLink reports whether the caller's person comes from a link. A token with a customer
// number is that customer or nobody, unless its request chooses a linked account.
func (c Caller) GoesByLink() bool { return c.Role == Customer && c.CustomerNumber == "" }

// ByLink returns the caller as they are when they choose a person that their login is linked to.
func (c Caller) ByLink(personID value.ID) Caller {
	c.CustomerNumber, c.TokenNumber, c.PersonID = "", cmp.Or(c.CustomerNumber, c.TokenNumber), personID
	return c
}

// PersonHeader names the header, and the key in connection_init, that chooses among a login's accounts.
const PersonHeader = "Stadttor-Person"

type choiceKey struct{}

// WithChosenPerson notes the person that a request asks to act as. Nobody has checked it yet.
func WithChosenPerson(ctx context.Context, id string) context.Context {
	if id = strings.TrimSpace(id); id == "" {
		return ctx
	}
	return context.WithValue(ctx, choiceKey{}, value.ID(id))
}

// ChosenPerson returns what WithChosenPerson noted, or "".
func ChosenPerson(ctx context.Context) value.ID {
	id, _ := ctx.Value(choiceKey{}).(value.ID)
	return id
}
