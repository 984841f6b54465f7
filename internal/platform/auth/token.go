package auth

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// localIssuer is the issuer and audience of tokens signed with the local key.
const localIssuer = "stadttor"

// MinKeyLength is the least length of a local key: HS256 is as strong as its key.
const MinKeyLength = 32

// The ways in which authentication fails.
var (
	ErrNoToken       = value.Errorf(value.CodeUnauthenticated, "send a token in the header `Authorization: Bearer …`")
	ErrInvalidToken  = value.Errorf(value.CodeUnauthenticated, "the token is not valid")
	ErrExpiredToken  = value.Errorf(value.CodeUnauthenticated, "the token has expired")
	ErrUnknownIssuer = value.Errorf(value.CodeUnauthenticated, "the token's `iss` is not one of the gateway's issuers")
	ErrOtherAudience = value.Errorf(value.CodeUnauthenticated, "the token's `aud` does not name the gateway; send an access token that is meant for it")
	ErrOtherPerson   = value.Errorf(value.CodeForbidden, "the header `"+PersonHeader+"` names none of this login's accounts; see `myAccounts`")
	ErrNoRole        = value.Errorf(value.CodeForbidden, "the token grants no role")
)

// LocalKey signs and verifies tokens without an identity provider.
type LocalKey []byte

type localClaims struct {
	jwt.RegisteredClaims
	Roles          []Role `json:"roles"`
	CustomerNumber string `json:"customer_number,omitempty"`
}

// Sign returns a token for the caller's role, customer number and expiry. Unless
// the caller names a subject it is made of those, so that a renewed token keeps
// its idempotency keys.
func (k LocalKey) Sign(c Caller) (string, error) {
	if c.Subject == "" {
		c.Subject = strings.TrimSuffix(strings.ToLower(string(c.Role))+":"+c.CustomerNumber, ":")
	}
	return jwt.NewWithClaims(jwt.SigningMethodHS256, localClaims{
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer:    localIssuer,
			Audience:  jwt.ClaimStrings{localIssuer},
			Subject:   c.Subject,
			ExpiresAt: jwt.NewNumericDate(c.Expires),
		},
		Roles:          []Role{c.Role},
		CustomerNumber: c.CustomerNumber,
	}).SignedString([]byte(k))
}

// Verify returns the caller that a token names.
func (k LocalKey) Verify(token string, now time.Time) (Caller, error) {
	if len(k) < MinKeyLength {
		return Caller{}, ErrInvalidToken
	}
	var claims localClaims
	_, err := jwt.ParseWithClaims(token, &claims, func(*jwt.Token) (any, error) { return []byte(k), nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}),
		jwt.WithIssuer(localIssuer), jwt.WithAudience(localIssuer), jwt.WithExpirationRequired(),
		jwt.WithTimeFunc(func() time.Time { return now }))
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return Caller{}, ErrExpiredToken
	case err != nil || claims.Subject == "":
		return Caller{}, ErrInvalidToken
	}
	role := highest(claims.Roles)
	if role == "" {
		return Caller{}, ErrNoRole
	}
	return Caller{
		Issuer: localIssuer, Subject: claims.Subject, Role: role,
		CustomerNumber: claims.CustomerNumber, Expires: claims.ExpiresAt.Time,
	}, nil
}

// highest returns the most trusted of the roles that it knows, or "".
func highest(granted []Role) Role {
	for _, role := range slices.Backward(Roles) {
		if slices.Contains(granted, role) {
			return role
		}
	}
	return ""
}
