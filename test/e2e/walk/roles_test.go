//go:build unix

package walk_test

import (
	"regexp"
	"slices"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

// accountNumber matches the part of the sandbox's IBANs that masking hides.
var accountNumber = regexp.MustCompile(`8888 ?8888 ?0004|0004200\d{3}`)

func codes(response rig.JSON) []string { return response.Get("errors").Strings("extensions.code") }

// forbiddenAtRoot tells a root field's own refusal from one of a field below it.
func forbiddenAtRoot(response rig.JSON) bool {
	return slices.ContainsFunc(response.Get("errors").List(), func(e rig.JSON) bool {
		return e.Get("extensions.code").String() == "FORBIDDEN" && len(e.Get("path").List()) <= 1
	})
}

func TestEveryRootFieldAsEveryRoleAndWithNoToken(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for _, r := range roots() {
		if got := codes(w.call(w.WithToken(""), r, nil)); !slices.Equal(got, []string{"UNAUTHENTICATED"}) {
			t.Errorf("%s with no token: %v", r.Name, got)
		}
		if r.operation == ast.Mutation && allows(r.FieldDefinition, auth.Analyst) {
			t.Errorf("%s lets an analyst write", r.Name)
		}
		for _, role := range auth.Roles {
			response := w.call(w.as(role), r, nil)
			allowed := allows(r.FieldDefinition, role)
			switch {
			case forbiddenAtRoot(response) == allowed, !allowed && !response.Get("data."+r.Name).IsNull():
				t.Errorf("%s as %s, where allowed is %t: %s", r.Name, role, allowed, response)
			case slices.Contains(codes(response), "INTERNAL"), slices.Contains(codes(response), "LIMIT_EXCEEDED"):
				t.Errorf("%s as %s: %s", r.Name, role, response)
			case role == auth.Analyst && accountNumber.MatchString(response.String()):
				t.Errorf("%s shows an analyst an account number: %s", r.Name, response)
			}
		}
		if r.operation == ast.Mutation {
			audited := w.Admin().Query(`query($field: String!) { auditTrail(first: 4, filter: {field: [$field]}) { nodes { requestedAs } } }`, vars{"field": "Mutation." + r.Name})
			if got := audited.Get("auditTrail.nodes").Strings("requestedAs"); !slices.Equal(got, []string{"ADMIN", "AGENT", "ANALYST", "CUSTOMER"}) {
				t.Errorf("%s was audited for %v", r.Name, got)
			}
		}
	}
}

func TestEveryFieldOfEveryObjectAsEveryRole(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	objects := w.objects(owner)
	for _, typ := range rig.Schema.GetPossibleTypes(rig.Schema.Types["Node"]) {
		if typ.Kind == ast.Object && len(objects[typ.Name]) == 0 && !slices.Contains(ownerless, typ.Name) {
			t.Errorf("found no %s to try", typ.Name)
		}
		for _, id := range objects[typ.Name] {
			for _, field := range askable(typ) {
				for _, role := range auth.Roles {
					checkFields(t, role, w.as(role).Do(nodeQuery(typ, field), vars{"id": id}).JSON)
				}
			}
			w.Customer(stranger).Query(`query($id: ID!) { node(id: $id) { id } }`, vars{"id": id}).Get("node").Is(`null`)
		}
	}
	w.Customer(owner).Query(`query($id: ID!) { node(id: $id) { id } }`, vars{"id": objects["CreditReport"][0]}).Get("node").Is(`null`)
}

// ownerless names the types of objects that no person leads to.
var ownerless = []string{}

// checkFields demands one FORBIDDEN and a null for each guarded field, and no other error.
func checkFields(t *testing.T, role auth.Role, response rig.JSON) {
	t.Helper()
	var want []string
	visit(response.Get("data"), func(typeName string, object vars) {
		for name, v := range object {
			if field := rig.Schema.Types[typeName].Fields.ForName(name); field != nil && !allows(field, role) {
				if want = append(want, "FORBIDDEN"); v != nil {
					t.Errorf("%s sees %s.%s", role, typeName, name)
				}
			}
		}
	})
	if !slices.Equal(codes(response), want) {
		t.Errorf("as %s, want the errors %v: %s", role, want, response)
	}
	if role == auth.Analyst && accountNumber.MatchString(response.String()) {
		t.Errorf("an analyst sees an account number: %s", response)
	}
}

func TestEverythingInTheSchemaIsDescribed(t *testing.T) {
	t.Parallel()
	need := func(description string, names ...string) {
		if description == "" {
			t.Errorf("%v has no description", names)
		}
	}
	for _, typ := range rig.Schema.Types {
		if typ.BuiltIn {
			continue
		}
		need(typ.Description, typ.Name)
		for _, v := range typ.EnumValues {
			need(v.Description, typ.Name, v.Name)
		}
		for _, field := range typ.Fields {
			if field.Position == nil {
				continue // Introspection's own.
			}
			need(field.Description, typ.Name, field.Name)
			for _, argument := range field.Arguments {
				need(argument.Description, typ.Name, field.Name, argument.Name)
			}
		}
	}
}

func TestStartUpRefusesAnUnguardedSchema(t *testing.T) {
	t.Parallel()
	schema := gqlparser.MustLoadSchema(&ast.Source{Input: `
		directive @allow on FIELD_DEFINITION
		interface Secretive { secret: String @allow }
		type Query { open: String, shut: String @allow }`})
	rig.Contains(t, graph.CheckGuards(schema).Error(), "Query.open lacks @allow", "Secretive.secret has @allow")
}
