package rediscache

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/stadttor/stadttor/cache"
)

// takeScript is a token bucket that stores only the time at which it is full
// again. It returns how long to wait, or 0. Times are in microseconds.
const takeScript = `
local now, taken, period = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
local full = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now) + taken
if full - now > period then return full - now - period end
redis.call('SET', KEYS[1], string.format('%.0f', full), 'PX', math.ceil(period / 1000) + 1000)
return 0`

func (r *tier) Take(ctx context.Context, rate cache.Rate, caller string, tokens int, now time.Time) time.Duration {
	if !r.Up() {
		return 0
	}
	// A caller's name can be an email address, which Redis need not see.
	key := fmt.Sprintf("%s%s:%x", r.prefix, rate.Name, sha256.Sum256([]byte(caller)))
	var reply *redis.Cmd
	r.send(ctx, r.timeout, func(ctx context.Context, pipe redis.Pipeliner) {
		reply = pipe.Eval(ctx, takeScript, []string{key}, now.UnixMicro(), int64(tokens)*rate.Interval().Microseconds(), rate.Period.Microseconds())
	})
	wait, _ := reply.Int64() // 0 where Redis failed.
	return time.Duration(wait) * time.Microsecond
}
