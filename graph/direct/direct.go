// Package direct walks the objects of a response and writes them as JSON, through
// gqlgen's bindings. Whether a field can wait is known when code is generated, and
// each such field runs exactly once. gqlgen itself runs the root fields and those
// with a directive, so field middleware sees only these.
//
// gqlgen's own walk takes a goroutine for each list item and a context for each
// field, goes depth first, and can defer only fields that have a resolver. This
// one writes plain fields straight to one buffer, runs a field for all objects
// of a list together so that they can share a batch (see Gather), and defers
// whole fragments.
//
// It is not part of the module's Go API.
package direct

import (
	"context"
	"io"
	"reflect"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// Schema is an executable schema whose operations need a Plan in their context.
type Schema struct {
	graphql.ExecutableSchema
	Bindings
}

type planKey struct{}

// WithPlan sets the plan of the operation that is about to be dispatched.
func WithPlan(ctx context.Context, plan *Plan) context.Context {
	return context.WithValue(ctx, planKey{}, plan)
}

// Exec starts an operation. While a query's response has HasNext set, another
// follows, whose Data is a list of patches in the format of deferSpec=20220824.
func (s *Schema) Exec(ctx context.Context) graphql.ResponseHandler {
	op, plan := graphql.GetOperationContext(ctx), ctx.Value(planKey{}).(*Plan)
	op.ResolverMiddleware = captureResults(op.ResolverMiddleware)
	fields, root := s.Fields(op), plan.rootObject(op.Variables)
	if op.Operation.Operation == ast.Subscription {
		return subscribe(ctx, op, plan, fields, root)
	}
	scopeOf, _ := ctx.Value(scopesKey{}).(ScopeFunc)
	var e *execution
	return func(ctx context.Context) *graphql.Response {
		if e != nil {
			return e.nextPatches()
		}
		e = newExecution(ctx, op, plan, fields)
		v := newVisit(root, newRootBatch(root))
		v.batch.scopeOf = scopeOf
		if op.Operation.Operation == ast.Mutation {
			e.runInOrder(v)
		} else {
			e.run(e.ctx, v, 0, len(root.fields))
		}
		return e.respond(v)
	}
}

// runInOrder completes each of a mutation's fields before it starts the next.
// Root field interceptors run only here.
func (e *execution) runInOrder(v *visit) {
	for i := range v.plan.fields {
		ctx := graphql.WithRootFieldContext(e.ctx, &graphql.RootFieldContext{Object: v.plan.name, Field: v.plan.fields[i].CollectedField})
		e.op.RootResolverMiddleware(ctx, func(ctx context.Context) graphql.Marshaler {
			e.run(ctx, v, i, i+1)
			return graphql.Null
		})
	}
}

// subscribe expects the one root field that validation allows.
func subscribe(ctx context.Context, op *graphql.OperationContext, plan *Plan, fields Fields, root *objectPlan) graphql.ResponseHandler {
	f := &root.fields[0]
	stream := fields.Subscribe(ctx, f.CollectedField)
	if stream == nil {
		return graphql.OneShot(nil) // gqlgen has the error.
	}
	events := reflect.ValueOf(stream(ctx).(*captured).result)
	return func(ctx context.Context) *graphql.Response {
		_, event, open := reflect.Select([]reflect.SelectCase{
			{Dir: reflect.SelectRecv, Chan: events},
			{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(ctx.Done())},
		})
		if !open {
			return nil
		}
		e, b := newExecution(ctx, op, plan, fields), newRootBatch(root)
		c := &column{field: f, values: []Value{e.read(b.typ, f, event.Interface())}}
		c.finish()
		b.columns = append(b.columns, c)
		v := newVisit(root, b)
		e.run(e.ctx, v, 0, 1)
		return e.respond(v)
	}
}

// captured carries a field's result out of gqlgen, which takes a Marshaler in place of any value.
type captured struct{ result any }

func (*captured) MarshalGQL(io.Writer) {}

// captureResults keeps gqlgen from walking the objects that a field returns.
func captureResults(resolve graphql.FieldMiddleware) graphql.FieldMiddleware {
	return func(ctx context.Context, next graphql.Resolver) (any, error) {
		result, err := resolve(ctx, next)
		switch at := graphql.GetFieldContext(ctx); {
		case err != nil || result == nil:
			return result, err
		case at.Object == "Subscription":
			stream := &captured{result}
			return func(context.Context) graphql.Marshaler { return stream }, nil
		case len(at.Field.Selections) == 0 || isIntrospection(at.Field.Definition):
			return result, nil
		default:
			return &captured{result}, nil
		}
	}
}
