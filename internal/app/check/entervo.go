package check

import (
	"context"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/app/config"
)

// Entervo checks the connection, and distinguishes a wrong instance from wrong credentials.
func Entervo(ctx context.Context, c *config.Config, _ storage) Finding {
	err := ping(ctx, entervo.New, c.Entervo.Client())
	switch code := codeOf(err); {
	case err == nil:
		return Finding{Verdict: Fine, Detail: "it has no test mode"}
	case code == "10026", code == "10027":
		return failure("wrong client: it knows no such instance or operator (code "+code+")", "INSTANCE_ID")
	default:
		return diagnose(err, "USERNAME", "PASSWORD")
	}
}
