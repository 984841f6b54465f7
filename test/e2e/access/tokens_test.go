//go:build unix

package access_test

import (
	"crypto/x509"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/issuer"
)

func TestTokens(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	clerk := func(changes claims) claims {
		changes["roles"] = []string{"clerk"}
		return w.staff.Claims("anna", changes)
	}
	signed := func(method jwt.SigningMethod, key any) string {
		token := jwt.NewWithClaims(method, clerk(claims{}))
		token.Header["kid"] = w.staff.Key().ID
		text, err := token.SignedString(key)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	key := w.staff.Key()
	public, err := x509.MarshalPKIXPublicKey(key.Private.Public())
	if err != nil {
		t.Fatal(err)
	}
	impostor := issuer.NewKey()
	impostor.ID = key.ID

	for _, tt := range []struct{ name, token, want string }{
		{"a mapped role", w.staff.Token("anna", roles("reader")), "analyst"},
		{"the highest of several roles", w.staff.Token("anna", roles("reader", "clerk", "other")), "agent"},
		{"a role as a string", w.staff.Token("anna", claims{"roles": "reader"}), "analyst"},
		{"a customer at the staff's issuer", w.staff.Token("anna", roles("resident")), "customer"},
		{"our name for a role, unmapped", w.staff.Token("anna", roles("ADMIN")), "Forbidden"},
		{"no role", w.staff.Token("anna", nil), "Forbidden"},
		{"roles as an object", w.staff.Token("anna", claims{"roles": claims{"clerk": true}}), "Unauthorized"},
		{"staff roles from the customers' issuer", w.customers.Token("anna", roles("clerk", "root", "ADMIN")), "customer"},
		{"one audience of several", key.Sign(clerk(claims{"aud": []string{"account", issuer.Audience}})), "agent"},
		{"another audience", key.Sign(clerk(claims{"aud": issuer.ClientID})), "Unauthorized"},
		{"no audience", key.Sign(clerk(claims{"aud": nil})), "Unauthorized"},
		{"an issuer that differs by a slash", key.Sign(clerk(claims{"iss": w.staff.URL + "/"})), "Unauthorized"},
		{"the local issuer's name", key.Sign(clerk(claims{"iss": "stadttor", "aud": "stadttor"})), "Unauthorized"},
		{"expired", key.Sign(clerk(claims{"exp": time.Now().Unix() - 1})), "Unauthorized"},
		{"no expiry", key.Sign(clerk(claims{"exp": nil})), "Unauthorized"},
		{"not yet valid", key.Sign(clerk(claims{"nbf": time.Now().Add(30 * time.Minute).Unix()})), "Unauthorized"},
		{"no subject", key.Sign(clerk(claims{"sub": nil})), "Unauthorized"},
		{"a subject with a NUL", key.Sign(clerk(claims{"sub": "an\x00na"})), "Unauthorized"},
		{"a subject too long", key.Sign(clerk(claims{"sub": strings.Repeat("a", 256)})), "Unauthorized"},
		{"the customers' issuer's key", w.customers.Key().Sign(clerk(claims{})), "Unauthorized"},
		{"another key with a known id", impostor.Sign(clerk(claims{})), "Unauthorized"},
		{"unsigned", signed(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType), "Unauthorized"},
		{"the public key as a secret", signed(jwt.SigningMethodHS256, public), "Unauthorized"},
		{"the local key under an issuer's name", signed(jwt.SigningMethodHS256, []byte(w.Key)), "Unauthorized"},
		{"no JWT", "a.b.c", "Unauthorized"},
	} {
		if got := w.standing(tt.token); got != tt.want {
			t.Errorf("%s: got %s, want %s", tt.name, got, tt.want)
		}
	}

	// The usual mistakes of a first set-up are named.
	for _, claim := range []string{"iss", "aud"} {
		refusal := w.WithToken(key.Sign(clerk(claims{claim: "other"}))).Do(`{ me { id } }`, nil)
		rig.Contains(t, refusal.Get("errors.0.message").String(), "`"+claim+"`")
	}
}

func TestCustomerNumberClaim(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	as := func(c claims) *rig.Client { return w.WithToken(w.customers.Token("bert", c)) }
	for _, c := range []claims{numbered("10002"), numbered(10002), numbered([]string{"10002"})} {
		rig.Equal(t, me(as(c)), household)
	}
	for _, c := range []claims{nil, numbered(""), numbered("99999"), {"number": "10002"}, {"customer_number": "10002"}} {
		rig.Equal(t, me(as(c)), "null")
	}
	for _, c := range []claims{numbered([]string{"10001", "10002"}), numbered(true), numbered(10002.5), numbered("10002\x00")} {
		refusal := as(c).Do(`{ me { id } }`, nil)
		rig.Equal(t, refusal.Codes(), []string{"UNAUTHENTICATED"})
		rig.Contains(t, refusal.Get("errors.0.message").String(), "utility.number")
	}

	// The staff's issuer has no such setting, so its tokens name nobody.
	resident := numbered("10002")
	resident["roles"] = "resident"
	rig.Equal(t, me(w.WithToken(w.staff.Token("bert", resident))), "null")

	// A number that was unknown counts as soon as it is given out.
	person := newcomer("Neu")
	person["customerNumber"] = "99999"
	id := w.Agent().Mutate("createPerson", person, "person { id }").Get("person.id").String()
	rig.Equal(t, me(as(numbered("99999"))), id)
}

func TestDottedClaimsAndCustomerRoles(t *testing.T) {
	t.Parallel()
	w := start(t, settings{
		"OIDC_ROLES_CLAIM":            "resource_access.api.stadttor.roles",
		"CUSTOMER_OIDC_SUBJECT_CLAIM": "oid", "CUSTOMER_OIDC_ROLES": "Portal.User=CUSTOMER",
	})
	access := func(client string) claims { return claims{"resource_access": claims{client: roles("reader")}} }
	rig.Equal(t, w.standing(w.staff.Token("anna", access("api.stadttor"))), "analyst")
	rig.Equal(t, w.standing(w.staff.Token("anna", access("account"))), "Forbidden")
	rig.Equal(t, w.standing(w.staff.Token("anna", roles("reader"))), "Forbidden")

	w.Agent().Succeed("linkLogin", w.link(household, "object-7"), "")
	rig.Equal(t, me(w.WithToken(w.customers.Token("pairwise", claims{"oid": "object-7", "roles": "Portal.User"}))), household)
	rig.Equal(t, w.standing(w.customers.Token("pairwise", claims{"oid": "object-7"})), "Forbidden")
	rig.Equal(t, w.standing(w.customers.Token("object-7", roles("Portal.User"))), "Unauthorized")
}

func TestWithoutALocalKey(t *testing.T) {
	t.Parallel()
	w := start(t, settings{"TOKEN_KEY": ""})
	rig.Equal(t, w.standing(w.staff.Token("anna", roles("clerk"))), "agent")
	token, err := auth.LocalKey{}.Sign(auth.Caller{Role: auth.Admin, Expires: time.Now().Add(time.Hour)})
	if err != nil {
		t.Fatal(err)
	}
	rig.Equal(t, w.standing(token), "Unauthorized")
}
