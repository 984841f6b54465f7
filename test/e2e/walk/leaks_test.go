//go:build unix

package walk_test

import (
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// neighbours is a world in which the stranger looks for traces of the owner.
type neighbours struct {
	*world
	theirs, own map[string][]string
	traces      []string
}

func (n neighbours) traceIn(response rig.JSON) string {
	text := response.String()
	if i := slices.IndexFunc(n.traces, func(trace string) bool { return strings.Contains(text, trace) }); i >= 0 {
		return n.traces[i]
	}
	return ""
}

func (n neighbours) clean(t *testing.T, what string, response rig.JSON) {
	t.Helper()
	if trace := n.traceIn(response); trace != "" {
		t.Errorf("%s gives %s away: %s", what, trace, response)
	}
}

func TestAStrangerFindsNoTraceOfTheOwner(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	n := neighbours{world: w, theirs: w.objects(owner), own: w.objects(stranger)}
	n.traces = []string{"demo" + owner, "V-" + owner, "W-" + owner, "Bäckerei", "888888880004200000"}
	for _, ids := range n.theirs {
		n.traces = append(n.traces, ids...)
	}
	t.Run("in caches that others warmed", n.warmedCaches)
	t.Run("in counts and by cursors", n.lists)
	t.Run("by filters", n.filters)
	t.Run("in events", n.events)
	t.Run("by signed links", n.links)
}

// warmedCaches sends the very requests that an admin and the owner have just sent.
func (n neighbours) warmedCaches(t *testing.T) {
	warmers, asker, shown := []*rig.Client{n.Admin().In(t), n.Customer(owner).In(t)}, n.Customer(stranger).In(t), 0
	after := func(what string, ask func(*rig.Client) rig.JSON) {
		for _, warmer := range warmers {
			if n.traceIn(ask(warmer)) != "" {
				shown++
			}
		}
		n.clean(t, what, ask(asker))
	}
	for _, r := range roots() {
		if r.operation == ast.Query {
			after(r.Name, func(c *rig.Client) rig.JSON { return n.call(c, r, nil) })
		}
	}
	for typeName, ids := range n.theirs {
		typ := rig.Schema.Types[typeName]
		for _, field := range slices.DeleteFunc(askable(typ), isLeaf) {
			after(typeName+"."+field.Name, func(c *rig.Client) rig.JSON { return c.Do(nodeQuery(typ, field), vars{"id": ids[0]}).JSON })
			if typeName == "Person" {
				after("me."+field.Name, func(c *rig.Client) rig.JSON { return c.Do("{ me { "+ask(field)+" } }", nil).JSON })
			}
		}
	}
	if shown < 50 {
		t.Errorf("only %d answers had something to leak", shown)
	}
}

// lists tries each list of the stranger's objects, whole and from the owner's cursor.
func (n neighbours) lists(t *testing.T) {
	asker, borrowed := n.Customer(stranger).In(t), 0
	for typeName, ids := range n.own {
		for _, field := range askable(rig.Schema.Types[typeName]) {
			if field.Arguments.ForName("after") == nil || !allows(field, auth.Customer) || n.theirs[typeName] == nil {
				continue
			}
			page := func(c *rig.Client, id string, first int, after any) rig.JSON {
				return c.Do(fmt.Sprintf(`query($id: ID!, $after: String) { node(id: $id) { ... on %s {
					list: %s(first: %d, after: $after) { totalCount pageInfo { endCursor } %s } } } }`,
					typeName, field.Name, first, ask(typeOf(field.Type).Fields.ForName("nodes"))), vars{"id": id, "after": after}).JSON
			}
			what := typeName + "." + field.Name
			// Background work can add a row between the page and its count.
			servers.Until(t, what+" counts only what it shows", func() bool {
				whole := page(asker, ids[0], 100, nil)
				n.clean(t, what, whole)
				return countsItsNodes(whole.Get("data.node.list"))
			})
			if cursor := page(n.Customer(owner).In(t), n.theirs[typeName][0], 1, nil).Get("data.node.list.pageInfo.endCursor"); !cursor.IsNull() {
				borrowed++
				n.clean(t, what+" from the owner's cursor", page(asker, ids[0], 100, cursor))
			}
		}
	}
	if borrowed < 5 {
		t.Errorf("found only %d cursors to try", borrowed)
	}
}

func countsItsNodes(list rig.JSON) bool {
	return list.Get("totalCount").IsNull() || list.Get("totalCount").String() == fmt.Sprint(len(list.Get("nodes").List()))
}

// filters tries what a customer can search by. Ids have a test of their own.
func (n neighbours) filters(t *testing.T) {
	theirs, asker := n.Customer(owner).In(t), n.Customer(stranger).In(t)
	theirs.Query(rig.Mutation("addContact", "known", vars{"personId": "per_demo" + owner, "kind": "EMAIL", "value": "neu@example.org"}, ""))
	const search = `query($key: String, $number: String) { operation(idempotencyKey: $key) { id } person(customerNumber: $number) { id } }`
	known := vars{"key": "known", "number": owner}
	rig.Contains(t, theirs.Query(search, known).String(), "op_", "per_")
	asker.Do(search, known).Is(asker.Do(search, vars{"key": "unknown", "number": "99999"}).String())
	for _, r := range roots() {
		if r.Arguments.ForName("filter") != nil && allows(r.FieldDefinition, auth.Customer) {
			t.Errorf("customers can filter %s; teach this test to try it", r.Name)
		}
	}
}

func (n neighbours) events(t *testing.T) {
	asker, seen := n.Customer(stranger).In(t), map[string]bool{}
	last := asker.Succeed("addContact", vars{"personId": "per_demo" + stranger, "kind": "EMAIL", "value": "neu@example.org"}, "").Get("operation.id").String()
	stream := asker.Subscribe(`subscription($after: String) { events(after: $after) { kind person { id } subject { id } } }`, vars{"after": n.start})
	defer stream.Close()
	for e := stream.Next().Get("events"); e.Get("subject.id").String() != last; e = stream.Next().Get("events") {
		seen[e.Get("kind").String()] = true
		// A subject that is null is one that the stranger may not see.
		if e.Get("person.id").String() != "per_demo"+stranger || e.Get("subject").IsNull() {
			t.Errorf("the stranger gets %s", e)
		}
	}
	if len(seen) < 4 {
		t.Errorf("saw only %v", slices.Collect(maps.Keys(seen)))
	}
}

// links runs last, since it moves the clock.
func (n neighbours) links(t *testing.T) {
	sign := func(number, id string) string {
		return n.Customer(number).In(t).Query(`query($id: ID!) { node(id: $id) { ... on ParkingInvoice { pdf { url } } } }`, vars{"id": id}).Get("node.pdf.url").String()
	}
	status := func(url string) int {
		response, err := http.Get(url)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		return response.StatusCode
	}
	ownID, theirID := n.own["ParkingInvoice"][0], n.theirs["ParkingInvoice"][0]
	link := sign(stranger, ownID)
	rig.Equal(t, status(link), http.StatusOK)
	rig.Equal(t, status(sign(owner, theirID)), http.StatusOK)
	rig.Equal(t, sign(stranger, theirID), "null")

	signed := link[strings.LastIndex(link, "/")+1:]
	middle := strings.Split(signed, ".")[1]
	claims, err := base64.RawURLEncoding.DecodeString(middle)
	if err != nil {
		t.Fatal(err)
	}
	edited := base64.RawURLEncoding.EncodeToString([]byte(strings.Replace(string(claims), ownID, theirID, 1)))
	rig.Equal(t, status(strings.Replace(link, middle, edited, 1)), http.StatusNotFound)
	rig.Equal(t, n.WithToken(signed).In(t).Do(`{ me { id } }`, nil).Codes(), []string{"UNAUTHENTICATED"})
	n.Advance(6 * time.Minute)
	rig.Equal(t, status(link), http.StatusGone)
}

func TestEveryFullIBANAndCreditReportFieldIsAudited(t *testing.T) {
	t.Parallel()
	for _, typ := range rig.Schema.Types {
		for _, field := range typ.Fields {
			sensitive := field.Name == "iban" || typ.Name == "CreditReport" && field.Name != "id"
			if typ.Kind == ast.Object && sensitive && field.Directives.ForName("audited") == nil {
				t.Errorf("%s.%s lacks @audited", typ.Name, field.Name)
			}
		}
	}
}
