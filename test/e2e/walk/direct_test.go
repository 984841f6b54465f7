//go:build unix

package walk_test

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

// momentary matches what differs between any two gateways or requests.
var momentary = regexp.MustCompile(`"(asOf|expiresAt|url|requestId)":"[^"]*"`)

// shapes are the ways in which a document can select a field.
var shapes = []string{
	`{ me { b: name a: name __typename ... on Node { id } ... { id displayName } ...F } } fragment F on Person { addresses { city } addresses { street } }`,
	`{ me { contracts { nodes { id ... on Contract { status } ... on ParkingContract { id status name } ... on UtilityContract { holder { name } } } } } }`,
	`{ me { one: contracts(first: 1) { totalCount edges { cursor node { ...C } } } all: contracts { pageInfo { endCursor } nodes { ...C holder { id } } } } }
		fragment C on Contract { holder { name } }`,
	`query($n: Int, $on: Boolean!) { me { name @skip(if: $on) debitSessions(first: $n) { nodes { id ... @include(if: $on) { title } } } } }`,
	`query($n: Int) { me { name @skip(if: true) contracts(first: $n) { nodes { id } } } }`,
	`{ me { name contracts(first: -1) { nodes { id } } creditReports { totalCount } } }`,
}

func TestTheDirectWriterAnswersAsGqlgenDoes(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.Agent().Succeed("updatePerson", vars{"personId": "per_demo" + owner, "nameAddition1": "\"\\ <&>\u2028 ß"}, "")
	objects := w.objects(owner)
	w.Shutdown()

	answers := func(direct bool) (all []string) {
		w.Settings["STADTTOR_DIRECT_WRITER"], w.Settings["STADTTOR_RESPONSE_CACHE_BYTES"] = fmt.Sprint(direct), "0"
		w.Gateway = w.StartQuietGateway()
		defer w.Shutdown()
		ask := func(role auth.Role, query string, variables vars) {
			w.as(role).Do(query, variables) // Warms the caches.
			response := w.as(role).Do(query, variables)
			// Errors come in the order in which goroutines end.
			all = append(all, fmt.Sprint(query, len(codes(response.JSON)), momentary.ReplaceAllString(dataOf(response), "")))
		}
		for _, typ := range rig.Schema.GetPossibleTypes(rig.Schema.Types["Node"]) {
			for _, field := range askable(typ) {
				if typ.Kind == ast.Object {
					ask(auth.Customer, nodeQuery(typ, field), vars{"id": objects[typ.Name][0]})
					ask(auth.Analyst, nodeQuery(typ, field), vars{"id": objects[typ.Name][0]})
				}
			}
		}
		for _, query := range shapes {
			ask(auth.Customer, query, vars{"n": 1, "on": true})
			ask(auth.Customer, query, vars{"n": 2, "on": false})
		}
		return all
	}
	rig.Equal(t, answers(true), answers(false))
}

var data = regexp.MustCompile(`(?s)"data":.*`)

// dataOf keeps the bytes as they were sent, and so the order of the fields.
func dataOf(response rig.Response) string { return data.FindString(response.Text) }
