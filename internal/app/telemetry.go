package app

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/telemetry"
)

func (a *App) openTelemetry(ctx context.Context, version string) (err error) {
	settings := a.config.Telemetry
	a.telemetry, err = telemetry.Open(ctx, telemetry.Options{
		Scraped: settings.MetricsListen != "", CollectorURL: settings.OTLPURL, TraceRatio: settings.TraceRatio, Version: version, Logger: a.logger,
	})
	if err != nil {
		return fmt.Errorf("%sOTLP_URL: %w", config.Prefix, err)
	}
	a.closers = append(a.closers, func() error { a.telemetry.Close(); return nil })
	return nil
}

// openMetrics serves them until the App is closed, so that they also cover a shutdown.
func (a *App) openMetrics(ctx context.Context) error {
	address := a.config.Telemetry.MetricsListen
	if address == "" {
		return nil
	}
	a.telemetry.Watch(telemetry.Sources{Health: a.Health, Redis: a.Redis, Subscribers: a.graph.Subscribers, Now: a.DB.Now})
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return fmt.Errorf("%sMETRICS_LISTEN: %w; give a free address", config.Prefix, err)
	}
	server := &http.Server{
		Handler: a.telemetry.Metrics(), ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute,
		ErrorLog: slog.NewLogLogger(a.logger.Handler(), slog.LevelWarn),
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = server.Serve(listener) // Prometheus notices a server that has stopped.
	}()
	a.closers = append(a.closers, func() error {
		defer func() { <-ended }()
		return server.Close()
	})
	return nil
}
