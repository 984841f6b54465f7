package telemetry

import (
	"context"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/health"
)

// readTime is how long a scrape waits for the database. Prometheus gives up after 10 s.
const readTime = 5 * time.Second

func gauge(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, labels, nil)
}

var (
	databaseUp  = gauge("stadttor_database_up", "1 if the database answered this scrape, and took a write.")
	redisUp     = gauge("stadttor_redis_up", "1 while Redis is in use. Absent where none is configured.")
	subscribers = gauge("stadttor_subscribers", "Open subscriptions.")
	breakerOpen = gauge("stadttor_vendor_breaker_open", "1 from repeated failures until the vendor answers again.", "vendor")
	callsDenied = gauge("stadttor_vendor_denied", "1 from a rejection of the credentials until they are accepted.", "vendor")
	queueDepth  = gauge("stadttor_queue_depth", "Writes that wait to be sent.", "vendor")
	queueAge    = gauge("stadttor_queue_age_seconds", "The age of the oldest of them, or 0.", "vendor")
	inReview    = gauge("stadttor_operations_in_review", "Writes that wait for a person.", "vendor")
	feedLag     = gauge("stadttor_feed_lag_seconds", "The time since a feed was read to its end.", "vendor", "feed")
	overdue     = gauge("stadttor_watcher_overdue_seconds", "How long ago recurring work, a feed's included, should have succeeded again, or 0.", "watcher")
)

// Sources are asked at each scrape.
type Sources struct {
	Health *health.Service
	// Redis is nil where none is configured.
	Redis       cache.Shared
	Subscribers func() int
	Now         func() time.Time
}

// Watch adds the gauges, which are read from the sources at each scrape.
func (t *Telemetry) Watch(sources Sources) {
	t.registry.MustRegister(state{sources, sources.Now(), t.options.Logger})
}

type state struct {
	Sources
	// started stands in for the last success of work that has had none.
	started time.Time
	logger  *slog.Logger
}

// Describe lists no metrics, since they depend on the settings and on whether the database answers.
func (state) Describe(chan<- *prometheus.Desc) {}

func (s state) Collect(metrics chan<- prometheus.Metric) {
	set := func(gauge *prometheus.Desc, to float64, labels ...string) {
		metrics <- prometheus.MustNewConstMetric(gauge, prometheus.GaugeValue, to, labels...)
	}
	set(subscribers, float64(s.Subscribers()))
	if s.Redis != nil {
		set(redisUp, oneIf(s.Redis.Up()))
	}
	for vendor, connection := range s.Health.Connections() {
		set(breakerOpen, oneIf(connection.BreakerOpen), string(vendor))
		set(callsDenied, oneIf(connection.Denied), string(vendor))
	}

	ctx, cancel := context.WithTimeout(context.Background(), readTime)
	defer cancel()
	report, err := s.Health.Report(ctx, auth.Gateway)
	if set(databaseUp, oneIf(err == nil && s.Health.Writable(ctx) == nil)); err != nil {
		s.logger.Warn("cannot read the queue and the feeds for the metrics", "error", err)
		return
	}
	now := s.Now()
	since := func(at *time.Time, otherwise time.Time) time.Duration {
		if at != nil {
			return now.Sub(*at)
		}
		return now.Sub(otherwise)
	}
	for _, v := range report.Vendors {
		set(queueDepth, float64(v.QueuedWrites), string(v.Vendor))
		set(queueAge, since(v.OldestQueuedAt, now).Seconds(), string(v.Vendor))
		set(inReview, float64(v.WritesInReview), string(v.Vendor))
	}
	for _, w := range report.Watchers {
		lag := since(w.SucceededAt, s.started)
		set(overdue, max(0, lag-w.Every).Seconds(), w.Name)
		if w.FeedOf != "" {
			set(feedLag, lag.Seconds(), string(w.FeedOf), w.Name)
		}
	}
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
