package direct

import (
	"bytes"
	"context"

	"github.com/99designs/gqlgen/graphql"
)

// Bindings is the generated code that knows the Go types.
type Bindings struct {
	Types map[string]*Type
	// Fields returns the field functions for one operation.
	Fields func(*graphql.OperationContext) Fields
}

// Fields runs the fields that can wait.
type Fields struct {
	// Arguments reads those of a field in Type.Called.
	Arguments func(ctx context.Context, typeName, field string, raw map[string]any) (map[string]any, error)
	// Call calls the resolver or method of such a field.
	Call func(ctx context.Context, typeName, field string, object any, arguments map[string]any) (any, error)
	// Delegate and Subscribe have gqlgen run a field, with its directives and middleware.
	Delegate  func(ctx context.Context, typeName string, field graphql.CollectedField, object any) graphql.Marshaler
	Subscribe func(ctx context.Context, field graphql.CollectedField) func(context.Context) graphql.Marshaler
}

// Type describes an object type. A field that is neither called nor delegated is
// plain: a struct field, or a method without parameters. It cannot wait.
type Type struct {
	// Delegated are root fields, and those with a directive or with a list or an object as an argument.
	Delegated []string
	// Called are the other fields that can wait.
	Called []string
	// Resolvers are those of both kinds that have a resolver.
	Resolvers []string
	// Write writes a field's scalars or enum values, and Read returns its objects.
	// source is the parent for a plain field, and else the field's result.
	Write func(out *bytes.Buffer, field string, source any)
	Read  func(field string, source any) Value
}

// Value is the result of a field. The zero value is null.
type Value struct {
	// content is an object of typeName, what Type.Write takes, a graphql.Marshaler, or an error.
	content any
	// owner is set where content is for its Write.
	owner    *Type
	typeName string
	items    []Value
	// batch and index locate an object among those of its column.
	batch, index int32
}

// Object returns an object of a type.
func Object(typeName string, object any) Value { return Value{content: object, typeName: typeName} }

// List returns a list.
func List(length int, item func(int) Value) Value {
	items := make([]Value, length)
	for i := range items {
		items[i] = item(i)
	}
	return Value{items: items}
}

// WriteList writes a list of scalars.
func WriteList(out *bytes.Buffer, length int, write func(int)) {
	out.WriteByte('[')
	for i := range length {
		if i > 0 {
			out.WriteByte(',')
		}
		write(i)
	}
	out.WriteByte(']')
}

// WriteString writes a string as gqlgen does.
func WriteString(out *bytes.Buffer, s string) {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c == '"' || c == '\\' {
			graphql.MarshalString(s).MarshalGQL(out)
			return
		}
	}
	out.WriteByte('"')
	out.WriteString(s)
	out.WriteByte('"')
}
