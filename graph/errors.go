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
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// present gives every error a code, and lets through no text but our own and
// the validator's.
func (s *Server) present(ctx context.Context, err error) *gqlerror.Error {
	source := graphql.DefaultErrorPresenter(ctx, err)
	if source == nil {
		return nil
	}
	shown := &gqlerror.Error{Path: source.Path, Locations: source.Locations}
	// An argument's error has the argument's path after its field's.
	var argument ast.Path
	if field := graphql.GetFieldContext(ctx); field != nil && len(source.Path) > len(field.Path()) {
		shown.Path, argument = source.Path[:len(field.Path())], source.Path[len(field.Path()):]
	} else if len(source.Path) > 0 && source.Path[0] == ast.PathName("variable") && field == nil {
		shown.Path, argument = nil, source.Path
	}

	failure := s.classify(ctx, source, argument != nil)
	if shown.Message = failure.Message; argument != nil {
		shown.Message = argument.String() + ": " + failure.Message
	}
	shown.Extensions = map[string]any{"code": failure.Code, "requestId": trail.RequestID(ctx)}
	s.options.Telemetry.CountError(ctx, failure.Code)
	if failure.Vendor != "" {
		shown.Extensions["vendor"] = failure.Vendor
	}
	if over, ok := errors.AsType[*limitError](source); ok {
		shown.Extensions["limit"], shown.Extensions["max"] = over.setting, over.most
	}
	if limited, ok := errors.AsType[*rateError](source); ok {
		shown.Extensions["retryAfter"] = limited.seconds
	}
	return shown
}

// rejection is the answer to a request that is not executed.
func (s *Server) rejection(ctx context.Context, errs gqlerror.List) *graphql.Response {
	response := &graphql.Response{}
	for _, err := range errs {
		response.Errors = append(response.Errors, s.present(ctx, err))
	}
	return response
}

func (s *Server) classify(ctx context.Context, source *gqlerror.Error, inArgument bool) *value.Error {
	if failure, ok := errors.AsType[*value.Error](source); ok {
		return failure
	}
	if over, ok := errors.AsType[*limitError](source); ok {
		return &value.Error{Code: value.CodeLimitExceeded, Message: over.Error()}
	}
	if limited, ok := errors.AsType[*rateError](source); ok {
		return &value.Error{Code: value.CodeRateLimited, Message: limited.Error()}
	}
	if failure, ok := errors.AsType[*connectors.Error](source); ok {
		if !errors.Is(failure, connectors.ErrBreakerOpen) && !errors.Is(failure, connectors.ErrPaused) && ctx.Err() == nil {
			s.options.Logger.WarnContext(ctx, "a vendor did not answer a read", "error", failure)
		}
		vendor := value.Vendor(strings.ToUpper(failure.Vendor))
		return &value.Error{Code: value.CodeVendorUnavailable, Message: vendor.Name() + " is not available at present", Vendor: vendor}
	}
	if code := source.Extensions["code"]; inArgument || code == errcode.ParseFailed || code == errcode.ValidationFailed {
		return &value.Error{Code: value.CodeBadUserInput, Message: source.Message}
	}
	if ctx.Err() == nil {
		s.options.Logger.ErrorContext(ctx, "a request failed", "error", source.Message)
	}
	return &value.Error{Code: value.CodeInternal, Message: "something went wrong in the gateway"}
}

// logPanic is deferred in a goroutine that net/http does not guard.
func (s *Server) logPanic(ctx context.Context) {
	if cause := recover(); cause != nil {
		s.options.Logger.ErrorContext(ctx, "a connection failed", "error", recovered(ctx, cause))
	}
}

func recovered(_ context.Context, cause any) error {
	return fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
}
