package sim

import (
	"crypto/rand"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"
)

// Scheme is a way to authenticate.
type Scheme string

// The schemes.
const (
	None   Scheme = "none"
	Basic  Scheme = "basic"
	Bearer Scheme = "bearer"
	NTLM   Scheme = "ntlm"
)

type authState struct {
	mu         sync.Mutex
	tokens     map[string]time.Time // when each expires
	challenges map[string][]byte    // by connection
}

func (s *Simulator) authenticated(r *http.Request) bool {
	switch s.config.Scheme {
	case None:
		return true
	case Basic:
		user, password, ok := r.BasicAuth()
		return ok && user == s.config.Username && password == s.config.Password
	case Bearer:
		token, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		s.auth.mu.Lock()
		defer s.auth.mu.Unlock()
		return ok && token != "" && (token == s.config.Token || s.Now().Before(s.auth.tokens[token]))
	case NTLM:
		return s.checkNTLM(r)
	default:
		return false
	}
}

func (s *Simulator) deny(w http.ResponseWriter) {
	w.Header()["Www-Authenticate"] = map[Scheme][]string{
		Basic:  {`Basic realm="Schleupen"`},
		Bearer: {`Bearer error="invalid_token"`},
		NTLM:   {"Negotiate", "NTLM"},
	}[s.config.Scheme]
	writeErrorPage(w, http.StatusUnauthorized)
}

// RevokeTokens makes every token that TokenPath has issued invalid.
func (s *Simulator) RevokeTokens() {
	s.auth.mu.Lock()
	defer s.auth.mu.Unlock()
	clear(s.auth.tokens)
}

// issueToken is an identity provider's client-credentials grant (RFC 6749, 4.4).
func (s *Simulator) issueToken(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	refuse := func(status int, code string) {
		w.WriteHeader(status)
		fmt.Fprintf(w, `{"error":%q}`, code)
	}
	r.Body = http.MaxBytesReader(w, r.Body, 1<<16)
	id, secret, _ := r.BasicAuth()
	switch {
	case id != url.QueryEscape(s.config.ClientID) || secret != url.QueryEscape(s.config.ClientSecret):
		refuse(http.StatusUnauthorized, "invalid_client")
	case r.Method != http.MethodPost || r.PostFormValue("grant_type") != "client_credentials":
		refuse(http.StatusBadRequest, "unsupported_grant_type")
	case s.config.Scope != "" && !slices.Contains(strings.Fields(r.PostFormValue("scope")), s.config.Scope):
		refuse(http.StatusBadRequest, "invalid_scope")
	default:
		token, now := rand.Text(), s.Now()
		s.auth.mu.Lock()
		defer s.auth.mu.Unlock()
		maps.DeleteFunc(s.auth.tokens, func(_ string, expiry time.Time) bool { return expiry.Before(now) })
		s.auth.tokens[token] = now.Add(s.config.TokenLifetime)
		fmt.Fprintf(w, `{"access_token":%q,"token_type":"Bearer","expires_in":%d}`, token, s.config.TokenLifetime/time.Second)
	}
}
