package auth

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/coreos/go-oidc/v3/oidc"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// MaxSubjectLength is OpenID Connect's limit on a subject.
const MaxSubjectLength = 255

// algorithms are those that an issuer may sign with, whatever a token or the
// issuer itself proposes. None of them takes a shared secret.
var algorithms = []string{oidc.RS256, oidc.RS384, oidc.RS512, oidc.PS256, oidc.PS384, oidc.PS512, oidc.ES256, oidc.ES384, oidc.ES512, oidc.EdDSA}

// IssuerConfig says which tokens of an OpenID Connect provider are accepted, and how to
// read them. Claims are named by paths with dots.
type IssuerConfig struct {
	// URL is the tokens' iss, and where discovery starts.
	URL      string
	Audience string
	// Staff lets the issuer grant other roles than CUSTOMER.
	Staff bool
	// Roles maps the provider's names to roles. Without any, every token is a customer's.
	Roles map[string]Role

	RolesClaim, SubjectClaim string
	// CustomerNumberClaim is "" where tokens name no customer.
	CustomerNumberClaim string
}

// Issuer verifies the tokens of one provider.
type Issuer struct {
	config IssuerConfig
	keys   *keyStore
}

// NewIssuer does not call the provider: that waits for the first token, so that
// the gateway starts without it. now is the clock by which its keys age.
func NewIssuer(config IssuerConfig, now func() time.Time, logger *slog.Logger) *Issuer {
	return &Issuer{config: config, keys: newKeyStore(config.URL, now, logger)}
}

// Endpoints returns where a browser signs in.
func (i *Issuer) Endpoints(ctx context.Context) (Endpoints, error) {
	keys, err := i.keys.get(ctx)
	if err != nil {
		return Endpoints{}, err
	}
	return keys.endpoints, nil
}

// Close ends any call to the provider.
func (i *Issuer) Close() { i.keys.close() }

// verify returns the caller that a token names, and the keys that verified it.
func (i *Issuer) verify(ctx context.Context, token, keyID string, now time.Time) (Caller, *keySet, error) {
	keys, err := i.keys.getWith(ctx, keyID)
	if err != nil {
		return Caller{}, nil, err
	}
	// The audience is checked below, since the library's error for it has no type.
	verified, err := oidc.NewVerifier(i.config.URL, keys.withID(keyID), &oidc.Config{
		SkipClientIDCheck: true, SupportedSigningAlgs: algorithms, Now: func() time.Time { return now },
	}).Verify(ctx, token)
	if _, expired := errors.AsType[*oidc.TokenExpiredError](err); expired {
		return Caller{}, nil, ErrExpiredToken
	}
	var c claims
	if err != nil || verified.Claims(&c) != nil {
		return Caller{}, nil, ErrInvalidToken
	}
	if !slices.Contains(verified.Audience, i.config.Audience) {
		return Caller{}, nil, ErrOtherAudience
	}
	caller, err := i.config.callerOf(c)
	caller.Expires = verified.Expiry
	return caller, keys, err
}

func (config IssuerConfig) callerOf(c claims) (Caller, error) {
	subject, _ := c.text(config.SubjectClaim)
	if subject == "" || len(subject) > MaxSubjectLength || strings.ContainsFunc(subject, unicode.IsControl) {
		return Caller{}, unreadable(config.SubjectClaim, "one subject")
	}
	number, ok := c.text(config.CustomerNumberClaim)
	if !ok || strings.ContainsFunc(number, unicode.IsControl) {
		return Caller{}, unreadable(config.CustomerNumberClaim, "one customer number")
	}
	role, err := config.roleOf(c)
	if err != nil {
		return Caller{}, err
	}
	return Caller{Issuer: config.URL, Subject: subject, Role: role, CustomerNumber: number}, nil
}

func (config IssuerConfig) roleOf(c claims) (Role, error) {
	if len(config.Roles) == 0 {
		return Customer, nil
	}
	names, ok := c.texts(config.RolesClaim)
	if !ok {
		return "", unreadable(config.RolesClaim, "a list of role names")
	}
	var granted []Role
	for _, name := range names {
		if role := config.Roles[name]; config.Staff || role == Customer {
			granted = append(granted, role)
		}
	}
	if role := highest(granted); role != "" {
		return role, nil
	}
	return "", ErrNoRole
}

func unreadable(claim, want string) error {
	return value.Errorf(value.CodeUnauthenticated, "the token's claim `%s` must hold %s", claim, want)
}

// IsSecureURL reports whether keys and tokens may travel to an address: by
// HTTPS, or by HTTP within this machine.
func IsSecureURL(address string) bool {
	u, err := url.Parse(address)
	if err != nil || u.Hostname() == "" || u.User != nil || strings.ContainsFunc(address, unicode.IsSpace) {
		return false
	}
	loopback := u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
	return u.Scheme == "https" || u.Scheme == "http" && loopback
}
