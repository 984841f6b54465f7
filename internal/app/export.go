package app

import (
	"errors"
	"net/http"
	"strings"

	"github.com/stadttor/stadttor/internal/files/export"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (a *App) exportRoute() http.Handler {
	limits := a.config.Limits
	return export.NewRoute(export.RouteOptions{
		Schema: schema(), GraphQL: a.graph, Admit: a.admitStaff,
		BodyBytes: limits.BodyBytes, Tokens: limits.Tokens, WriteTimeout: limits.WriteTimeout,
	})
}

// admitStaff runs before a download's query is even parsed, which costs more than a customer is allowed.
func (a *App) admitStaff(r *http.Request) error {
	caller, err := a.authenticate(r.Context(), bearerToken(r))
	if _, known := errors.AsType[*value.Error](err); err != nil && !known {
		a.logger.ErrorContext(r.Context(), "cannot check the token of a download", "error", err)
		return value.Errorf(value.CodeInternal, "the token cannot be checked at present")
	} else if err != nil {
		return err
	}
	return caller.Require(auth.Analyst, auth.Agent)
}

func bearerToken(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}
