package check

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/utility"
)

// Schleupen checks the tariff file and the connection.
func Schleupen(ctx context.Context, c *config.Config, _ storage) Finding {
	settings := c.Schleupen
	if _, err := utility.ParseCatalogue(settings.Tariffs); err != nil {
		return failure(err.Error(), "TARIFFS")
	}
	err := ping(ctx, schleupen.New, settings.Client())
	switch {
	case err == nil, errors.Is(err, schleupen.ErrNoStatus):
		return Finding{Verdict: Fine, Detail: "the data source " + settings.DataSource + " decides between test and live"}
	case errors.Is(err, schleupen.ErrTenant):
		return failure("wrong client: "+schleupen.ErrTenant.Error(), "DATA_SOURCE", "TENANT")
	case errors.Is(err, schleupen.ErrNoToken):
		return diagnoseTokenError(err)
	case settings.TokenURL != "":
		return diagnose(err, "AUTH", "CLIENT_ID", "SCOPES")
	case settings.Auth == schleupen.Bearer:
		return diagnose(err, "AUTH", "TOKEN")
	default:
		return diagnose(err, "AUTH", "USERNAME", "PASSWORD")
	}
}

func diagnoseTokenError(err error) Finding {
	switch cause, setting := connectionCause(err); {
	case setting == settingCAFile:
		return failure(cause, "TOKEN_CA_FILE")
	case cause != "":
		return failure(cause, "TOKEN_URL")
	case connectors.ClassOf(err) == connectors.Denied:
		return failure("credentials: the token endpoint rejects them", "CLIENT_ID", "CLIENT_SECRET", "SCOPES")
	default:
		return failure("wrong path, or an outage: "+errors.Unwrap(err).Error(), "TOKEN_URL")
	}
}
