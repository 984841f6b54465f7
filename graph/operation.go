package graph

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph/direct"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// operation is a request that has passed every check, on whichever transport.
type operation struct {
	*graphql.OperationContext
	// labels is set where the answer may come in parts; see document.
	labels map[string]string
	// release must be called when the operation has ended.
	release func()
}

func (o *operation) is(kind ast.Operation) bool { return o.Operation.Operation == kind }

// admit returns the operation of a request, or else the answer that rejects it.
func (s *Server) admit(ctx context.Context, params *graphql.RawParams, takesParts bool) (op *operation, rejection *graphql.Response) {
	defer s.recoverInto(ctx, &rejection)
	caller := auth.CallerOf(ctx)
	newHash, err := s.persisted.resolve(caller, params)
	if err != nil {
		return nil, s.rejection(ctx, listOf(err))
	}
	d, errs := s.document(documentKey{query: params.Query})
	if errs != nil {
		return nil, s.rejection(ctx, errs)
	}
	if newHash != "" {
		s.persisted.remembered.Set(newHash, params.Query, weightOf(params.Query))
	}
	chosen := d.Operations.ForName(params.OperationName)
	if chosen == nil {
		return nil, s.rejection(ctx, listOf(value.BadInput("`operationName` must name one of the document's operations")))
	}

	op = &operation{release: func() {}}
	// gqlgen never delivers what a mutation or a subscription defers.
	if takesParts && len(d.labels) > 0 && chosen.Operation == ast.Query {
		if d, errs = s.document(documentKey{query: params.Query, inParts: true}); errs != nil {
			return nil, s.rejection(ctx, errs)
		}
		op.labels = d.labels
	}
	if op.OperationContext, errs = s.executor.CreateOperationContext(context.WithValue(graphql.StartOperationTrace(ctx), handOver{}, d.QueryDocument), params); errs != nil {
		return nil, s.rejection(ctx, errs)
	}
	if err := s.chargeQuota(ctx, op.OperationContext); err != nil {
		return nil, s.rejection(ctx, listOf(err))
	}
	if s.options.Direct && op.labels == nil {
		op.ResolverMiddleware = direct.Around(op.OperationContext, d.planOf(s.schema, op.Operation), s.write)
	}
	if op.is(ast.Subscription) {
		if op.release, err = s.subscriptions.hold(caller, s.options.Limits); err != nil {
			return nil, s.rejection(ctx, listOf(err))
		}
	}
	return op, nil
}

// answers returns an operation's next response, or nil after the last.
type answers func() *graphql.Response

func only(response *graphql.Response) answers {
	return func() (next *graphql.Response) {
		next, response = response, nil
		return next
	}
}

// dispatch starts an operation. A mutation runs to its end, so that a client that
// hangs up does not get some of its fields done and others not.
func (s *Server) dispatch(ctx context.Context, op *operation) answers {
	if op.is(ast.Mutation) {
		ctx = context.WithoutCancel(ctx)
	}
	ctx, answered := s.observe(ctx, op)
	var responses graphql.ResponseHandler
	var failure *graphql.Response
	func() {
		defer s.recoverInto(ctx, &failure)
		responses, ctx = s.executor.DispatchOperation(ctx, op.OperationContext)
	}()
	if failure != nil {
		return only(failure)
	}
	broken := false
	return func() (response *graphql.Response) {
		if broken {
			return nil
		}
		broken = true
		defer s.recoverInto(ctx, &response)
		response, broken = responses(ctx), false
		answered(response)
		return response
	}
}

// recoverInto answers a panic outside a field, which gqlgen leaves to the transport.
func (s *Server) recoverInto(ctx context.Context, response **graphql.Response) {
	if cause := recover(); cause != nil {
		*response = s.rejection(ctx, listOf(recovered(ctx, cause)))
	}
}
