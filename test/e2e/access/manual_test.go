//go:build unix

package access_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/test/rig"
)

// example returns the first block of code below a heading of docs/sign-in.md.
func example(t *testing.T, heading string) string {
	t.Helper()
	page, err := os.ReadFile("../../../docs/sign-in.md")
	if err != nil {
		t.Fatal(err)
	}
	found := regexp.MustCompile("(?s)# " + heading + "\n.*?```\\w+\n(.*?)```").FindSubmatch(page)
	if found == nil {
		t.Fatalf("the manual has no example under %q", heading)
	}
	return string(found[1])
}

// startAsDocumented takes an example's settings, but for the issuers' addresses.
func startAsDocumented(t *testing.T, heading string) town {
	t.Helper()
	documented := settings{"CUSTOMER_OIDC_CUSTOMER_NUMBER_CLAIM": ""}
	for line := range strings.Lines(example(t, heading)) {
		name, setting, ok := strings.Cut(strings.TrimPrefix(line, config.Prefix), "=")
		if ok && !strings.HasSuffix(name, "_ISSUER") {
			documented[name] = strings.Trim(setting, "\"\n")
		}
	}
	return start(t, documented)
}

func TestKeycloakExample(t *testing.T) {
	t.Parallel()
	w := startAsDocumented(t, "Keycloak")
	staff := func(client, role string) string {
		return w.standing(w.staff.Token("anna", claims{
			"aud": []string{"stadttor", "account"}, "realm_access": roles("admin"), "resource_access": claims{client: roles(role)},
		}))
	}
	rig.Equal(t, staff("stadttor", "reader"), "analyst")
	rig.Equal(t, staff("stadttor", "clerk"), "agent")
	rig.Equal(t, staff("account", "admin"), "Forbidden")
	rig.Equal(t, me(w.WithToken(w.customers.Token("bert", claims{"aud": "stadttor", "customer_number": "10002"}))), household)
}

func TestEntraExample(t *testing.T) {
	t.Parallel()
	w := startAsDocumented(t, "Entra ID")
	rig.Equal(t, w.standing(w.staff.Token("pairwise", claims{"aud": "API_CLIENT_ID", "oid": "object-1", "roles": []string{"Stadttor.Read"}})), "analyst")

	erika := func(pairwise string) *rig.Client {
		return w.WithToken(w.customers.Token(pairwise, claims{"aud": "EXTERNAL_API_CLIENT_ID", "oid": "object-2"}))
	}
	payload := erika("portal").Query(example(t, "Signing up"), nil).Get("registerMe")
	payload.Get("userErrors").Is(`[]`)
	rig.Equal(t, me(erika("app")), payload.Get("person.id").String())
}
