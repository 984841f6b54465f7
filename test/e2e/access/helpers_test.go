//go:build unix

// Package access_test tests who gets in, and as whom.
package access_test

import (
	"maps"
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/issuer"
)

type (
	vars     = rig.Vars
	claims   = issuer.Claims
	settings = map[string]string
)

const (
	company   = "per_demo10001"
	household = "per_demo10002"
)

// town is a gateway with an issuer for staff and one for customers.
type town struct {
	*rig.Rig
	staff, customers *issuer.Issuer
}

func prepare(t testing.TB, changes settings) town {
	t.Helper()
	staff, customers := issuer.Start(time.Hour), issuer.Start(time.Hour)
	t.Cleanup(staff.Close)
	t.Cleanup(customers.Close)
	all := settings{
		"OIDC_ISSUER": staff.URL, "OIDC_AUDIENCE": issuer.Audience,
		"OIDC_ROLES": "reader=ANALYST, clerk=AGENT, root=ADMIN, resident=CUSTOMER",

		"CUSTOMER_OIDC_ISSUER": customers.URL, "CUSTOMER_OIDC_AUDIENCE": issuer.Audience,
		"CUSTOMER_OIDC_CUSTOMER_NUMBER_CLAIM": "utility.number",
	}
	maps.Copy(all, changes)
	return town{rig.Prepare(t, rig.Options{Settings: all, Vendors: []value.Vendor{value.Schleupen}}), staff, customers}
}

func start(t testing.TB, changes settings) town {
	t.Helper()
	w := prepare(t, changes)
	w.Gateway = w.StartGateway()
	return w
}

func roles(names ...string) claims { return claims{"roles": names} }

func numbered[T any](number T) claims { return claims{"utility": claims{"number": number}} }

// visitor is a customer's login whose token names no number.
func (w town) visitor(subject string) *rig.Client {
	return w.WithToken(w.customers.Token(subject, nil))
}

func (w town) link(person, subject string) vars {
	return vars{"personId": person, "issuer": w.customers.URL, "subject": subject}
}

// me returns the id of the client's person, or "null".
func me(c *rig.Client) string { return c.Query(`{ me { id } }`, nil).Get("me.id").String() }

// standing says how the gateway treats a token: as a role, or with an HTTP status.
func (w town) standing(token string) string {
	response := w.WithToken(token).Do(`{ person(id: "`+company+`") { bankAccounts { iban } } }`, nil)
	switch {
	case response.Status != http.StatusOK:
		return http.StatusText(response.Status)
	case response.Get("data.person").IsNull():
		return "customer"
	case response.Get("data.person.bankAccounts.0.iban").IsNull():
		return "analyst"
	default:
		return "agent"
	}
}

func newcomer(name string) vars {
	return vars{"kind": "NATURAL", "name": name, "firstName": "Änne", "address": vars{
		"street": "Gerbergässchen", "houseNumber": "7b", "postalCode": "04999", "city": "Musterbrück",
	}}
}

func (w town) countPersons() string {
	return w.Agent().Query(`{ persons { totalCount } }`, nil).Get("persons.totalCount").String()
}
