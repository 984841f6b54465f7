package config

import (
	"regexp"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment"
)

var pathSecretPattern = regexp.MustCompile(`^[A-Za-z0-9_-]{24,}$`)

// Micropayment is the settings of the direct debit provider.
type Micropayment struct {
	Vendor
	Mode               Mode          `env:"MODE" doc:"test or live. Required."`
	AccessKey          string        `env:"ACCESS_KEY" doc:"Required."`
	Project            string        `env:"PROJECT" doc:"The project's short name. Required."`
	Generation         string        `env:"GENERATION" envDefault:"sepa" doc:"sepa for versions 2.x, with IBANs and mandates; classic for 1.x, with German bank codes and account numbers."`
	Charset            string        `env:"CHARSET" doc:"That of requests: UTF-8 or ISO-8859-1. By default UTF-8 for sepa and ISO-8859-1 for classic."`
	NotificationSecret string        `env:"NOTIFICATION_SECRET" doc:"At least 24 letters and digits. Micropayment calls /notifications/micropayment/ followed by it. Required."`
	Sweep              time.Duration `env:"SWEEP" envDefault:"1h" doc:"How long a lost notification about an unfinished debit can go unnoticed."`
	CustomerLimit      int64         `env:"CUSTOMER_LIMIT" envDefault:"1000" doc:"The euros that a customer may have debited in 30 days for no particular debt. With 0, customers can only pay what they owe."`
	CacheTTL           time.Duration `env:"CACHE_TTL" envDefault:"1m" doc:"How long a change to a customer that was made at Micropayment itself can take to show."`
}

// Client returns the connector's configuration.
func (m Micropayment) Client() micropayment.Config {
	return micropayment.Config{
		URL: m.URL, Mode: micropayment.Mode(m.Mode), AccessKey: m.AccessKey, Project: m.Project,
		Generation: micropayment.Generation(m.Generation), Charset: micropayment.Charset(strings.ToUpper(m.Charset)), HTTP: m.http(),
	}
}

func (m Micropayment) check(p problems) {
	if !m.On() {
		return
	}
	m.Vendor.check(p)
	m.Mode.check(p)
	p.require(m.AccessKey, "ACCESS_KEY", "the key from the control centre")
	p.require(m.Project, "PROJECT", "the project's short name")
	p.expect(pathSecretPattern.MatchString(m.NotificationSecret), "NOTIFICATION_SECRET",
		"set it to at least 24 letters and digits, such as the output of `openssl rand -hex 16`")
	p.expect(m.CustomerLimit >= 0 && m.CustomerLimit < 10_000_000, "CUSTOMER_LIMIT", "give whole euros below ten million, such as 1000")
	p.expect(m.Sweep > 0, "SWEEP", "give a time above zero, such as 1h")

	client := m.Client()
	switch client.Generation {
	case micropayment.GenerationSEPA:
		p.expect(!strings.Contains(m.URL, "/debit/v1."), "GENERATION", "the URL is that of a version 1.x; set it to classic")
	case micropayment.GenerationClassic:
		p.expect(!strings.Contains(m.URL, "/debit/v2."), "GENERATION", "the URL is that of a version 2.x; set it to sepa")
	default:
		p.expect(false, "GENERATION", "set it to sepa or classic")
	}
	p.expect(client.Charset == "" || client.Charset == micropayment.UTF8 || client.Charset == micropayment.Latin1,
		"CHARSET", "set it to UTF-8 or ISO-8859-1, or leave it out")
}
