// Package check tests the connection to everything that the gateway depends on, and
// says which setting to correct. Its calls change nothing.
package check

import (
	"context"
	"sync"
	"time"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// timeout bounds each call to the database, Redis and an issuer. Vendors have their own timeouts.
const timeout = 10 * time.Second

// Verdict says whether a dependency works.
type Verdict string

// The verdicts.
const (
	Fine   Verdict = "fine"
	Off    Verdict = "off"
	Failed Verdict = "FAILED"
)

// Finding is the result of checking one dependency.
type Finding struct {
	Subject string
	Verdict Verdict
	// Detail is the cause of a failure, or else a remark. It holds no secret.
	Detail string
	// Settings are those to look at after a failure.
	Settings []string
	// Mode is set for a vendor that is known to be in test or in live mode.
	Mode config.Mode
}

func failure(cause string, settings ...string) Finding {
	return Finding{Verdict: Failed, Detail: cause, Settings: settings}
}

// Run checks the database first, then all other dependencies concurrently.
// The settings must have passed CheckForServing.
func Run(ctx context.Context, c *config.Config, probes map[value.Vendor]Probe) []Finding {
	stored, database := openDatabase(ctx, c)
	defer stored.close()
	database.Subject = "Database"

	findings := []*Finding{&database}
	var running sync.WaitGroup
	start := func(subject string, probe func() Finding) {
		finding := new(Finding)
		findings = append(findings, finding)
		running.Go(func() {
			*finding = probe()
			finding.Subject = subject
		})
	}
	start("Data key", func() Finding { return checkDataKey(ctx, c, stored) })
	start("Redis", func() Finding { return checkRedis(ctx, c.RedisURL) })
	start("Mail server", func() Finding { return checkMail(ctx, c) })
	issuers, _ := c.Access.Issuers() // The settings were checked.
	if len(issuers) == 0 {
		start("Token issuer", func() Finding { return Finding{Verdict: Off, Detail: "only locally signed tokens count"} })
	}
	for _, issuer := range issuers {
		subject := "Customers' issuer"
		if issuer.Staff {
			subject = "Token issuer"
		}
		start(subject, func() Finding { return checkIssuer(ctx, issuer) })
	}
	for _, vendor := range value.Vendors {
		start(vendor.Name(), func() Finding { return checkVendor(ctx, c, stored, vendor, probes[vendor]) })
	}
	running.Wait()

	results := make([]Finding, len(findings))
	for i, finding := range findings {
		results[i] = *finding
	}
	return results
}

func checkMail(ctx context.Context, c *config.Config) Finding {
	server, from := c.Mail.Server()
	if server == nil {
		return Finding{Verdict: Off, Detail: "each required notice becomes a task"}
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	if err := server.Probe(ctx, from); err != nil {
		return failure(err.Error(), config.Prefix+"SMTP_URL", config.Prefix+"MAIL_FROM")
	}
	return Finding{Verdict: Fine}
}

func checkIssuer(ctx context.Context, issuer auth.IssuerConfig) Finding {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	if err := issuer.Probe(ctx); err != nil {
		return failure(err.Error(), config.IssuerSetting(issuer))
	}
	return Finding{Verdict: Fine, Detail: "only a token can show whether the audience and the roles are right"}
}
