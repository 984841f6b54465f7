package app

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"
)

// drainTime bounds the wait for requests at shutdown. Vendor calls under way are
// bounded by their own timeout.
const drainTime = 30 * time.Second

// Handler answers requests, but does none of the background work.
func (a *App) Handler() http.Handler {
	handler := a.telemetry.Handler(a.routes)
	if !a.DB.Shared() {
		return handler
	}
	// Authentication, the response cache and the resolvers each need the log's end. One round trip serves all.
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !mayStream(r) {
			r = r.WithContext(a.Log.SyncOnce(r.Context()))
		}
		handler.ServeHTTP(w, r)
	})
}

func mayStream(r *http.Request) bool {
	accepted := strings.ToLower(strings.Join(r.Header.Values("Accept"), ","))
	return r.Header.Get("Upgrade") != "" || strings.Contains(accepted, "text/") || strings.Contains(accepted, "multipart/")
}

// Handle adds a route beside the gateway's own.
func (a *App) Handle(pattern string, handler http.Handler) { a.routes.Handle(pattern, handler) }

// Serve answers on the listener and does the background work until ctx ends.
// Then it closes subscribers so that they resume, lets requests finish, and waits
// for the writes under way.
func (a *App) Serve(ctx context.Context, listener net.Listener) error {
	observed := a.telemetry.Observe(context.WithoutCancel(ctx))
	background, stopBackground := context.WithCancel(observed)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer stopBackground()
	if err := a.Ledger.CheckIdentity(background); err != nil {
		a.logger.Warn("cannot check whether the database was restored; a watcher keeps trying", "error", err)
	}
	workers.Go(func() { a.Log.Tail(background) })
	workers.Go(func() { a.Operations.Run(background) })
	workers.Go(func() { a.Log.Watch(background, a.watchers...) })
	if a.Redis != nil {
		workers.Go(func() { a.Redis.Run(background, a.Log.Wake) })
	}

	server := &http.Server{
		Handler:           a.Handler(),
		BaseContext:       func(net.Listener) context.Context { return observed },
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       a.config.Limits.ReadTimeout,
		WriteTimeout:      a.config.Limits.WriteTimeout,
		MaxHeaderBytes:    a.config.Limits.BodyBytes + headerBytes,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          slog.NewLogLogger(a.logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	// It is waited for, since a shutdown that overtakes it leaves the listener for it to close.
	workers.Go(func() { failed <- server.Serve(listener) })
	var err error
	select {
	case err = <-failed:
	case <-ctx.Done():
	}

	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTime)
	defer cancel()
	workers.Go(a.graph.CloseStreams)
	if server.Shutdown(draining) != nil {
		err = errors.Join(err, errors.New("some requests did not finish in time"), server.Close())
	}
	return err
}
