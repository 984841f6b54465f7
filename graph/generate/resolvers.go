package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/99designs/gqlgen/codegen"
	"github.com/99designs/gqlgen/codegen/templates"
)

// resolverPlugin writes the resolvers that would all look alike: the struct of each
// type, each mutation that only calls a service, and the list of node look-ups.
type resolverPlugin struct {
	services []*source
	// bound has the Go type of each GraphQL type.
	bound map[string]string
}

func (resolverPlugin) Name() string { return "resolvers" }

const resolversHead = `package resolvers

import (
	"context"

	"` + module + `graph/executor"
	"` + module + `internal/model"
	"` + module + `internal/platform/value"
)
`

const structCode = `
type %[1]sResolver struct{ *Resolver }

func (r Root) %[2]s() executor.%[2]sResolver { return %[1]sResolver{r.Resolver} }
`

const mutationCode = `
func (r mutationResolver) %[1]s(ctx context.Context, in model.%[2]s, key string) (*model.%[3]s, error) {
	return payload[model.%[3]s](r.services.%[4]s(ctx, caller(ctx), in, key))
}
`

const nodesCode = `
func (r *Resolver) nodeFinders() []func(context.Context, value.ID) (value.Node, error) {
	return []func(context.Context, value.ID) (value.Node, error){
%s}
}
`

func nodeFinders(resolvers *source) (list string) {
	for _, method := range resolvers.methods["Resolver"] {
		if strings.HasSuffix(method.Name.Name, "Node") {
			list += "r." + method.Name.Name + ",\n"
		}
	}
	return list
}

func (p resolverPlugin) GenerateCode(data *codegen.Data) error {
	written, err := readSource("resolvers")
	if err != nil {
		return err
	}
	var code strings.Builder
	fmt.Fprintf(&code, resolversHead+nodesCode, nodeFinders(written))
	for _, object := range data.Objects {
		if name := templates.LcFirst(object.Name); object.HasResolvers() && written.types[name+"Resolver"] == nil {
			fmt.Fprintf(&code, structCode, name, object.Name)
		}
	}
	for _, field := range data.MutationRoot.Fields {
		if slices.ContainsFunc(written.methods["mutationResolver"], func(m *ast.FuncDecl) bool { return m.Name.Name == field.GoFieldName }) {
			continue
		}
		input := field.Arguments.ForName("input")
		var methods []string
		if input != nil {
			methods = p.methodsTaking(written, p.bound[input.Type.Name()])
		}
		if len(methods) > 1 {
			methods = slices.DeleteFunc(methods, func(method string) bool { return verb(method) != verb(field.GoFieldName) })
		}
		if len(methods) != 1 {
			err = errors.Join(err, fmt.Errorf("%d methods of resolvers.Services fit %s %v: write its resolver by hand", len(methods), field.Name, methods))
			continue
		}
		fmt.Fprintf(&code, mutationCode, field.GoFieldName, input.Type.Name(), field.Type.Name(), methods[0])
	}
	if err != nil {
		return err
	}
	return writeGo("resolvers/resolvers.generated.go", code.String())
}

// methodsTaking lists, like "Parking.CreateConsumer", the services' methods that are an operation.Mutation of the input.
func (p resolverPlugin) methodsTaking(resolvers *source, input string) (found []string) {
	for _, field := range resolvers.types["Services"].Type.(*ast.StructType).Fields.List {
		pkg, receiver, _ := strings.Cut(strings.TrimPrefix(types.ExprString(field.Type), "*"), ".")
		for _, service := range p.services {
			for _, method := range service.methods[receiver] {
				params := method.Type.Params.List
				if service.name == pkg && method.Name.IsExported() && len(params) == 4 &&
					service.qualified(params[2].Type) == input && service.qualified(params[3].Type) == "string" {
					found = append(found, field.Names[0].Name+"."+method.Name.Name)
				}
			}
		}
	}
	return found
}

var firstWord = regexp.MustCompile(`^[A-Z][a-z]*`)

func verb(method string) string { return firstWord.FindString(method[strings.Index(method, ".")+1:]) }
