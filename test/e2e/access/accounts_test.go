//go:build unix

package access_test

import (
	"net/http"
	"testing"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

func myAccounts(c *rig.Client) []string {
	return c.Query(`{ myAccounts { id } }`, nil).Get("myAccounts").Strings("id")
}

// landlord links a login to the household and the neighbour, and returns its client for each.
func (w town) landlord() (first, second *rig.Client) {
	w.Agent().Succeed("linkLogin", w.link(household, "lord"), "")
	w.visitor("lord").Succeed("redeemActivationCode", claim("10003", w.code(neighbour)), "person { customerNumber }").Get("person.customerNumber").Is(`"10003"`)
	return w.visitor("lord"), choosing(w.visitor("lord"), neighbour)
}

func choosing(c *rig.Client, person string) *rig.Client {
	c.Header.Set("Stadttor-Person", person)
	return c
}

func TestTheHeaderChoosesAnAccount(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	first, second := w.landlord()
	const both = `{ me { id } a: node(id: "bnk_demo10002") { id } b: node(id: "bnk_demo10003") { id } }`
	for range 2 { // The second round is answered from memory.
		first.Query(both, nil).Is(`{"me": {"id": "` + household + `"}, "a": {"id": "bnk_demo10002"}, "b": null}`)
		second.Query(both, nil).Is(`{"me": {"id": "` + neighbour + `"}, "a": null, "b": {"id": "bnk_demo10003"}}`)
	}
	rig.Equal(t, first.Refused("revokeMandate", vars{"bankAccountId": "bnk_demo10003"}), []string{"NOT_FOUND input.bankAccountId"})

	unknown := choosing(w.visitor("lord"), "per_nobody").Do(both, nil)
	rig.Equal(t, unknown.Status, http.StatusForbidden)
	for _, c := range []*rig.Client{w.visitor("lord"), w.visitor("nobody"), w.Customer("10002")} {
		rig.Equal(t, choosing(c, company).Do(both, nil).Text, unknown.Text)
	}
}

func TestEachAccountIsReadAsItself(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	first, second := w.landlord()
	const fields = `{ id addresses { city } contracts { nodes { id } } }`
	for range 2 {
		want := "[" + first.Query(`{ me `+fields+` }`, nil).Get("me").String() + "," + second.Query(`{ me `+fields+` }`, nil).Get("me").String() + "]"
		for _, c := range []*rig.Client{first, second, first} {
			answer := c.Query(`{ ... { myAccounts `+fields+` } }`, nil)
			answer.Get("myAccounts").Is(want)
		}
		second.Succeed("changeAddress", vars{"personId": neighbour, "address": newcomer("")["address"]}, "")
	}
	first.Query(`{ myAccounts { addresses { id } } node(id: "adr_demo10003") { id } }`, nil).Get("node").Is(`null`)
	w.Agent().Succeed("unlinkLogin", w.link(neighbour, "lord"), "")
	rig.Equal(t, myAccounts(first), []string{household})
	rig.Equal(t, second.Do(`{ me { id } }`, nil).Status, http.StatusForbidden)
}

func TestATokenWithANumberCanHoldFurtherAccounts(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.Customer("10002").Succeed("redeemActivationCode", claim("10003", w.code(neighbour)), "")
	for _, person := range []string{household, neighbour} {
		c := choosing(w.Customer("10002"), person)
		rig.Equal(t, me(c), person)
		rig.Equal(t, myAccounts(c), []string{household, neighbour})
	}
	rig.Equal(t, me(w.Customer("10002")), household)
}

func TestKeysAndTheTrailFollowTheChoice(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	first, second := w.landlord()
	for person, c := range map[string]*rig.Client{household: first, neighbour: second} {
		query, variables := rig.Mutation("updatePerson", "shared", vars{"personId": person, "marketingConsent": true}, "person { id }")
		answer := c.Query(query, variables)
		answer.Get("payload.person.id").Is(`"` + person + `"`)
		c.Query(query, variables).Is(answer.String())
		c.Refused("removeContact", vars{"contactId": "con_nobody"})
		trail := w.Admin().Query(`query($id: ID) { auditTrail(first: 2, filter: {personId: $id}) { nodes { field requestedBy } } }`, vars{"id": person})
		rig.Contains(t, trail.String(), "updatePerson", "removeContact", w.customers.URL+" lord")
	}
}

func TestSubscriptionsFollowTheChoice(t *testing.T) {
	t.Parallel()
	for name, tr := range transports {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, nil)
			_, second := w.landlord()
			stream := tr.subscribe(t, second, w.move("Altstadt"))
			second.Succeed("changeAddress", vars{"personId": neighbour, "address": newcomer("")["address"]}, "")
			stream.Next().Get("events.person.addresses.0.city").Is(`"Musterbrück"`)
		})
	}
}

