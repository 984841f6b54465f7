package schleupen

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/stadttor/stadttor/connectors"
)

// Scheme is a way to authenticate. Which one applies is up to the installation.
type Scheme string

// The schemes.
const (
	// None sends no credentials.
	None Scheme = "none"
	// Basic needs Username and Password.
	Basic Scheme = "basic"
	// Bearer needs either Token, or TokenURL, ClientID and ClientSecret.
	Bearer Scheme = "bearer"
	// NTLM is Windows authentication by NTLMv2, whether the server offers it as
	// NTLM or as Negotiate. It needs Username, as DOMAIN\user or user@domain,
	// and Password.
	NTLM Scheme = "ntlm"
)

// Auth holds the credentials. Those that the scheme does not use must be empty.
type Auth struct {
	// Scheme has no default.
	Scheme Scheme

	Username string
	Password string

	// Token is a fixed bearer token.
	Token string

	// TokenURL is the token endpoint of an OIDC client-credentials grant.
	TokenURL     string
	ClientID     string
	ClientSecret string
	Scopes       []string
	// TokenHTTP is the policy for calls to TokenURL, which is another server
	// and may have another certificate authority.
	TokenHTTP connectors.Options
}

func (a Auth) validate() error {
	var usePassword, useToken, useGrant bool
	switch a.Scheme {
	case None:
	case Basic, NTLM:
		usePassword = true
	case Bearer:
		useGrant = a.TokenURL != ""
		useToken = !useGrant
	default:
		return errors.New("schleupen: Config.Auth.Scheme: must be none, basic, bearer or ntlm")
	}
	for _, field := range []struct {
		name      string
		set, used bool
	}{
		{"Username", a.Username != "", usePassword},
		{"Password", a.Password != "", usePassword},
		{"Token", a.Token != "", useToken},
		{"TokenURL", a.TokenURL != "", useGrant},
		{"ClientID", a.ClientID != "", useGrant},
		{"ClientSecret", a.ClientSecret != "", useGrant},
		{"Scopes", len(a.Scopes) > 0, useGrant && len(a.Scopes) > 0},
	} {
		if field.used && !field.set {
			return fmt.Errorf("schleupen: Config.Auth.%s: is required for the scheme %s", field.name, a.Scheme)
		}
		if field.set && !field.used {
			return fmt.Errorf("schleupen: Config.Auth.%s: is set, but the scheme %s does not use it with these credentials", field.name, a.Scheme)
		}
	}
	if strings.Contains(a.Username, ":") {
		return errors.New("schleupen: Config.Auth.Username: must hold no colon")
	}
	if useToken && !isHeaderValue(a.Token) {
		return errors.New("schleupen: Config.Auth.Token: must be one line of text")
	}
	if useGrant {
		if _, err := parseURL(a.TokenURL); err != nil {
			return fmt.Errorf("schleupen: Config.Auth.TokenURL: %w", err)
		}
	}
	return nil
}

// header returns the static Authorization header. With NTLM it is in Basic form: the
// NTLM layer takes its credentials from it, and never sends it.
func (a Auth) header() string {
	switch {
	case a.Username != "":
		return "Basic " + base64.StdEncoding.EncodeToString([]byte(a.Username+":"+a.Password))
	case a.Token != "":
		return "Bearer " + a.Token
	default:
		return ""
	}
}
