package main

import (
	"cmp"
	_ "embed"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/99designs/gqlgen/codegen"
	"github.com/99designs/gqlgen/codegen/config"
	"github.com/99designs/gqlgen/codegen/templates"
)

//go:embed direct.gotpl
var directTemplate string

// directPlugin generates what package direct needs to know of the Go types, from
// the same bindings as the executor.
type directPlugin struct{}

func (directPlugin) Name() string { return "direct" }

func (directPlugin) GenerateCode(data *codegen.Data) error {
	objects := slices.DeleteFunc(slices.Clone(data.Objects), (*codegen.Object).IsReserved)
	slices.SortFunc(objects, func(a, b *codegen.Object) int { return cmp.Compare(a.Name, b.Name) })
	return templates.Render(templates.Options{
		PackageName:     data.Config.Exec.Package,
		Filename:        filepath.Join(data.Config.Exec.DirName, "direct.go"),
		Template:        directTemplate,
		GeneratedHeader: true,
		Packages:        data.Config.Packages,
		Funcs: template.FuncMap{
			"getter": getter, "read": readCode, "write": writeCode,
			"invocation": invocation,
			"resolvers":  fieldsWhere(func(f *codegen.Field) bool { return f.IsResolver }),
			"delegated":  fieldsWhere(delegates),
			"called":     fieldsWhere(func(f *codegen.Field) bool { return canWait(f) && !delegates(f) }),
			"leaves":     fieldsWhere(func(f *codegen.Field) bool { return !delegates(f) && f.TypeReference.Definition.IsLeafType() }),
			"composites": fieldsWhere(func(f *codegen.Field) bool { return !f.IsReserved() && f.TypeReference.Definition.IsCompositeType() }),
		},
		Data: struct {
			Objects    codegen.Objects
			Interfaces map[string]*codegen.Interface
		}{objects, data.Interfaces},
	})
}

func fieldsWhere(keep func(*codegen.Field) bool) func(*codegen.Object) []*codegen.Field {
	return func(o *codegen.Object) []*codegen.Field {
		return slices.DeleteFunc(slices.Clone(o.Fields), func(f *codegen.Field) bool { return !keep(f) })
	}
}

// canWait is false only for a struct field or a method without parameters.
func canWait(f *codegen.Field) bool {
	return delegates(f) || f.IsResolver || f.IsMethod() && (f.MethodHasContext || !f.NoErr || len(f.Args) > 0)
}

// delegates reports whether a field needs gqlgen's own code.
func delegates(f *codegen.Field) bool {
	if f.Object.Root || f.HasDirectives() || f.IsBatch() || f.HasHaser || f.VOkFunc || f.IsMap() {
		return true
	}
	// A resolver may change a list or an object, so each call needs its own.
	if slices.ContainsFunc(f.Args, func(a *codegen.FieldArgument) bool {
		return a.Type.Elem != nil || !a.TypeReference.Definition.IsLeafType()
	}) {
		return true
	}
	t := f.TypeReference
	for ; t.IsSlice(); t = t.Elem() {
		if t.Definition.IsLeafType() && t.Elem().IsNilable() {
			return true
		}
	}
	return t.Definition.IsLeafType() && (t.IsPtrToSlice() || t.IsPtrToPtr() || t.IsPtrToIntf() || t.IsContext || t.HasEnumValues())
}

// invocation is the Go expression for the result and the error of a field that is called.
func invocation(f *codegen.Field) string {
	code := "obj." + f.GoFieldName + "(" + f.CallArgs() + ")"
	if f.IsResolver {
		code = "ec.Resolvers." + f.ShortInvocation()
	} else if f.NoErr {
		code += ", nil"
	}
	return strings.ReplaceAll(code, "fc.Args[", "arguments[")
}

// getter is the Go expression for a field's value, from the source of direct.Type.
func getter(f *codegen.Field) string {
	if canWait(f) {
		return "source.(" + templates.CurrentImports.LookupType(f.TypeReference.GO) + ")"
	}
	code := "source.(" + templates.CurrentImports.LookupType(f.Object.Reference()) + ")." + f.GoFieldName
	if f.IsMethod() {
		code += "()"
	}
	return code
}

func indexOf(v string) string { return fmt.Sprint("i", strings.Count(v, "[")) }

// readCode returns the direct.Value of the Go expression v.
func readCode(t *config.TypeReference, v string) string {
	var code string
	switch i := indexOf(v); {
	case t.IsSlice():
		if code = fmt.Sprintf("return direct.List(len(%s), func(%s int) direct.Value {\n%s\n})", v, i, readCode(t.Elem(), v+"["+i+"]")); t.GQL.NonNull {
			return code // A nil slice is an empty list.
		}
	case t.Definition.IsAbstractType():
		return fmt.Sprintf("return directObject%s(%s)", t.Definition.Name, v)
	case t.IsNilable():
		code = fmt.Sprintf("return direct.Object(%q, %s)", t.Definition.Name, v)
	default:
		return fmt.Sprintf("return direct.Object(%q, &%s)", t.Definition.Name, v)
	}
	return fmt.Sprintf("if %s == nil {\nreturn direct.Value{}\n}\n%s", v, code)
}

// writeCode writes the Go expression v, which holds scalars or enum values.
func writeCode(t *config.TypeReference, v string) string {
	var code string
	switch i := indexOf(v); {
	case t.IsSlice():
		if code = fmt.Sprintf("direct.WriteList(out, len(%s), func(%s int) {\n%s\n})", v, i, writeCode(t.Elem(), v+"["+i+"]")); t.GQL.NonNull {
			return code // A nil slice is an empty list.
		}
	case t.IsMarshaler:
		code = v + ".MarshalGQL(out)"
	default:
		code = marshalCode(t, v)
	}
	if !t.IsNilable() {
		return code
	}
	return fmt.Sprintf("if %s == nil {\nout.WriteString(\"null\")\n} else {\n%s\n}", v, code)
}

// marshalCode writes a scalar or an enum that has a function for it.
func marshalCode(t *config.TypeReference, v string) string {
	switch {
	case t.IsTargetNilable() && !t.IsNilable():
		v = "&" + v
	case t.IsNilable() && !t.IsTargetNilable():
		v = "*" + v
	}
	if t.CastType != nil {
		v = templates.CurrentImports.LookupType(t.CastType) + "(" + v + ")"
	}
	if t.Marshaler.FullName() == "github.com/99designs/gqlgen/graphql.MarshalString" {
		return "direct.WriteString(out, " + v + ")"
	}
	return fmt.Sprintf("%s(%s).MarshalGQL(out)", templates.Call(t.Marshaler), v)
}
