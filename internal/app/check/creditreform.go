package check

import (
	"context"
	"net/url"
	"strings"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/credit"
)

// Creditreform checks the credentials by logging on. It never sends a password that
// may be out of date, since wrong ones can lock the account.
func Creditreform(ctx context.Context, c *config.Config, stored storage) (finding Finding) {
	settings := c.Creditreform.Client()
	defer func() { finding.Mode = creditreformMode(settings.URL) }()
	if stored.unreadable {
		return failure("not tried, since the database may hold a newer password")
	}
	if stored.db != nil {
		password, err := credit.SettledPassword(stored.db.Read(ctx), settings)
		if err != nil {
			return failure("not tried: " + err.Error())
		}
		settings.IndividualPassword = password
	}
	err := ping(ctx, creditreform.New, settings)
	return diagnose(err, "USER_ACCOUNT", "GENERAL_PASSWORD", "INDIVIDUAL_PASSWORD")
}

// creditreformMode derives the mode from the host name. It returns "" for a host that is not Creditreform's.
func creditreformMode(address string) config.Mode {
	parsed, _ := url.Parse(address) // The settings were checked.
	switch strings.ToLower(parsed.Hostname()) {
	case "ktu.onlineservice.creditreform.de":
		return config.Test
	case "onlineservice.creditreform.de":
		return config.Live
	default:
		return ""
	}
}
