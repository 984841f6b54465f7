//go:build unix

package rig

import (
	"context"
	"log/slog"
	"maps"
	"net"
	"net/http/httptest"
	"strings"
	"sync"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// Gateway is one replica, in the test's process.
type Gateway struct {
	Endpoint
	App *app.App
	// Shutdown stops it as SIGTERM would, and waits.
	Shutdown func()

	address string
	logs    logBuffer
}

// StartGateway starts a further replica, which takes PostgreSQL if another is running.
func (r *Rig) StartGateway() *Gateway {
	r.t.Helper()
	listener, err := servers.Listen()
	if err != nil {
		r.t.Fatal(err)
	}
	return r.serve(listener)
}

// StartQuietGateway starts a replica without its background work, so that all that it does is for a request.
func (r *Rig) StartQuietGateway() *Gateway {
	r.t.Helper()
	listener, err := servers.Listen()
	Must(r.t, err)
	return r.run(listener, func(ctx context.Context, a *app.App) error {
		server := httptest.NewUnstartedServer(a.Handler())
		_ = server.Listener.Close()
		server.Listener = listener
		server.Start()
		<-ctx.Done()
		server.Close()
		return nil
	})
}

func (r *Rig) serve(listener net.Listener) *Gateway {
	r.t.Helper()
	return r.run(listener, func(ctx context.Context, a *app.App) error { return a.Serve(ctx, listener) })
}

func (r *Rig) run(listener net.Listener, serve func(context.Context, *app.App) error) *Gateway {
	t := r.t
	t.Helper()
	environment := maps.Clone(r.Settings)
	if r.smallPools && db.IsPostgres(environment["STADTTOR_DATABASE_URL"]) {
		environment["STADTTOR_DATABASE_URL"] += "&pool_max_conns=3"
	}
	settings, err := config.Parse(environment)
	if err != nil || len(settings.Unknown) > 0 {
		t.Fatalf("bad settings: %v %v", err, settings)
	}
	g := &Gateway{address: listener.Addr().String()}
	g.Endpoint = Endpoint{T: t, URL: "http://" + g.address, Key: auth.LocalKey(settings.Access.TokenKey)}
	logger := slog.New(slog.NewTextHandler(&g.logs, &slog.HandlerOptions{Level: r.LogLevel}))
	if g.App, err = app.Open(t.Context(), settings, app.Options{Logger: logger, Now: r.Now}); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- serve(ctx, g.App) }()
	g.Shutdown = sync.OnceFunc(func() {
		httpClient.CloseIdleConnections()
		stop()
		if err := <-served; err != nil {
			t.Errorf("serve: %v", err)
		}
		if err := g.App.Close(); err != nil {
			t.Errorf("close: %v", err)
		}
	})
	t.Cleanup(func() {
		if g.Shutdown(); t.Failed() {
			logs := g.Logs()
			t.Logf("the end of the gateway's log:\n%s", logs[max(0, len(logs)-8000):])
		}
	})
	return g
}

// Logs returns all that the gateway has logged.
func (g *Gateway) Logs() string {
	g.logs.mu.Lock()
	defer g.logs.mu.Unlock()
	return g.logs.text.String()
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(line []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(line)
}
