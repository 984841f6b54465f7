package graph

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/errcode"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/graph/input"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// present gives every error a code, and lets through no text but our own and
// the validator's.
func (e *engine) present(ctx context.Context, err error) *gqlerror.Error {
	source := graphql.DefaultErrorPresenter(ctx, err)
	if source == nil {
		return nil
	}
	shown := &gqlerror.Error{Path: source.Path, Locations: source.Locations}
	// An argument's error has the argument's path after its field's.
	var argument ast.Path
	if field := graphql.GetFieldContext(ctx); field != nil && len(source.Path) > len(field.Path()) {
		shown.Path, argument = source.Path[:len(field.Path())], source.Path[len(field.Path()):]
	}

	failure := e.classify(ctx, source, argument != nil)
	if shown.Message = failure.Message; argument != nil {
		shown.Message = argument.String() + ": " + failure.Message
	}
	shown.Extensions = map[string]any{"code": failure.Code, "requestId": trail.RequestID(ctx)}
	e.options.Telemetry.CountError(ctx, failure.Code)
	if failure.Vendor != "" {
		shown.Extensions["vendor"] = failure.Vendor
	}
	if over, ok := errors.AsType[*limits.Error](source); ok {
		shown.Extensions["limit"], shown.Extensions["max"] = over.Setting, over.Max
	}
	if limited, ok := errors.AsType[*limits.RateError](source); ok {
		shown.Extensions["retryAfter"] = limited.Seconds
	}
	return shown
}

// Reject returns the response to a request that is not executed.
func (e *engine) Reject(ctx context.Context, err error) *graphql.Response {
	return e.rejection(ctx, listOf(err))
}

func listOf(err error) gqlerror.List { return gqlerror.List{gqlerror.WrapIfUnwrapped(err)} }

func (e *engine) rejection(ctx context.Context, errs gqlerror.List) *graphql.Response {
	response := &graphql.Response{}
	for _, err := range errs {
		response.Errors = append(response.Errors, e.present(ctx, err))
	}
	return response
}

func (e *engine) classify(ctx context.Context, source *gqlerror.Error, inArgument bool) *value.Error {
	if over, ok := errors.AsType[*limits.Error](source); ok {
		return &value.Error{Code: value.CodeLimitExceeded, Message: over.Error()}
	}
	if invalid, ok := errors.AsType[*input.Error](source); ok {
		return &value.Error{Code: value.CodeBadUserInput, Message: invalid.Error()}
	}
	if failure, ok := errors.AsType[*value.Error](source); ok {
		return failure
	}
	if limited, ok := errors.AsType[*limits.RateError](source); ok {
		return &value.Error{Code: value.CodeRateLimited, Message: limited.Error()}
	}
	if failure, ok := errors.AsType[*connectors.Error](source); ok {
		if !errors.Is(failure, connectors.ErrBreakerOpen) && !errors.Is(failure, connectors.ErrPaused) && ctx.Err() == nil {
			e.options.Logger.WarnContext(ctx, "a vendor did not answer a read", "error", failure)
		}
		vendor := value.Vendor(strings.ToUpper(failure.Vendor))
		return &value.Error{Code: value.CodeVendorUnavailable, Message: vendor.Name() + " is not available at present", Vendor: vendor}
	}
	if code := source.Extensions["code"]; inArgument || code == errcode.ParseFailed || code == errcode.ValidationFailed {
		return &value.Error{Code: value.CodeBadUserInput, Message: source.Message}
	}
	if ctx.Err() == nil {
		e.options.Logger.ErrorContext(ctx, "a request failed", "error", source.Message)
	}
	return &value.Error{Code: value.CodeInternal, Message: "something went wrong in the gateway"}
}

func recovered(_ context.Context, cause any) error {
	return fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
}
