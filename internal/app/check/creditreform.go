package check

import (
	"context"
	"net/url"
	"strings"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/credit"
)

// Creditreform logs on, but never with a password that may be out of date: wrong ones can lock the account.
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
	return judge(err, "USER_ACCOUNT", "GENERAL_PASSWORD", "INDIVIDUAL_PASSWORD")
}

// creditreformMode goes by the host, and is "" for one that is not the vendor's own.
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
