package rediscache

import (
	"context"
	"errors"
	"strings"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
)

// The library's own messages can repeat the password.
var errRedisURL = errors.New("give redis://host:port, redis+sentinel://host:port?master_name=name or redis+cluster://host:port; rediss uses TLS")

// The library would print every failed dial; tier.send logs the outage once.
func init() { logging.Disable() }

// CheckURL accepts the URL of a single server (redis://), of Sentinels
// (redis+sentinel://) or of a cluster (redis+cluster://). Further nodes are given
// as addr parameters.
//
//go:noinline
func CheckURL(url string) error { // Inlined, it would expose go-redis's types; see cache.Shared.
	_, err := parseURL(url)
	return err
}

// ErrDenied says that Redis does not let the gateway in.
var ErrDenied = errors.New("it rejects the user or the password")

// Probe reads a key. Unlike a ping, that shows that the user may use the gateway's keys.
func Probe(ctx context.Context, url string) error {
	connect, err := parseURL(url)
	if err != nil {
		return err
	}
	client := connect()
	defer client.Close()
	switch err := client.Get(ctx, "stadttor:check").Err(); {
	case errors.Is(err, redis.Nil):
		return nil
	case redis.IsAuthError(err), redis.IsPermissionError(err):
		return ErrDenied
	default:
		return err
	}
}

// parseURL returns a function that makes the client, which neither retries nor
// outlasts a context, as it would by default.
func parseURL(url string) (func() redis.UniversalClient, error) {
	scheme, rest, _ := strings.Cut(url, "://")
	scheme, topology, _ := strings.Cut(scheme, "+")
	url = scheme + "://" + rest
	switch topology {
	case "":
		options, err := redis.ParseURL(url)
		if err != nil {
			return nil, errRedisURL
		}
		options.MaxRetries, options.DialerRetries, options.ContextTimeoutEnabled = -1, 1, true
		return func() redis.UniversalClient { return redis.NewClient(options) }, nil
	case "sentinel":
		options, err := redis.ParseFailoverURL(url)
		if err != nil || options.MasterName == "" {
			return nil, errRedisURL
		}
		options.MaxRetries, options.DialerRetries, options.ContextTimeoutEnabled = -1, 1, true
		return func() redis.UniversalClient { return redis.NewFailoverClient(options) }, nil
	case "cluster":
		options, err := redis.ParseClusterURL(url)
		if err != nil {
			return nil, errRedisURL
		}
		options.MaxRetries, options.DialerRetries, options.ContextTimeoutEnabled = -1, 1, true
		return func() redis.UniversalClient { return redis.NewClusterClient(options) }, nil
	default:
		return nil, errRedisURL
	}
}
