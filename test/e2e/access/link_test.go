//go:build unix

package access_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestLinkAndUnlink(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	agent, bert := w.Agent(), w.visitor("bert")
	rig.Equal(t, me(bert), "null")
	for range 2 {
		agent.Succeed("linkLogin", w.link(household, "bert"), "person { logins { subject } }").Get("person.logins").Is(`[{"subject": "bert"}]`)
	}
	rig.Equal(t, me(bert), household)

	const find = `query($issuer: String!, $subject: String!) { login(issuer: $issuer, subject: $subject) { person { id } } }`
	named := vars{"issuer": w.customers.URL, "subject": "bert"}
	w.Analyst().Query(find, named).Is(`{"login": {"person": {"id": "` + household + `"}}}`)
	w.Analyst().Query(find, vars{"issuer": w.customers.URL, "subject": "be\x00rt"}).Is(`{"login": null}`)
	rig.Equal(t, bert.Do(find, named).Codes(), []string{"FORBIDDEN"})

	rig.Equal(t, agent.Refused("unlinkLogin", w.link(company, "bert")), []string{"NOT_FOUND input.subject"})
	rig.Equal(t, me(bert), household)

	agent.Succeed("unlinkLogin", w.link(household, "bert"), "person { logins { subject } }").Get("person.logins").Is(`[]`)
	rig.Equal(t, me(bert), "null")
	agent.Succeed("linkLogin", w.link(company, "bert"), "")
	rig.Equal(t, me(bert), company)
}

func TestRefusedLinks(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	for want, input := range map[string]vars{
		"NOT_FOUND input.personId": w.link("per_nobody", "bert"),
		"REQUIRED input.subject":   w.link(household, ""),
		"INVALID input.subject":    w.link(household, strings.Repeat("b", 256)),
		"INVALID input.issuer":     {"personId": household, "issuer": w.customers.URL + "/", "subject": "bert"},
	} {
		rig.Equal(t, w.Agent().Refused("linkLogin", input), []string{want})
	}
	for _, c := range []*rig.Client{w.visitor("bert"), w.Customer("10002"), w.Analyst()} {
		rig.Equal(t, c.Do(rig.Mutation("linkLogin", "key", w.link(household, "bert"), "")).Codes(), []string{"FORBIDDEN"})
	}
	rig.Equal(t, me(w.visitor("bert")), "null")
}

func TestALinkAndANumberNeverMix(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.Agent().Succeed("linkLogin", w.link(household, "bert"), "")
	withNumber := func(number string) *rig.Client { return w.WithToken(w.customers.Token("bert", numbered(number))) }
	for range 2 { // The second round is answered from memory.
		rig.Equal(t, me(w.visitor("bert")), household)
		rig.Equal(t, me(withNumber("10001")), company)
		rig.Equal(t, me(withNumber("77777")), "null")
		rig.Equal(t, me(w.visitor("10001")), "null")
		rig.Equal(t, me(w.WithToken(w.staff.Token("bert", roles("resident")))), "null")
	}
	withNumber("10001").Query(`{ person(id: "`+household+`") { id } }`, nil).Is(`{"person": null}`)
	w.visitor("bert").Query(`{ person(customerNumber: "10001") { id } }`, nil).Is(`{"person": null}`)
}

func TestLinksReachOtherReplicas(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	if !db.IsPostgres(w.Settings["STADTTOR_DATABASE_URL"]) {
		t.Skip("replicas need PostgreSQL")
	}
	bert := w.StartGateway().WithToken(w.customers.Token("bert", nil))
	rig.Equal(t, me(bert), "null")
	w.Agent().Succeed("linkLogin", w.link(household, "bert"), "")
	rig.Equal(t, me(bert), household)
	w.Agent().Succeed("unlinkLogin", w.link(household, "bert"), "")
	rig.Equal(t, me(bert), "null")
}

func TestKnownCallersCostNoSQL(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	if w.App.DB.Shared() {
		t.Skip("with replicas, each request reads the head of the log")
	}
	w.Agent().Succeed("linkLogin", w.link(household, "bert"), "")
	for _, c := range []*rig.Client{w.visitor("bert"), w.visitor("nobody"), w.WithToken(w.customers.Token("carl", numbered("10001")))} {
		// Background work runs statements too, but not during every request.
		servers.Until(t, "a request runs no statement", func() bool {
			before := w.App.DB.Statements()
			c.Query(`{ __typename }`, nil)
			return w.App.DB.Statements() == before
		})
	}
}
