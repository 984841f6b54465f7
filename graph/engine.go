package graph

import (
	"context"
	"slices"

	"github.com/99designs/gqlgen/graphql"
	gqlexecutor "github.com/99designs/gqlgen/graphql/executor"
	"github.com/99designs/gqlgen/graphql/handler/extension"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/cache/bounded"
	"github.com/stadttor/stadttor/graph/direct"
	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/graph/input"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/graph/transport"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	errNoOperation = value.BadInput("`operationName` must name one of the document's operations")
	errSkipped     = value.BadInput("a subscription's top level field must not be skipped")
)

// engine checks and executes requests, on whichever transport.
type engine struct {
	options       Options
	schema        *direct.Schema
	executor      *gqlexecutor.Executor
	input         *input.Reader
	pricing       limits.Pricing
	documents     bounded.Map[string, *document]
	persisted     persisted
	subscriptions *limits.Counter
}

func newEngine(options Options) (*engine, error) {
	schema := executor.Direct(NewSchema(options))
	if err := CheckGuards(schema.Schema()); err != nil {
		return nil, err
	}
	reader, err := newInputReader(schema.Schema(), options.Limits)
	if err != nil {
		return nil, err
	}
	e := &engine{
		options: options, schema: schema, executor: gqlexecutor.New(schema), input: reader,
		pricing: limits.Pricing{Schema: schema.Schema(), Limits: options.Limits, HasResolver: func(typeName, field string) bool {
			return schema.Types[typeName] != nil && slices.Contains(schema.Types[typeName].Resolvers, field)
		}},
		documents: bounded.New[string, *document](documentCacheBytes, 0), persisted: newPersisted(),
		subscriptions: limits.NewCounter("the number of subscriptions", options.Limits),
	}
	e.executor.SetErrorPresenter(e.present)
	e.executor.SetRecoverFunc(recovered)
	e.executor.SetQueryCache(graphql.MapCache[*ast.QueryDocument]{"": {Operations: ast.OperationList{{}}}})
	e.executor.Use(extension.Introspection{})
	e.executor.AroundResponses(wholeResponses)
	for _, extension := range options.Extensions {
		e.executor.Use(extension)
	}
	return e, nil
}

// operation is a request that has passed every check.
type operation struct {
	*graphql.OperationContext
	plan  *direct.Plan
	reads *db.ReadPlan
}

func (o *operation) is(kind ast.Operation) bool { return o.Operation.Operation == kind }

// Prepare returns the operation of a request, or else the response that rejects it.
func (e *engine) Prepare(ctx context.Context, params *graphql.RawParams, incremental bool) (_ *transport.Operation, rejection *graphql.Response) {
	defer e.recoverInto(ctx, &rejection)
	op, c, errs := e.read(ctx, params)
	if errs != nil {
		return nil, e.rejection(ctx, errs)
	}
	prepared := &transport.Operation{
		Kind: op.Operation.Operation, Incremental: incremental && c.incrementalPlan != nil, Release: func() {},
		Start: func(ctx context.Context) transport.Responses { return e.start(ctx, op) },
	}
	var err error
	switch {
	case prepared.Incremental:
		op.plan = c.incrementalPlan
	case op.is(ast.Mutation):
		err = e.options.Rates.TakeMutations(ctx, len(op.plan.RootFields(op.Variables)))
	case op.is(ast.Subscription) && op.plan.RootFields(op.Variables) == nil:
		err = errSkipped
	case op.is(ast.Subscription):
		prepared.Release, err = e.subscriptions.Acquire(auth.CallerOf(ctx))
	}
	if err != nil {
		return nil, e.Reject(ctx, err)
	}
	return prepared, nil
}

// read finds a request's operation, coerces its variables and checks its cost.
func (e *engine) read(ctx context.Context, params *graphql.RawParams) (*operation, *compiled, gqlerror.List) {
	caller := auth.CallerOf(ctx)
	newHash, err := e.persisted.resolve(caller, params)
	if err != nil {
		return nil, nil, listOf(err)
	}
	d, errs := e.document(params.Query)
	if errs != nil {
		return nil, nil, errs
	}
	if newHash != "" {
		e.persisted.remembered.Set(newHash, params.Query, weightOf(params.Query))
	}
	chosen := d.Operations.ForName(params.OperationName)
	if chosen == nil {
		return nil, nil, listOf(errNoOperation)
	}
	variables, err := e.input.Variables(chosen, params.Variables)
	if err != nil {
		return nil, nil, listOf(err)
	}
	c := d.compiled[chosen]()
	if err := c.cost.Check(variables, caller.IsStaff()); err != nil {
		return nil, nil, listOf(err)
	}
	// gqlgen is given the empty operation in its cache, so that it does not validate and coerce in its own way.
	op, errs := e.executor.CreateOperationContext(graphql.StartOperationTrace(ctx), &graphql.RawParams{Extensions: params.Extensions, Headers: params.Headers})
	op.RawQuery, op.OperationName, op.Doc, op.Operation, op.Variables = params.Query, params.OperationName, d.QueryDocument, chosen, variables
	return &operation{op, c.plan, &c.reads}, c, errs
}

// start dispatches an operation. A mutation runs to its end, so that a client that
// hangs up does not get some of its fields done and others not.
func (e *engine) start(ctx context.Context, op *operation) transport.Responses {
	if op.is(ast.Mutation) {
		ctx = context.WithoutCancel(ctx)
	} else if op.is(ast.Query) {
		ctx = db.WithReadPlan(ctx, op.reads)
	}
	ctx, answered := e.observe(direct.WithPlan(e.options.Rates.ChargeVendorCalls(ctx), op.plan), op)
	var responses graphql.ResponseHandler
	var failure *graphql.Response
	func() {
		defer e.recoverInto(ctx, &failure)
		responses, ctx = e.executor.DispatchOperation(ctx, op.OperationContext)
	}()
	if failure != nil {
		return transport.Only(failure)
	}
	broken := false
	return func() (response *graphql.Response) {
		if broken {
			return nil
		}
		broken = true
		defer e.recoverInto(ctx, &response)
		response, broken = responses(ctx), false
		answered(response)
		return response
	}
}

// recoverInto answers a panic outside a field, which gqlgen leaves to the transport.
func (e *engine) recoverInto(ctx context.Context, response **graphql.Response) {
	if cause := recover(); cause != nil {
		*response = e.Reject(ctx, recovered(ctx, cause))
	}
}
