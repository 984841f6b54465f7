//go:build unix

package walk_test

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/test/rig"
)

func typeOf(t *ast.Type) *ast.Definition { return rig.Schema.Types[t.Name()] }

func isLeaf(field *ast.FieldDefinition) bool { return typeOf(field.Type).IsLeafType() }

func isNode(typ *ast.Definition) bool {
	return typ.Name == "Node" || slices.Contains(typ.Interfaces, "Node")
}

func required(t *ast.Type, defaultValue *ast.Value) bool { return t.NonNull && defaultValue == nil }

// askable returns a type's fields that need no argument.
func askable(typ *ast.Definition) []*ast.FieldDefinition {
	return slices.DeleteFunc(slices.Clone(typ.Fields), func(field *ast.FieldDefinition) bool {
		return strings.HasPrefix(field.Name, "__") || field.Name == "edges" ||
			slices.ContainsFunc(field.Arguments, func(a *ast.ArgumentDefinition) bool { return required(a.Type, a.DefaultValue) })
	})
}

// selectionOf selects everything in a field's type, down to the next objects with an id.
func selectionOf(field *ast.FieldDefinition, within ...*ast.Definition) string {
	typ := typeOf(field.Type)
	switch {
	case typ.IsLeafType():
		return ""
	case isNode(typ):
		return "{ __typename id }"
	case typ.IsAbstractType() || slices.Contains(within, typ):
		return "{ __typename }"
	}
	fields := []string{"__typename"}
	for _, inner := range askable(typ) {
		fields = append(fields, ask(inner, append(within, typ)...))
	}
	return "{ " + strings.Join(fields, " ") + " }"
}

func ask(field *ast.FieldDefinition, within ...*ast.Definition) string {
	if field.Arguments.ForName("first") != nil {
		return field.Name + "(first: 5) " + selectionOf(field, within...)
	}
	return field.Name + " " + selectionOf(field, within...)
}

func nodeQuery(typ *ast.Definition, field *ast.FieldDefinition) string {
	return fmt.Sprintf("query($id: ID!) { node(id: $id) { __typename ... on %s { %s } } }", typ.Name, ask(field))
}

// root is a field of Query, Mutation or Subscription.
type root struct {
	operation ast.Operation
	*ast.FieldDefinition
}

func roots() (all []root) {
	for _, operation := range []ast.Operation{ast.Query, ast.Subscription, ast.Mutation} {
		typ := map[ast.Operation]*ast.Definition{ast.Query: rig.Schema.Query, ast.Mutation: rig.Schema.Mutation, ast.Subscription: rig.Schema.Subscription}[operation]
		for _, field := range typ.Fields {
			if !strings.HasPrefix(field.Name, "__") {
				all = append(all, root{operation, field})
			}
		}
	}
	return all
}

// idPaths returns the path of every ID among the field's arguments, however deep.
func (r root) idPaths() (paths []string) {
	var descend func(path string, typ *ast.Definition)
	descend = func(path string, typ *ast.Definition) {
		if typ.Name == "ID" {
			paths = append(paths, path)
		}
		for _, field := range typ.Fields {
			descend(path+"."+field.Name, typeOf(field.Type))
		}
	}
	for _, argument := range r.Arguments {
		descend(argument.Name, typeOf(argument.Type))
	}
	return paths
}

// call sends the field with the given ids and a placeholder for all else that it
// requires, and returns the first response.
func (w *world) call(client *rig.Client, r root, ids map[string]string) rig.JSON {
	variables := vars{}
	var declared, given []string
	for _, argument := range r.Arguments {
		v := w.sample(argument.Name, argument.Type, argument.DefaultValue, ids)
		if argument.Name == "after" && r.operation == ast.Subscription {
			v = w.start // So that there is something to receive.
		}
		if v != nil {
			variables[argument.Name] = v
			declared, given = append(declared, "$"+argument.Name+": "+argument.Type.String()), append(given, argument.Name+": $"+argument.Name)
		}
	}
	document := fmt.Sprintf("%s(%s) { %s(%s) %s }", r.operation, strings.Join(declared, ", "), r.Name, strings.Join(given, ", "), selectionOf(r.FieldDefinition))
	document = strings.ReplaceAll(document, "()", "")
	if r.operation != ast.Subscription || client.Header.Get("Authorization") == "" {
		return client.Do(document, variables).JSON
	}
	stream := client.Subscribe(document, variables)
	defer stream.Close()
	response, err := stream.Receive()
	if err != nil {
		w.T.Errorf("%s: %v", document, err)
	}
	return response
}

// sample returns nil for what is optional and leads to none of the ids.
func (w *world) sample(path string, t *ast.Type, defaultValue *ast.Value, ids map[string]string) any {
	wanted := required(t, defaultValue)
	for idPath := range ids {
		wanted = wanted || strings.HasPrefix(idPath+".", path+".")
	}
	typ := typeOf(t)
	switch {
	case !wanted && path == "input.contractIds":
		return []any{} // Else a move asks which contracts end, before it looks at the readings.
	case !wanted:
		return nil
	case t.Elem != nil:
		return []any{w.sample(path, t.Elem, nil, ids)}
	case ids[path] != "":
		return ids[path]
	case typ.Kind == ast.Enum:
		return typ.EnumValues[0].Name
	case typ.Kind == ast.InputObject:
		object := vars{}
		for _, field := range typ.Fields {
			if v := w.sample(path+"."+field.Name, field.Type, field.DefaultValue, ids); v != nil {
				object[field.Name] = v
			}
		}
		return object
	case path == "idempotencyKey":
		return rand.Text()
	}
	return vars{
		"ID": "none_none", "String": "04999", "Int": 1, "Boolean": true, "Decimal": "1",
		"Date": w.Today(), "DateTime": w.Now(), "YearMonth": w.Today().YearMonth().AddMonths(24),
	}[typ.Name]
}
