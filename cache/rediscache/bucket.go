package rediscache

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/stadttor/stadttor/cache"
)

// bucketScript is a token bucket that stores only the time at which it is full
// again. It returns how long to wait, or 0. Times are in microseconds.
const bucketScript = `
local now, taken, period, mayOwe = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3]), ARGV[4] == '1'
local full = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now) + taken
if full - now > period and not mayOwe then return full - now - period end
full = math.min(full, now + 2 * period)
redis.call('SET', KEYS[1], string.format('%.0f', full), 'PX', math.ceil((full - now) / 1000) + 60000)
return 0`

func (r *tier) Take(ctx context.Context, rate cache.Rate, caller string, tokens int, now time.Time) time.Duration {
	if !r.Up() {
		return 0
	}
	var reply *redis.Cmd
	r.send(ctx, r.timeout, func(ctx context.Context, pipe redis.Pipeliner) {
		reply = r.take(ctx, pipe, rate, caller, tokens, now, false)
	})
	wait, _ := reply.Int64() // 0 where Redis failed.
	return time.Duration(wait) * time.Microsecond
}

func (r *tier) Charge(rate cache.Rate, caller string, tokens int, now time.Time) {
	r.enqueue(func(ctx context.Context, pipe redis.Pipeliner) { r.take(ctx, pipe, rate, caller, tokens, now, true) })
}

func (r *tier) take(ctx context.Context, pipe redis.Pipeliner, rate cache.Rate, caller string, tokens int, now time.Time, mayOwe bool) *redis.Cmd {
	// A caller's name can be an email address, which Redis need not see.
	key := fmt.Sprintf("%s%s:%x", r.prefix, rate.Name, sha256.Sum256([]byte(caller)))
	taken := time.Duration(tokens) * rate.Interval()
	return pipe.Eval(ctx, bucketScript, []string{key}, now.UnixMicro(), taken.Microseconds(), rate.Period.Microseconds(), mayOwe)
}
