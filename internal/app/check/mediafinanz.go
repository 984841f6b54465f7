package check

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/app/config"
)

// MediaFinanz checks the connection, and reports which of its keys is wrong.
func MediaFinanz(ctx context.Context, c *config.Config, _ storage) Finding {
	err := ping(ctx, mediafinanz.New, c.MediaFinanz.Client())
	if cause, _ := connectionCause(err); cause == "" && errors.Is(err, mediafinanz.ErrNoWSDL) {
		return failure("wrong path, or an outage: "+errors.Unwrap(err).Error(), "URL")
	}
	switch code := codeOf(err); code {
	case "-201", "-206", "-209":
		return failure("wrong client: it is unknown, closed, or not set up for the interface (code "+code+")", "CLIENT_ID")
	case "-202", "-203", "-204", "-212":
		return diagnose(err, "PARTNER_ID", "PARTNER_KEY")
	case "-205", "-208":
		return diagnose(err, "APPLICATION_KEY")
	case "-213", mediafinanz.CodeNotApprovedForLive:
		return failure("wrong mode: the account or the application is for tests only (code "+code+")", "MODE")
	case mediafinanz.CodeFunctionForbidden, mediafinanz.CodeFunctionBlocked:
		return Finding{Verdict: Fine, Detail: "payouts are blocked for this account (code " + code + ")"}
	default:
		return diagnose(err, "APPLICATION_KEY", "CLIENT_KEY")
	}
}
