// Package app puts the gateway together from its settings, and runs it.
package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/cache/rediscache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/telemetry"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/resolvers"
	"github.com/stadttor/stadttor/web"
)

// Options is what does not come from the settings.
type Options struct {
	Logger *slog.Logger
	// Version is the release, for metrics and traces.
	Version string
	// Now is the clock of all that is stored. Default time.Now.
	Now func() time.Time
	// Identities are those that GraphiQL offers to sign in as.
	Identities []web.Identity
}

// App is one gateway process.
type App struct {
	resolvers.Services
	DB *db.DB
	// Redis is nil where none is configured.
	Redis cache.Shared

	config   *config.Config
	logger   *slog.Logger
	access   access
	graph    *graph.Server
	routes   *http.ServeMux
	watchers []event.Watcher
	closers  []func() error

	telemetry *telemetry.Telemetry
	clients   map[value.Vendor]health.Client
}

// Open checks the settings and migrates the database. It calls no vendor.
func Open(ctx context.Context, c *config.Config, options Options) (*App, error) {
	if err := c.CheckForServing(); err != nil {
		return nil, err
	}
	if options.Now == nil {
		options.Now = time.Now
	}
	a := &App{config: c, logger: trail.Logger(options.Logger), routes: http.NewServeMux(), clients: map[value.Vendor]health.Client{}}
	if err := a.open(ctx, options); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	for _, name := range c.Unknown {
		a.logger.Warn("this variable is no setting; check its spelling", "name", name)
	}
	return a, nil
}

func (a *App) open(ctx context.Context, options Options) error {
	if err := a.openTelemetry(ctx, options.Version); err != nil {
		return err
	}
	if err := a.openStorage(ctx, options.Now); err != nil {
		return err
	}
	if err := a.noteServingKey(ctx); err != nil {
		return err
	}
	if err := a.openCache(ctx); err != nil {
		return err
	}
	links, err := download.Open(ctx, a.DB, download.Options{PublicURL: a.config.PublicURL, Lifetime: a.config.LinkLifetime, Logger: a.logger})
	if err != nil {
		return err
	}
	a.Links = links
	a.Operations = newEngine(a.config, a.Log, a.logger)
	a.Bills = bill.New(a.DB, a.config.DocumentsDir)
	links.Register(bill.Prefix, a.Bills.OpenPDF)
	a.Tasks = task.New(a.DB)
	a.Persons = person.New(a.DB, a.Operations)
	if err := a.openAccess(options.Now); err != nil {
		return err
	}
	a.Contracts = contract.New(a.DB, slices.Sorted(maps.Keys(a.config.Vendors())))
	a.watchers = append(a.watchers, a.Log.Pruner(a.config.EventRetention), a.Persons.Watcher())
	if err := a.wireVendors(); err != nil {
		return err
	}
	a.wireQueue()
	a.wireDeclarations()
	a.wireMoving()
	a.wireLedger()
	a.wirePrivacy()
	if err := a.wireNotices(ctx); err != nil {
		return err
	}
	if err := a.wireFeeds(ctx); err != nil {
		return err
	}
	if err := CheckRules(schema(), a.Operations.HasRule); err != nil {
		return err
	}
	a.Health = health.New(a.Log, a.Operations, a.clients, a.watchers)
	if err := a.route(options.Identities); err != nil {
		return err
	}
	return a.openMetrics(ctx)
}

func (a *App) openCache(ctx context.Context) (err error) {
	var announce func()
	if a.config.RedisURL != "" {
		if a.Redis, err = rediscache.New(a.config.RedisURL, a.Log.Epoch(), a.config.RedisTimeout, a.logger); err != nil {
			return err
		}
		announce = a.Redis.Announce
	}
	a.Cache = cache.New(cache.Options{
		MaxBytes: a.config.CacheBytes, MaxStale: a.config.MaxStale, Shared: a.Redis, Now: a.DB.Now,
		Confidential: value.HoldsIBAN,
		LowPriority:  connectors.IsLowPriority,
		SourceDown:   func(err error) bool { return connectors.ClassOf(err) != connectors.Refused },
	})
	return a.Log.Attach(ctx, &a.Cache.Versions, announce)
}

func newEngine(c *config.Config, log *event.Log, logger *slog.Logger) *operation.Engine {
	limits := map[value.Vendor]operation.Limits{}
	for name, vendor := range c.Vendors() {
		// Half of the connections stay free for reads.
		limits[name] = operation.Limits{Timeout: vendor.Timeout, Workers: max(1, int(vendor.MaxConcurrent)/2)}
	}
	return operation.New(log, logger, operation.Options{Vendors: limits, Wait: c.WriteWait, Expiry: c.WriteExpiry})
}

func (a *App) route(identities []web.Identity) (err error) {
	resolver := resolvers.New(a.Services, a.config.RowCacheBytes)
	a.graph, err = a.newGraph(graph.Options{
		Resolvers:     resolvers.Root{Resolver: resolver},
		Extensions:    []graphql.HandlerExtension{resolver.Extension(), resolver.LinkGuard(), resolver.RememberLanguage(), resolver.Auditing(a.logger)},
		Audited:       resolvers.Audited,
		Authenticate:  a.authenticate,
		ResponseCache: graph.NewResponseCache(a.Log, a.Cache, a.config.ResponseCacheBytes),
		KeepAlive:     a.config.KeepAlive,
		Logger:        a.logger,
		Telemetry:     a.telemetry,
	})
	a.routes.Handle("/graphql", a.graph)
	a.routes.Handle("POST /export", a.exportRoute())
	a.routes.Handle("GET "+download.Path, a.Links)
	a.routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	a.routes.HandleFunc("GET /readyz", a.ready)
	a.routes.Handle("/", web.Handler(web.Options{Identities: identities, Provider: a.access.provider, Logger: a.logger}))
	return err
}

// ready depends on the database alone: without a vendor, the rest still works.
func (a *App) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
	defer cancel()
	if a.Log.CatchUp(ctx) != nil {
		http.Error(w, "the database does not answer", http.StatusServiceUnavailable)
		return
	}
	if a.Health.Writable(ctx) != nil {
		http.Error(w, "the database takes no writes", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

// Close releases the database and the vendors' connections.
func (a *App) Close() (err error) {
	for _, release := range slices.Backward(a.closers) {
		err = errors.Join(err, release())
	}
	return err
}
