// Package config reads and checks the settings. docs/settings.md is generated
// from the tags in it.
package config

import (
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"time"

	"github.com/stadttor/stadttor/cache/rediscache"
	"github.com/stadttor/stadttor/internal/platform/datakey"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix starts the name of every setting.
const Prefix = "STADTTOR_"

// Config holds all settings.
type Config struct {
	Listen      string     `env:"LISTEN" envDefault:"127.0.0.1:8080" doc:"The address to serve on."`
	DatabaseURL string     `env:"DATABASE_URL" envDefault:"stadttor.db" doc:"The path of a SQLite file, or a postgres:// URL."`
	DataKey     string     `env:"DATA_KEY" doc:"Encrypts IBANs and credit reports in the database. stadttor data-key makes one. During a rotation give several, with commas: the first encrypts."`
	LogLevel    slog.Level `env:"LOG_LEVEL" envDefault:"info" doc:"debug, info, warn or error."`

	PublicURL    string        `env:"PUBLIC_URL" doc:"The address at which clients reach the gateway, for links to documents. Without it, each request's own."`
	LinkLifetime time.Duration `env:"LINK_LIFETIME" envDefault:"5m" doc:"How long a link to a document works."`
	DocumentsDir string        `env:"DOCUMENTS_DIR" doc:"The folder with the PDFs that imported bills name. Nothing outside it is served."`

	RedisURL     string        `env:"REDIS_URL" doc:"Shares the cache between replicas: redis://, redis+sentinel:// or redis+cluster://."`
	RedisTimeout time.Duration `env:"REDIS_TIMEOUT" envDefault:"50ms" doc:"How long a read waits for Redis before the gateway goes on without it."`
	CacheBytes   uint64        `env:"CACHE_BYTES" envDefault:"67108864" doc:"The size of the in-process cache, measured as JSON."`
	MaxStale     time.Duration `env:"MAX_STALE" envDefault:"24h" doc:"The greatest age of cached data that is served while its vendor is down."`

	RowCacheBytes      uint64 `env:"ROW_CACHE_BYTES" envDefault:"33554432" doc:"The size of the in-process cache of the database rows that customers have read. 0 turns it off."`
	ResponseCacheBytes uint64 `env:"RESPONSE_CACHE_BYTES" envDefault:"33554432" doc:"The size of the in-process cache of customers' answers. 0 turns it off."`

	WriteWait          time.Duration `env:"WRITE_WAIT" envDefault:"5s" doc:"How long a mutation waits for its operation to end."`
	WriteExpiry        time.Duration `env:"WRITE_EXPIRY" envDefault:"24h" doc:"How long a write is retried while its vendor cannot be reached."`
	EventRetention     time.Duration `env:"EVENT_RETENTION" envDefault:"720h" doc:"How long events are kept, and so how old a cursor may be."`
	InputRetention     time.Duration `env:"INPUT_RETENTION" envDefault:"2160h" doc:"How long after an operation has ended the journal keeps what it sent."`
	OperationRetention time.Duration `env:"OPERATION_RETENTION" envDefault:"9600h" doc:"How long after it has ended an operation is kept. Its idempotency key can never be used again."`
	AuditRetention     time.Duration `env:"AUDIT_RETENTION" envDefault:"26280h" doc:"How long audit entries are kept."`
	KeepAlive          time.Duration `env:"KEEP_ALIVE" envDefault:"15s" doc:"How often subscribers are pinged. One that is silent or stuck for twice as long is dropped."`

	Access Access `doc:"Access"`

	Limits Limits `doc:"Limits"`

	Telemetry Telemetry `doc:"Telemetry"`

	Account Account `envPrefix:"ACCOUNT_" doc:"Accounts"`

	Notice Notice `doc:"Terminations"`

	Mail Mail `doc:"Notices and mail"`

	Webhook Webhook `envPrefix:"WEBHOOK_" doc:"Webhooks"`

	Schleupen    Schleupen    `envPrefix:"SCHLEUPEN_" doc:"Schleupen"`
	Entervo      Entervo      `envPrefix:"ENTERVO_" doc:"entervo"`
	MediaFinanz  MediaFinanz  `envPrefix:"MEDIAFINANZ_" doc:"mediaFinanz"`
	Creditreform Creditreform `envPrefix:"CREDITREFORM_" doc:"Creditreform"`
	Micropayment Micropayment `envPrefix:"MICROPAYMENT_" doc:"Micropayment"`

	// Unknown lists the variables that have our prefix but are not settings.
	Unknown []string `env:"-"`
}

// vendorSettings is a struct that embeds Vendor.
type vendorSettings interface {
	connection() Vendor
	check(problems)
}

func (v Vendor) connection() Vendor { return v }

func (c *Config) vendorSettings() map[value.Vendor]vendorSettings {
	return map[value.Vendor]vendorSettings{
		value.Schleupen:    c.Schleupen,
		value.Entervo:      c.Entervo,
		value.MediaFinanz:  c.MediaFinanz,
		value.Creditreform: c.Creditreform,
		value.Micropayment: c.Micropayment,
	}
}

// Vendors returns the connection settings of the vendors that are turned on.
func (c *Config) Vendors() map[value.Vendor]Vendor {
	on := map[value.Vendor]Vendor{}
	for name, settings := range c.vendorSettings() {
		if vendor := settings.connection(); vendor.On() {
			on[name] = vendor
		}
	}
	return on
}

// Modes returns the mode of each vendor that is turned on and has one.
func (c *Config) Modes() map[value.Vendor]Mode {
	modes := map[value.Vendor]Mode{value.MediaFinanz: c.MediaFinanz.Mode, value.Micropayment: c.Micropayment.Mode}
	maps.DeleteFunc(modes, func(vendor value.Vendor, _ Mode) bool { return !c.Vendors()[vendor].On() })
	return modes
}

// CheckForServing reports everything that would keep the gateway from working.
func (c *Config) CheckForServing() error {
	var found []error
	p := problems{prefix: Prefix, found: &found}
	_, _, err := net.SplitHostPort(c.Listen)
	p.expect(err == nil, "LISTEN", "give a host and a port, such as 127.0.0.1:8080")
	p.expect(c.PublicURL == "" || isHTTP(c.PublicURL), "PUBLIC_URL", "give an address that starts with https://")
	_, err = datakey.Parse(c.DataKey)
	p.add("DATA_KEY", err)
	if c.RedisURL != "" {
		p.add("REDIS_URL", rediscache.CheckURL(c.RedisURL))
	}
	c.Access.check(p)
	c.Limits.check(p)
	c.Telemetry.check(p)
	c.Mail.check(p)
	c.Webhook.check(p)
	c.Notice.check(p)
	for _, vendor := range value.Vendors {
		c.vendorSettings()[vendor].check(p.forVendor(vendor))
	}
	return errors.Join(found...)
}

// problems collects invalid settings, each with its name. No message repeats a value, which could be a secret.
type problems struct {
	prefix string
	found  *[]error
}

func (p problems) forVendor(vendor value.Vendor) problems {
	return problems{prefix: p.prefix + string(vendor) + "_", found: p.found}
}

func (p problems) add(name string, err error) {
	if err != nil {
		*p.found = append(*p.found, fmt.Errorf("%s%s: %w", p.prefix, name, err))
	}
}

func (p problems) expect(ok bool, name, advice string) {
	if !ok {
		p.add(name, errors.New(advice))
	}
}

func (p problems) require(given, name, what string) {
	p.expect(given != "", name, "set it to "+what)
}
