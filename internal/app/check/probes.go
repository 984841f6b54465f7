package check

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/utility"
)

// trySchleupen asks for a task that cannot exist: statuses are all that can be read.
func trySchleupen(ctx context.Context, c *config.Config, _ storage) Finding {
	settings := c.Schleupen
	if _, err := utility.ParseCatalogue(settings.Tariffs); err != nil {
		return failure(err.Error(), "TARIFFS")
	}
	err := call(schleupen.New, settings.Client(), func(client *schleupen.Client) (schleupen.Task, error) { return client.Task(ctx, uuid.NewString()) })
	switch {
	case err == nil, errors.Is(err, schleupen.ErrNoStatus):
		return Finding{Verdict: Fine, Detail: "the data source " + settings.DataSource + " decides between test and live"}
	case errors.Is(err, schleupen.ErrTenant):
		return failure("wrong client: "+schleupen.ErrTenant.Error(), "DATA_SOURCE", "TENANT")
	case errors.Is(err, schleupen.ErrNoToken):
		return judgeGrant(err)
	case settings.TokenURL != "":
		return judge(err, "AUTH", "CLIENT_ID", "SCOPES")
	case settings.Auth == schleupen.Bearer:
		return judge(err, "AUTH", "TOKEN")
	default:
		return judge(err, "AUTH", "USERNAME", "PASSWORD")
	}
}

func judgeGrant(err error) Finding {
	switch cause, blamed := connectionCause(err); {
	case blamed == theAuthority:
		return failure(cause, "TOKEN_CA_FILE")
	case cause != "":
		return failure(cause, "TOKEN_URL")
	case connectors.ClassOf(err) == connectors.Denied:
		return failure("credentials: the token endpoint rejects them", "CLIENT_ID", "CLIENT_SECRET", "SCOPES")
	default:
		return failure("wrong path, or an outage: "+errors.Unwrap(err).Error(), "TOKEN_URL")
	}
}

func tryEntervo(ctx context.Context, c *config.Config, _ storage) Finding {
	err := call(entervo.New, c.Entervo.Client(), func(client *entervo.Client) ([]entervo.Template, error) { return client.ListContractTemplates(ctx) })
	switch code := codeOf(err); {
	case err == nil:
		return Finding{Verdict: Fine, Detail: "it has no test mode"}
	case code == "10026", code == "10027":
		return failure("wrong client: it knows no such instance or operator (code "+code+")", "INSTANCE_ID")
	default:
		return judge(err, "USERNAME", "PASSWORD")
	}
}

// tryMediaFinanz lists the payouts. Reading a feed would open a transaction.
func tryMediaFinanz(ctx context.Context, c *config.Config, _ storage) Finding {
	err := call(mediafinanz.New, c.MediaFinanz.Client(), func(client *mediafinanz.Client) ([]mediafinanz.Payout, error) { return client.GetPayoutList(ctx) })
	if cause, _ := connectionCause(err); cause == "" && errors.Is(err, mediafinanz.ErrNoWSDL) {
		return failure("wrong path, or an outage: "+errors.Unwrap(err).Error(), "URL")
	}
	switch code := codeOf(err); code {
	case "-201", "-206", "-209":
		return failure("wrong client: it is unknown, closed, or not set up for the interface (code "+code+")", "CLIENT_ID")
	case "-202", "-203", "-204", "-212":
		return judge(err, "PARTNER_ID", "PARTNER_KEY")
	case "-205", "-208":
		return judge(err, "APPLICATION_KEY")
	case "-213", mediafinanz.CodeNotApprovedForLive:
		return failure("wrong mode: the account or the application is for tests only (code "+code+")", "MODE")
	case mediafinanz.CodeFunctionForbidden, mediafinanz.CodeFunctionBlocked:
		return Finding{Verdict: Fine, Detail: "payouts are blocked for this account (code " + code + ")"}
	default:
		return judge(err, "APPLICATION_KEY", "CLIENT_KEY")
	}
}

// tryCreditreform logs on, but never with a password that may be out of date: wrong ones can lock the account.
func tryCreditreform(ctx context.Context, c *config.Config, stored storage) (finding Finding) {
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
	err := call(creditreform.New, settings, func(client *creditreform.Client) (*creditreform.Account, error) { return client.Logon(ctx) })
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

// tryMicropayment asks for a customer who does not exist.
func tryMicropayment(ctx context.Context, c *config.Config, _ storage) Finding {
	err := call(micropayment.New, c.Micropayment.Client(), func(client *micropayment.Client) (micropayment.FreeParams, error) {
		return client.GetCustomerParams(ctx, "stadttor-check")
	})
	switch code := codeOf(err); {
	case err == nil, errors.Is(err, connectors.ErrNotFound):
		return Finding{Verdict: Fine, Detail: "only a debit can show whether the project is right"}
	case connectors.ClassOf(err) == connectors.Denied && strings.HasPrefix(code, "32"):
		return failure("wrong client: the account is not set up for debits (code "+code+")", "ACCESS_KEY", "MODE")
	default:
		return judge(err, "ACCESS_KEY")
	}
}
