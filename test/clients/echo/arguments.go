package main

import (
	"bytes"
	"encoding/json"
	"log"
	"reflect"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// nullOrAbsent is printed where the Go type cannot tell the two apart.
const nullOrAbsent = "(null or absent)"

// put adds an argument or an input object's field to an object, unless it was left out.
func put(object map[string]any, name string, schema *ast.Schema, t *ast.Type, v reflect.Value) {
	switch omittable, ok := v.Interface().(interface{ IsSet() bool }); {
	case !ok:
		if object[name] = toJSON(schema, t, v); object[name] == nil {
			object[name] = nullOrAbsent
		}
	case omittable.IsSet():
		object[name] = toJSON(schema, t, v.MethodByName("Value").Call(nil)[0])
	}
}

// toJSON turns the Go value that gqlgen made back into the GraphQL value that it stands for.
func toJSON(schema *ast.Schema, t *ast.Type, v reflect.Value) any {
	if v = reflect.Indirect(v); !v.IsValid() || v.Kind() == reflect.Slice && v.IsNil() {
		return nil
	}
	if t.Elem != nil {
		items := make([]any, v.Len())
		for i := range items {
			items[i] = toJSON(schema, t.Elem, v.Index(i))
		}
		return items
	}
	if definition := schema.Types[t.NamedType]; definition.Kind == ast.InputObject {
		object := map[string]any{}
		for _, field := range definition.Fields {
			bound := v.FieldByNameFunc(func(name string) bool { return strings.EqualFold(name, field.Name) })
			if !bound.IsValid() {
				log.Fatalf("%s has no field for %s.%s", v.Type(), definition.Name, field.Name)
			}
			put(object, field.Name, schema, field.Type, bound)
		}
		return object
	}
	if scalar, ok := v.Interface().(graphql.Marshaler); ok {
		var text bytes.Buffer
		scalar.MarshalGQL(&text)
		return json.RawMessage(text.Bytes())
	}
	return v.Interface()
}
