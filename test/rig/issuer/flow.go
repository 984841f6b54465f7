package issuer

import (
	"crypto/rand"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"golang.org/x/oauth2"
)

// The only client, and the only user.
const (
	ClientID = "graphiql"

	subject = "erika"
	name    = "Erika Musterfrau"
	role    = "reader"
)

// grant is what an authorisation code was given for.
type grant struct{ challenge, redirect string }

type tokens struct {
	Type      string `json:"token_type"`
	Access    string `json:"access_token"`
	ID        string `json:"id_token"`
	Refresh   string `json:"refresh_token"`
	ExpiresIn int    `json:"expires_in"`
}

func serveConsent(w http.ResponseWriter, _ *http.Request) {
	_, _ = io.WriteString(w, `<!doctype html><title>Test issuer</title>
<form method="post"><button name="allow" value="yes">Allow</button> <button>Deny</button></form>`)
}

func (i *Issuer) authorise(w http.ResponseWriter, r *http.Request) {
	asked := r.URL.Query()
	back, err := url.Parse(asked.Get("redirect_uri"))
	if err != nil || !net.ParseIP(back.Hostname()).IsLoopback() || asked.Get("client_id") != ClientID ||
		asked.Get("response_type") != "code" || asked.Get("code_challenge_method") != "S256" {
		http.Error(w, "ask for a code with PKCE, as the known client on loopback", http.StatusBadRequest)
		return
	}
	answer := url.Values{"state": {asked.Get("state")}}
	if r.PostFormValue("allow") == "" {
		answer.Set("error", "access_denied")
	} else {
		answer.Set("code", rand.Text())
		i.mu.Lock()
		i.codes[answer.Get("code")] = grant{asked.Get("code_challenge"), asked.Get("redirect_uri")}
		i.mu.Unlock()
	}
	back.RawQuery = answer.Encode()
	http.Redirect(w, r, back.String(), http.StatusSeeOther)
}

func (i *Issuer) serveTokens(w http.ResponseWriter, r *http.Request) {
	refreshToken, ok := i.redeem(r)
	if !ok {
		writeJSON(w, http.StatusBadRequest, map[string]string{"error": "invalid_grant"})
		return
	}
	writeJSON(w, http.StatusOK, tokens{
		Type: "Bearer", Refresh: refreshToken, ExpiresIn: int(i.tokenLifetime().Seconds()),
		Access: i.Token(subject, Claims{"roles": []string{role}}),
		ID:     i.Token(subject, Claims{"aud": ClientID, "name": name}),
	})
}

// redeem takes a code or a refresh token, each only once, and returns the next refresh token.
func (i *Issuer) redeem(r *http.Request) (next string, ok bool) {
	field := r.PostFormValue
	i.mu.Lock()
	defer i.mu.Unlock()
	switch field("grant_type") {
	case "authorization_code":
		ok = i.codes[field("code")] == grant{oauth2.S256ChallengeFromVerifier(field("code_verifier")), field("redirect_uri")}
		delete(i.codes, field("code"))
	case "refresh_token":
		ok = i.refreshTokens[field("refresh_token")]
		delete(i.refreshTokens, field("refresh_token"))
	}
	if !ok || field("client_id") != ClientID {
		return "", false
	}
	next = rand.Text()
	i.refreshTokens[next] = true
	return next, true
}

func (i *Issuer) setLifetime(w http.ResponseWriter, r *http.Request) {
	lifetime, err := time.ParseDuration(r.PathValue("duration"))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	i.lifetime = lifetime
}

func (i *Issuer) endSessions(http.ResponseWriter, *http.Request) {
	i.mu.Lock()
	defer i.mu.Unlock()
	clear(i.refreshTokens)
}
