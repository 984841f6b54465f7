// Package rediscache is the cache's shared tier, in Redis.
//
// It is not part of the module's Go API.
package rediscache

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"
	"golang.org/x/time/rate"

	"github.com/stadttor/stadttor/cache"
)

const (
	// probeInterval is how often a Redis that failed is tried again.
	probeInterval = time.Second
	// refusalLogInterval is how often commands that Redis refuses are logged.
	refusalLogInterval = 10 * time.Minute
	// maxPipeline is how many queued writes share a round trip.
	maxPipeline = 512
)

// tier implements cache.Shared. A read waits for Redis
// at most one timeout. After a timeout Redis is skipped until it answers a
// probe. Writes happen in the background.
type tier struct {
	client  redis.UniversalClient
	prefix  string
	timeout time.Duration
	logger  *slog.Logger

	down       atomic.Bool
	refusals   rate.Sometimes
	roundTrips atomic.Int64
	writes     chan func(context.Context, redis.Pipeliner)
}

// New returns the tier for a URL; see CheckURL. It does not connect.
// All keys start with namespace, which must name the log that positions refer to.
func New(url, namespace string, timeout time.Duration, logger *slog.Logger) (cache.Shared, error) {
	connect, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	return &tier{
		client:   connect(),
		prefix:   "stadttor:" + namespace + ":",
		timeout:  timeout,
		logger:   logger,
		refusals: rate.Sometimes{Interval: refusalLogInterval},
		writes:   make(chan func(context.Context, redis.Pipeliner), 8*maxPipeline),
	}, nil
}

// Up reports whether Redis is in use at present.
func (r *tier) Up() bool { return !r.down.Load() }

// Reads returns how many round trips reads have made.
func (r *tier) Reads() int64 { return r.roundTrips.Load() }

// Announce tells every replica that the log has grown. It can get lost.
func (r *tier) Announce() {
	r.enqueue(func(ctx context.Context, pipe redis.Pipeliner) { pipe.Publish(ctx, r.prefix+"log", "") })
}

// Run writes, probes and passes announcements to wake until ctx ends. Then it
// closes the connections.
func (r *tier) Run(ctx context.Context, wake func()) {
	var listening sync.WaitGroup
	defer listening.Wait()
	defer r.client.Close()
	listening.Go(func() { r.listen(ctx, wake) })

	probe := time.NewTicker(probeInterval)
	defer probe.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case first := <-r.writes:
			r.send(ctx, probeInterval, func(ctx context.Context, pipe redis.Pipeliner) {
				first(ctx, pipe)
				for range min(len(r.writes), maxPipeline) {
					(<-r.writes)(ctx, pipe)
				}
			})
		case <-probe.C:
			ping := func(ctx context.Context, pipe redis.Pipeliner) { pipe.Ping(ctx) }
			if !r.Up() && r.send(ctx, probeInterval, ping) {
				r.down.Store(false)
				r.logger.Info("Redis answers again")
			}
		}
	}
}

func (r *tier) listen(ctx context.Context, wake func()) {
	subscription := r.client.Subscribe(ctx, r.prefix+"log")
	defer subscription.Close()
	for announcements := subscription.Channel(); ; {
		select {
		case <-ctx.Done():
			return
		case _, open := <-announcements:
			if !open {
				return
			}
			wake()
		}
	}
}

// Get uses a pipeline, not MGET, because a cluster spreads the keys.
func (r *tier) Get(ctx context.Context, keys []string) map[string][]byte {
	if !r.Up() {
		return nil
	}
	r.roundTrips.Add(1)
	replies := make([]*redis.StringCmd, len(keys))
	r.send(ctx, r.timeout, func(ctx context.Context, pipe redis.Pipeliner) {
		for i, key := range keys {
			replies[i] = pipe.Get(ctx, r.prefix+key)
		}
	})
	found := map[string][]byte{}
	for i, reply := range replies {
		if encoded, err := reply.Bytes(); err == nil {
			found[keys[i]] = encoded
		}
	}
	return found
}

func (r *tier) Set(key string, encoded []byte, lifetime time.Duration) {
	r.enqueue(func(ctx context.Context, pipe redis.Pipeliner) { pipe.Set(ctx, r.prefix+key, encoded, lifetime) })
}

// enqueue drops the write if Redis is down or behind.
func (r *tier) enqueue(write func(context.Context, redis.Pipeliner)) {
	if !r.Up() {
		return
	}
	select {
	case r.writes <- write:
	default:
	}
}

// send makes one round trip, and marks Redis as down if it does not answer.
func (r *tier) send(caller context.Context, timeout time.Duration, fill func(context.Context, redis.Pipeliner)) bool {
	ctx, cancel := context.WithTimeout(caller, timeout)
	defer cancel()
	pipe := r.client.Pipeline()
	fill(ctx, pipe)
	_, err := pipe.Exec(ctx)
	if err == nil || errors.Is(err, redis.Nil) {
		return true
	}
	// A Redis that is out of memory or read-only still serves reads and would pass every probe.
	if _, replied := errors.AsType[redis.Error](err); replied && !redis.IsAuthError(err) && !redis.IsLoadingError(err) {
		r.refusals.Do(func() { r.logger.Warn("Redis refuses some commands; going on without those", "error", err) })
		return true
	}
	if caller.Err() == nil && !r.down.Swap(true) {
		r.logger.Warn("Redis does not answer; going on without it", "error", err)
	}
	return false
}
