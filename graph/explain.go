package graph

import (
	"context"
	"slices"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/telemetry"
)

const (
	// explain names the extension in which staff ask for, and get, a response's vendor calls and cache reads.
	explain = "explain"
	// explainHeader does the same for clients such as GraphiQL that send no extensions.
	explainHeader = "Stadttor-Explain"
)

// observe measures an operation. Each of its responses must be passed to answered.
func (e *engine) observe(ctx context.Context, op *operation) (_ context.Context, answered func(*graphql.Response)) {
	asked := op.Extensions[explain] == true || strings.EqualFold(op.Headers.Get(explainHeader), "true")
	ctx, execution := e.options.Telemetry.Execute(ctx, telemetry.Operation{
		Type: string(op.Operation.Operation), Fields: op.rootFields, Explain: asked && auth.CallerOf(ctx).IsStaff(),
	})
	return ctx, func(response *graphql.Response) {
		if explanation := execution.Answered(); explanation != nil && response != nil {
			if response.Extensions == nil {
				response.Extensions = map[string]any{}
			}
			response.Extensions[explain] = explanation
		}
		if op.is(ast.Subscription) {
			execution.Restart()
		}
	}
}

// rootFields returns their names in the schema, never their aliases.
func (o *operation) rootFields() (names []string) {
	for _, name := range o.plan.RootFields(o.Variables) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
