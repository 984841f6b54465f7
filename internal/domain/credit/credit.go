// Package credit manages reports bought from Creditreform, and their monitoring. Each costs money,
// so it is stored whole and never fetched again. Only staff see any of it.
package credit

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options configures a Service.
type Options struct {
	DB     *db.DB
	Engine *operation.Engine
	Cache  *cache.Cache
	Links  *download.Links
	// Client is nil where Creditreform is not configured. It must take its
	// password from Service.Password.
	Client *creditreform.Client
	// Config is the client's, with the password of the settings.
	Config creditreform.Config
	// Poll is how often unread mail is fetched, and Sweep how often the whole
	// mailbox and all monitoring are compared with what is stored.
	Poll, Sweep time.Duration
}

// Service reads and buys reports.
type Service struct {
	db          *db.DB
	engine      *operation.Engine
	links       *download.Links
	client      *creditreform.Client
	config      creditreform.Config
	poll, sweep time.Duration
	vault       vault
	account     *cache.Source[string, *Account]

	purchase         *operation.Kind[purchase, purchased]
	changeMonitoring *operation.Kind[monitoringChange, monitoringChanged]
	changePassword   *operation.Kind[struct{}, passwordProbes]
}

// New returns the service, and registers its kinds of write and its documents.
func New(options Options) *Service {
	s := &Service{
		db: options.DB, engine: options.Engine, links: options.Links, client: options.Client, config: options.Config,
		poll: options.Poll, sweep: options.Sweep, vault: newVault(options.Config),
	}
	s.account = s.accountSource(options.Cache)
	s.purchase = operation.Register(s.engine, s.purchaseKind())
	s.changeMonitoring = operation.Register(s.engine, s.monitoringKind())
	s.changePassword = operation.Register(s.engine, s.passwordKind())
	s.links.Register(deliveryPrefix, s.openPDF)
	return s
}

const (
	mailboxWatcher = "creditreform.mailbox"
	importWatcher  = "creditreform.import"
)

// Watchers returns the work that keeps reports up to date.
func (s *Service) Watchers() []event.Watcher {
	if s.client == nil {
		return nil
	}
	return []event.Watcher{
		{Name: mailboxWatcher, FeedOf: value.Creditreform, Every: s.poll, Pass: func(ctx context.Context, lease *event.Lease) error {
			return errors.Join(s.queueEntries(ctx, lease, creditreform.MailboxQuery{Unread: true}), s.fetchQueued(ctx, lease))
		}},
		// Someone who shares the account may have read an entry first.
		{Name: "creditreform.read-mail", Every: s.sweep, Pass: func(ctx context.Context, lease *event.Lease) error {
			return s.queueEntries(ctx, lease, creditreform.MailboxQuery{Read: true})
		}},
		{Name: "creditreform.monitoring", Every: s.sweep, Pass: s.sweepMonitoring},
		{Name: importWatcher, Every: s.poll, Pass: s.importLinked},
	}
}

// Configured fails where Creditreform is turned off.
func (s *Service) Configured() error {
	if s.client == nil {
		return value.NotConfigured(value.Creditreform)
	}
	return nil
}

// authorize checks the caller's role, and then that Creditreform is turned on.
func (s *Service) authorize(caller auth.Caller, roles ...auth.Role) error {
	return cmp.Or(caller.Require(roles...), s.Configured())
}

func (s *Service) visibleTo(caller auth.Caller) db.Cond {
	if s.client == nil {
		return db.Never
	}
	return caller.StaffOnly()
}

func (s *Service) today() value.Date { return value.Today(s.db.Now()) }
