package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

// Access says how tokens are verified.
type Access struct {
	TokenKey string `env:"TOKEN_KEY" doc:"A secret of at least 32 characters that signs and verifies local tokens. Without it, only the issuers' tokens are accepted."`

	Staff     Issuer `envPrefix:"OIDC_"`
	Customers Issuer `envPrefix:"CUSTOMER_OIDC_"`

	SignUp                 bool          `env:"SIGN_UP" envDefault:"true" doc:"Whether a login without a person may sign up as a new customer, whom staff then verify."`
	ActivationCodeLifetime time.Duration `env:"ACTIVATION_CODE_LIFETIME" envDefault:"720h" doc:"How long an activation code from staff or a mailing is valid. One that is sent by e-mail lasts a day at most."`

	GraphiQLClientID string `env:"GRAPHIQL_CLIENT_ID" doc:"The public client at STADTTOR_OIDC_ISSUER with which GraphiQL signs in. Without it, the page asks for a token."`
	GraphiQLScope    string `env:"GRAPHIQL_SCOPE" envDefault:"openid" doc:"The scopes that GraphiQL asks for, separated by spaces."`
}

// Issuer is an OpenID Connect provider.
type Issuer struct {
	URL                 string `env:"ISSUER" doc:"The provider's address, exactly as in its tokens' iss. STADTTOR_OIDC_ISSUER may grant any role, STADTTOR_CUSTOMER_OIDC_ISSUER only CUSTOMER."`
	Audience            string `env:"AUDIENCE" doc:"What a token's aud must include."`
	Roles               string `env:"ROLES" doc:"The provider's role names with the roles that they grant: reader=ANALYST,clerk=AGENT. Where the customers' issuer has none, all its tokens are customers'."`
	RolesClaim          string `env:"ROLES_CLAIM" envDefault:"roles" doc:"The claim with the role names. Dots lead into nested claims."`
	CustomerNumberClaim string `env:"CUSTOMER_NUMBER_CLAIM" doc:"The claim with the customer number, which users must be unable to edit. Without it, only links say who a customer is."`
	SubjectClaim        string `env:"SUBJECT_CLAIM" envDefault:"sub" doc:"The claim that identifies a login permanently. Links and idempotency keys belong to it."`
}

const keyAdvice = "a secret of at least %d characters, such as the output of `openssl rand -hex 32`"

// LocalKey returns the key of local tokens, or says how to set one.
func (a Access) LocalKey() (auth.LocalKey, error) {
	if len(a.TokenKey) < auth.MinKeyLength {
		return nil, fmt.Errorf("%sTOKEN_KEY: set it to "+keyAdvice, Prefix, auth.MinKeyLength)
	}
	return auth.LocalKey(a.TokenKey), nil
}

// Issuers returns the configured issuers.
func (a Access) Issuers() ([]auth.IssuerConfig, error) {
	var found []error
	var issuers []auth.IssuerConfig
	if a.Staff.on() {
		issuers = append(issuers, a.Staff.read(problems{Prefix + "OIDC_", &found}, true))
	}
	if a.Customers.on() {
		p := problems{Prefix + "CUSTOMER_OIDC_", &found}
		issuers = append(issuers, a.Customers.read(p, false))
		p.expect(a.Customers.URL == "" || a.Customers.URL != a.Staff.URL, "ISSUER",
			"it is the same as "+Prefix+"OIDC_ISSUER; where one issuer serves all, leave this out and grant CUSTOMER in "+Prefix+"OIDC_ROLES")
	}
	return issuers, errors.Join(found...)
}

// IssuerSetting names the variable that holds an issuer's URL.
func IssuerSetting(issuer auth.IssuerConfig) string {
	if issuer.Staff {
		return Prefix + "OIDC_ISSUER"
	}
	return Prefix + "CUSTOMER_OIDC_ISSUER"
}

func (a Access) check(p problems) {
	issuers, err := a.Issuers()
	if a.TokenKey != "" {
		_, keyErr := a.LocalKey()
		err = errors.Join(keyErr, err)
	}
	if err != nil {
		*p.found = append(*p.found, err)
	}
	p.expect(a.TokenKey != "" || len(issuers) > 0, "TOKEN_KEY",
		fmt.Sprintf("set it to "+keyAdvice+", or set %sOIDC_ISSUER; with neither, no token can be verified", auth.MinKeyLength, Prefix))
	p.expect(a.ActivationCodeLifetime > 0, "ACTIVATION_CODE_LIFETIME", "give a positive duration, such as 720h")
	p.expect(a.GraphiQLClientID == "" || a.Staff.on(), "GRAPHIQL_CLIENT_ID", "set "+Prefix+"OIDC_ISSUER too, where GraphiQL signs in")
	p.expect(slices.Contains(strings.Fields(a.GraphiQLScope), "openid"), "GRAPHIQL_SCOPE", "include the scope openid")
}

// on reports whether any of the issuer's settings is given, so that the missing ones are reported.
func (i Issuer) on() bool { return i.URL+i.Audience+i.Roles+i.CustomerNumberClaim != "" }

func (i Issuer) read(p problems, staff bool) auth.IssuerConfig {
	p.expect(auth.IsSecureURL(i.URL) && !strings.ContainsAny(i.URL, "?#"), "ISSUER",
		"give the address in the tokens' iss, which starts with https:// (or http:// on loopback) and has no query")
	p.require(i.Audience, "AUDIENCE", "the aud of the tokens that are meant for the gateway")
	roles, err := parseRoles(i.Roles, staff)
	p.add("ROLES", err)
	return auth.IssuerConfig{
		URL: i.URL, Audience: i.Audience, Staff: staff, Roles: roles,
		RolesClaim: i.RolesClaim, SubjectClaim: i.SubjectClaim, CustomerNumberClaim: i.CustomerNumberClaim,
	}
}

func parseRoles(list string, staff bool) (map[string]auth.Role, error) {
	if list == "" && !staff {
		return nil, nil
	}
	roles := map[string]auth.Role{}
	for pair := range strings.SplitSeq(list, ",") {
		name, granted, _ := strings.Cut(pair, "=")
		name, role := strings.TrimSpace(name), auth.Role(strings.TrimSpace(granted))
		switch {
		case name == "" || !slices.Contains(auth.Roles, role):
			return nil, errors.New("give the provider's role names, each with CUSTOMER, ANALYST, AGENT or ADMIN, as in reader=ANALYST,clerk=AGENT")
		case !staff && role != auth.Customer:
			return nil, errors.New("the customers' issuer can grant only CUSTOMER")
		case roles[name] != "":
			return nil, errors.New("give each role name once")
		}
		roles[name] = role
	}
	return roles, nil
}
