//go:build unix

package walk_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/executor"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/resolvers"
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

	w.Settings["STADTTOR_RESPONSE_CACHE_BYTES"] = "0"
	w.Gateway = w.StartQuietGateway()

	resolver := resolvers.New(w.App.Services, 0)
	gqlgen := executor.New(graph.NewSchema(graph.Options{Resolvers: resolvers.Root{Resolver: resolver}, Audited: resolvers.Audited}))
	gqlgen.Use(resolver.Extension())
	compare := func(role auth.Role, query string, variables vars) {
		caller := auth.Caller{Role: role}
		if role == auth.Customer {
			caller.CustomerNumber, caller.PersonID = owner, "per_demo"+owner
		}
		ctx := graphql.StartOperationTrace(auth.WithCaller(t.Context(), caller))
		op, errs := gqlgen.CreateOperationContext(ctx, &graphql.RawParams{Query: query, Variables: variables})
		rig.Equal(t, len(errs), 0)
		next, ctx := gqlgen.DispatchOperation(ctx, op)
		want := next(ctx)
		var got graphql.Response
		rig.Must(t, json.Unmarshal([]byte(w.as(role).Do(query, variables).Text), &got))
		rig.Equal(t, query+outline(t, &got), query+outline(t, want))
	}
	for _, typ := range rig.Schema.GetPossibleTypes(rig.Schema.Types["Node"]) {
		for _, field := range askable(typ) {
			if typ.Kind == ast.Object && len(objects[typ.Name]) > 0 {
				compare(auth.Customer, nodeQuery(typ, field), vars{"id": objects[typ.Name][0]})
				compare(auth.Analyst, nodeQuery(typ, field), vars{"id": objects[typ.Name][0]})
			}
		}
	}
	for _, query := range shapes {
		compare(auth.Customer, query, vars{"n": 1, "on": true})
		compare(auth.Customer, query, vars{"n": 2, "on": false})
	}
}

// outline is a response's data with its fields in their order, and the path of each error.
func outline(t *testing.T, response *graphql.Response) string {
	data, err := json.Marshal(response.Data) // Both sides then escape alike.
	rig.Must(t, err)
	var paths []string
	for _, failure := range response.Errors {
		paths = append(paths, failure.Path.String())
	}
	slices.Sort(paths)
	return fmt.Sprint(momentary.ReplaceAllString(string(data), ""), paths)
}
