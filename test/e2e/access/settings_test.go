//go:build unix

package access_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/app/config"
)

// Checking the settings calls no issuer.
func TestSettings(t *testing.T) {
	t.Parallel()
	key := settings{"TOKEN_KEY": strings.Repeat("k", 32)}
	staff := settings{"OIDC_ISSUER": "https://id.example/staff", "OIDC_AUDIENCE": "api", "OIDC_ROLES": "reader=ANALYST"}
	customers := settings{"CUSTOMER_OIDC_ISSUER": "https://id.example/town", "CUSTOMER_OIDC_AUDIENCE": "api"}
	for _, tt := range []struct {
		given  []settings
		blamed string
	}{
		{[]settings{key}, ""},
		{[]settings{staff}, ""},
		{[]settings{customers}, ""},
		{[]settings{key, staff, customers, {"GRAPHIQL_CLIENT_ID": "graphiql"}}, ""},
		{nil, "TOKEN_KEY"},
		{[]settings{staff, {"TOKEN_KEY": "short"}}, "TOKEN_KEY"},
		{[]settings{key, staff, {"OIDC_ISSUER": ""}}, "OIDC_ISSUER"},
		{[]settings{staff, {"OIDC_ISSUER": "http://id.example"}}, "OIDC_ISSUER"},
		{[]settings{staff, {"OIDC_ISSUER": "https://id.example/a b"}}, "OIDC_ISSUER"},
		{[]settings{staff, {"OIDC_AUDIENCE": ""}}, "OIDC_AUDIENCE"},
		{[]settings{staff, {"OIDC_ROLES": ""}}, "OIDC_ROLES"},
		{[]settings{staff, {"OIDC_ROLES": "ANALYST=reader"}}, "OIDC_ROLES"},
		{[]settings{staff, {"OIDC_ROLES": "a=ANALYST,a=ADMIN"}}, "OIDC_ROLES"},
		{[]settings{customers, {"CUSTOMER_OIDC_ROLES": "clerk=AGENT"}}, "CUSTOMER_OIDC_ROLES"},
		{[]settings{staff, customers, {"CUSTOMER_OIDC_ISSUER": staff["OIDC_ISSUER"]}}, "CUSTOMER_OIDC_ISSUER"},
		{[]settings{customers, {"GRAPHIQL_CLIENT_ID": "graphiql"}}, "GRAPHIQL_CLIENT_ID"},
		{[]settings{staff, {"GRAPHIQL_SCOPE": "profile"}}, "GRAPHIQL_SCOPE"},
	} {
		variables := settings{}
		for _, group := range tt.given {
			for name, setting := range group {
				variables[config.Prefix+name] = setting
			}
		}
		parsed, err := config.Parse(variables)
		if err != nil {
			t.Fatal(err)
		}
		blamed := ""
		if err = parsed.CheckForServing(); err != nil {
			blamed, _, _ = strings.Cut(strings.TrimPrefix(err.Error(), config.Prefix), ":")
		}
		if blamed != tt.blamed {
			t.Errorf("%v: got %v, want %q blamed", variables, err, tt.blamed)
		}
	}
}