func TestConnectionInitChoosesAnAccount(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	first, _ := w.landlord()
	dial := func(person string) (socket, error) {
		conn, _, err := websocket.Dial(t.Context(), w.URL+"/graphql", &websocket.DialOptions{Subprotocols: []string{"graphql-transport-ws"}}) //nolint:bodyclose // The library closes it.
		rig.Must(t, err)
		t.Cleanup(func() { _ = conn.CloseNow() })
		rig.Must(t, wsjson.Write(t.Context(), conn, vars{"type": "connection_init", "payload": vars{"Authorization": first.Header.Get("Authorization"), "Stadttor-Person": person}}))
		s := socket{t, conn}
		_, err = s.await("connection_ack")
		return s, err
	}
	s, err := dial(neighbour)
	rig.Must(t, err)
	rig.Equal(t, s.ask("1", `{ me { id } }`, nil).Get("data.me.id").String(), neighbour)
	_, err = dial(company)
	rig.Equal(t, websocket.CloseStatus(err), closeForbidden)
}

func TestACustomerSeesAndEndsAccess(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	lord, second := w.landlord()
	w.Agent().Succeed("linkLogin", w.link(household, "owner"), "")
	owner := w.visitor("owner")
	owner.Query(`{ me { logins { subject current } } }`, nil).Get("me.logins").Is(`[{"subject": "lord", "current": false}, {"subject": "owner", "current": true}]`)
	rename := func(c *rig.Client, person, name string) rig.JSON {
		return c.Mutate("updatePerson", vars{"personId": person, "name": name}, "")
	}
	theirs, elsewhere, own := rename(lord, household, "Fremd"), rename(second, neighbour, "Anders"), rename(owner, household, "Eigen")

	rig.Equal(t, owner.Refused("unlinkLogin", w.link(neighbour, "lord")), []string{"NOT_FOUND input.personId"})
	owner.Succeed("unlinkLogin", w.link(household, "lord"), "person { logins { subject } }").Get("person.logins").Is(`[{"subject": "owner"}]`)
	rig.Equal(t, myAccounts(lord), []string{neighbour})
	owner.Await(theirs, "CANCELLED")
	w.Agent().TaskOf(elsewhere)
	w.Agent().TaskOf(own)
}

func TestEachAccountHasItsOwnKeysForDeclarations(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	first, second := w.landlord()
	for person, c := range map[string]*rig.Client{household: first, neighbour: second} {
		// The input is the same for both, since it names no id.
		query, variables := rig.Mutation("declareWithdrawal", "shared", vars{"declarant": vars{"name": "Lord"}}, "declaration { id person { id } }")
		answer := c.Query(query, variables)
		answer.Get("payload.declaration.person.id").Is(`"` + person + `"`)
		c.Query(query, variables).Is(answer.String())
	}
}

func TestStaffWhoAreCustomersTooDoNotWorkInTheirOwnAccount(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	agent := w.As(auth.Caller{Role: auth.Agent, CustomerNumber: "10002"})
	rig.Equal(t, me(agent), household)

	agent.Succeed("declareTermination", vars{"declarant": vars{"name": "Ute Unbekannt"}}, "")
	agent.Refused("removeContact", vars{"contactId": "con_nobody"})
	w.Customer("10002").Query(`{ me { declarations { nodes { declarant { name } } } } }`, nil).Get("me.declarations.nodes").Is(`[]`)
	w.Admin().Query(`{ auditTrail(filter: {personId: "`+household+`"}) { nodes { field } } }`, nil).Get("auditTrail.nodes").Is(`[]`)
}
