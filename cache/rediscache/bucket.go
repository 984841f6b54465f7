package rediscache

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/redis/go-redis/v9"
)

// takeScript is a token bucket that stores only the time at which it is full
// again. It returns how long to wait, or 0. Times are in microseconds.
const takeScript = `
local now, interval, minute = tonumber(ARGV[1]), tonumber(ARGV[2]), 60000000
local full = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now) + interval
if full - now > minute then return full - now - minute end
redis.call('SET', KEYS[1], string.format('%.0f', full), 'PX', 61000)
return 0`

func (r *tier) Take(ctx context.Context, bucket string, now time.Time, interval time.Duration) time.Duration {
	if !r.Up() {
		return 0
	}
	// A bucket's name can be an email address, which Redis need not see.
	key := fmt.Sprintf("%srate:%x", r.prefix, sha256.Sum256([]byte(bucket)))
	var reply *redis.Cmd
	r.send(ctx, r.timeout, func(ctx context.Context, pipe redis.Pipeliner) {
		reply = pipe.Eval(ctx, takeScript, []string{key}, now.UnixMicro(), interval.Microseconds())
	})
	wait, _ := reply.Int64() // 0 where Redis failed.
	return time.Duration(wait) * time.Microsecond
}
