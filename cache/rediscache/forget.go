package rediscache

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
)

const (
	forgetTimeout = 10 * time.Second
	scanBatch     = 2000
)

// Forget deletes the entries whose keys hold one of the parts, for data that must
// be gone and not only invalidated. It reads all keys. If it fails, they still expire.
func (r *tier) Forget(ctx context.Context, parts []string) {
	ctx, cancel := context.WithTimeout(ctx, forgetTimeout)
	defer cancel()
	var err error
	if cluster, ok := r.client.(*redis.ClusterClient); ok {
		err = cluster.ForEachMaster(ctx, func(ctx context.Context, node *redis.Client) error { return r.forgetAt(ctx, node, parts) })
	} else {
		err = r.forgetAt(ctx, r.client, parts)
	}
	if err != nil {
		r.logger.Warn("cannot delete entries from Redis; they are invalidated, and stay until they expire", "error", err)
	}
}

func (r *tier) forgetAt(ctx context.Context, node redis.Cmdable, parts []string) error {
	keys := node.Scan(ctx, 0, r.prefix+"*", scanBatch).Iterator()
	for key := range keys.Vals(ctx) {
		if !slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(key, part) }) {
			continue
		}
		if err := node.Del(ctx, key).Err(); err != nil {
			return err
		}
	}
	return keys.Err()
}
