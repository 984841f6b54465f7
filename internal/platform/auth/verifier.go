package auth

import (
	"context"
	"crypto/sha256"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/stadttor/stadttor/cache/bounded"
)

const (
	// maxTokenBytes is above what a proxy lets through in a header.
	maxTokenBytes = 64 << 10
	// maxCachedTokens bounds the cache of verified tokens, at about 400 bytes each.
	maxCachedTokens = 20_000
)

// ErrIssuerDown means that a token could not be verified. It has no code for
// clients, who should try again and keep their token.
var ErrIssuerDown = errors.New("a token's issuer does not answer")

// Verifier checks tokens of the local key and of any number of issuers.
type Verifier struct {
	local    LocalKey
	issuers  map[string]*Issuer
	verified bounded.Map[[sha256.Size]byte, verifiedToken]
}

// verifiedToken is a cache entry. It is valid while its issuer has the same keys.
type verifiedToken struct {
	caller Caller
	// issuer and keys are nil for a local token.
	issuer *Issuer
	keys   *keySet
}

// NewVerifier takes an empty key to refuse all local tokens.
func NewVerifier(local LocalKey, issuers ...*Issuer) *Verifier {
	v := &Verifier{
		local: local, issuers: map[string]*Issuer{},
		verified: bounded.New[[sha256.Size]byte, verifiedToken](maxCachedTokens, 0),
	}
	for _, issuer := range issuers {
		v.issuers[issuer.config.URL] = issuer
	}
	return v
}

// Issuers returns the names of the trusted issuers.
func (v *Verifier) Issuers() []string {
	names := slices.Sorted(maps.Keys(v.issuers))
	if len(v.local) > 0 {
		names = append(names, localIssuer)
	}
	return names
}

// Verify returns the caller that a token names. A token's signature is checked
// once for each set of keys, and its expiry every time.
func (v *Verifier) Verify(ctx context.Context, token string, now time.Time) (Caller, error) {
	if len(token) > maxTokenBytes {
		return Caller{}, ErrInvalidToken
	}
	hash := sha256.Sum256([]byte(token))
	entry, known := v.verified.Get(hash)
	if !known || entry.issuer != nil && !entry.issuer.keys.isCurrent(entry.keys) {
		var err error
		if entry, err = v.verifySignature(ctx, token, now); err != nil {
			return Caller{}, err
		}
		v.verified.Set(hash, entry, 1)
	}
	if !now.Before(entry.caller.Expires) {
		return Caller{}, ErrExpiredToken
	}
	return entry.caller, nil
}

// verifySignature reads the unverified token only to choose who verifies it.
func (v *Verifier) verifySignature(ctx context.Context, token string, now time.Time) (entry verifiedToken, err error) {
	var claimed jwt.RegisteredClaims
	unverified, _, err := jwt.NewParser().ParseUnverified(token, &claimed)
	if err != nil {
		return entry, ErrInvalidToken
	}
	switch entry.issuer = v.issuers[claimed.Issuer]; {
	case claimed.Issuer == localIssuer:
		entry.caller, err = v.local.Verify(token, now)
	case entry.issuer == nil:
		err = ErrUnknownIssuer
	case slices.Contains(algorithms, unverified.Method.Alg()):
		keyID, _ := unverified.Header["kid"].(string)
		entry.caller, entry.keys, err = entry.issuer.verify(ctx, token, keyID, now)
	default:
		err = ErrInvalidToken
	}
	return entry, err
}
