// Package issuer is a small OpenID Connect provider for tests: discovery, keys
// that rotate, and the authorisation code flow with PKCE for one invented user.
package issuer

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
)

// Audience is that of its access tokens.
const Audience = "stadttor-api"

// Claims is a token's payload.
type Claims = jwt.MapClaims

// Key is a signing key.
type Key struct {
	ID      string
	Method  jwt.SigningMethod
	Private crypto.Signer
}

// NewKey returns a key for ES256.
func NewKey() Key {
	return Key{rand.Text(), jwt.SigningMethodES256, must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))}
}

// NewRSAKey returns a key for RS256, which is slower to make.
func NewRSAKey() Key {
	return Key{rand.Text(), jwt.SigningMethodRS256, must(rsa.GenerateKey(rand.Reader, 2048))}
}

// Sign returns a token with exactly these claims.
func (k Key) Sign(claims Claims) string {
	token := jwt.NewWithClaims(k.Method, claims)
	token.Header["kid"] = k.ID
	return must(token.SignedString(k.Private))
}

// Issuer is a provider on loopback.
type Issuer struct {
	*httptest.Server
	// Down makes it answer 503 to everything.
	Down atomic.Bool
	// Requests counts all that reached it.
	Requests atomic.Int64

	mu            sync.Mutex
	lifetime      time.Duration
	keys          []Key
	codes         map[string]grant
	refreshTokens map[string]bool
}

// Start returns an issuer whose tokens last so long. Close it after use.
func Start(lifetime time.Duration) *Issuer {
	i := &Issuer{lifetime: lifetime, keys: []Key{NewKey()}, codes: map[string]grant{}, refreshTokens: map[string]bool{}}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /.well-known/openid-configuration", i.serveConfiguration)
	routes.HandleFunc("GET /keys", i.serveKeys)
	routes.HandleFunc("GET /authorize", serveConsent)
	routes.HandleFunc("POST /authorize", i.authorise)
	routes.HandleFunc("POST /token", i.serveTokens)
	routes.HandleFunc("POST /lifetime/{duration}", i.setLifetime)
	routes.HandleFunc("POST /end-sessions", i.endSessions)
	i.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if i.Requests.Add(1); i.Down.Load() {
			http.Error(w, "down for maintenance", http.StatusServiceUnavailable)
			return
		}
		routes.ServeHTTP(w, r)
	}))
	return i
}

// Key returns the key that it signs with.
func (i *Issuer) Key() Key {
	i.mu.Lock()
	defer i.mu.Unlock()
	return i.keys[0]
}

func (i *Issuer) tokenLifetime() time.Duration {
	i.mu.Lock()
	defer i.mu.Unlock()
	return i.lifetime
}

// Publish replaces its keys. It signs with the first.
func (i *Issuer) Publish(keys ...Key) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.keys = keys
}

// Claims returns those of a good access token, with changes. Nil removes a claim.
func (i *Issuer) Claims(subject string, changes Claims) Claims {
	now := time.Now()
	claims := Claims{"iss": i.URL, "aud": Audience, "sub": subject, "jti": rand.Text(), "iat": now.Unix(), "exp": now.Add(i.tokenLifetime()).Unix()}
	maps.Copy(claims, changes)
	maps.DeleteFunc(claims, func(_ string, claim any) bool { return claim == nil })
	return claims
}

// Token signs what Claims returns.
func (i *Issuer) Token(subject string, changes Claims) string {
	return i.Key().Sign(i.Claims(subject, changes))
}

func (i *Issuer) serveConfiguration(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, map[string]string{
		"issuer": i.URL, "jwks_uri": i.URL + "/keys", "authorization_endpoint": i.URL + "/authorize", "token_endpoint": i.URL + "/token",
	})
}

func (i *Issuer) serveKeys(w http.ResponseWriter, _ *http.Request) {
	i.mu.Lock()
	defer i.mu.Unlock()
	set := jose.JSONWebKeySet{Keys: []jose.JSONWebKey{}}
	for _, key := range i.keys {
		set.Keys = append(set.Keys, jose.JSONWebKey{Key: key.Private.Public(), KeyID: key.ID, Algorithm: key.Method.Alg(), Use: "sig"})
	}
	writeJSON(w, http.StatusOK, set)
}

func writeJSON[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Access-Control-Allow-Origin", "*")
	w.WriteHeader(status)
	_, _ = w.Write(must(json.Marshal(body)))
}

// must is for keys and encoding, where only a mistake in a test can fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
