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
	// rememberedTokens bounds the memory of verified tokens, at about 400 bytes each.
	rememberedTokens = 20_000
)

// ErrIssuerDown means that a token could not be judged. It has no code for
// clients, who should try again and keep their token.
var ErrIssuerDown = errors.New("a token's issuer does not answer")

// Verifier checks tokens of the local key and of any number of issuers.
type Verifier struct {
	local    LocalKey
	issuers  map[string]*Issuer
	verified bounded.Map[[sha256.Size]byte, verdict]
}

// verdict is a token that was found good. It holds while its issuer has the same keys.
type verdict struct {
	caller Caller
	// issuer and keys are nil for a local token.
	issuer *Issuer
	keys   *keySet
}

// NewVerifier takes an empty key where local tokens do not count.
func NewVerifier(local LocalKey, issuers ...*Issuer) *Verifier {
	v := &Verifier{
		local: local, issuers: map[string]*Issuer{},
		verified: bounded.New[[sha256.Size]byte, verdict](rememberedTokens, 0),
	}
	for _, issuer := range issuers {
		v.issuers[issuer.config.URL] = issuer
	}
	return v
}

// Issuers returns the names of all whose tokens count.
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
	good, known := v.verified.Get(hash)
	if !known || good.issuer != nil && !good.issuer.keys.vouchFor(good.keys) {
		var err error
		if good, err = v.judge(ctx, token, now); err != nil {
			return Caller{}, err
		}
		v.verified.Set(hash, good, 1)
	}
	if !now.Before(good.caller.Expires) {
		return Caller{}, ErrExpiredToken
	}
	return good.caller, nil
}

// judge reads the unverified token only to choose who verifies it.
func (v *Verifier) judge(ctx context.Context, token string, now time.Time) (good verdict, err error) {
	var claimed jwt.RegisteredClaims
	unverified, _, err := jwt.NewParser().ParseUnverified(token, &claimed)
	if err != nil {
		return good, ErrInvalidToken
	}
	switch good.issuer = v.issuers[claimed.Issuer]; {
	case claimed.Issuer == localIssuer:
		good.caller, err = v.local.Verify(token, now)
	case good.issuer == nil:
		err = ErrUnknownIssuer
	case slices.Contains(algorithms, unverified.Method.Alg()):
		keyID, _ := unverified.Header["kid"].(string)
		good.caller, good.keys, err = good.issuer.verify(ctx, token, keyID, now)
	default:
		err = ErrInvalidToken
	}
	return good, err
}
