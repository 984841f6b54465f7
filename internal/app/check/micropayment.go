package check

import (
	"context"
	"errors"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/app/config"
)

// Micropayment checks the access key.
func Micropayment(ctx context.Context, c *config.Config, _ storage) Finding {
	err := ping(ctx, micropayment.New, c.Micropayment.Client())
	switch code := codeOf(err); {
	case err == nil, errors.Is(err, connectors.ErrNotFound):
		return Finding{Verdict: Fine, Detail: "only a debit can show whether the project is right"}
	case connectors.ClassOf(err) == connectors.Denied && strings.HasPrefix(code, "32"):
		return failure("wrong client: the account is not set up for debits (code "+code+")", "ACCESS_KEY", "MODE")
	default:
		return diagnose(err, "ACCESS_KEY")
	}
}
