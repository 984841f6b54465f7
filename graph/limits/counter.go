package limits

import (
	"sync"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

// Counter counts the subscriptions, or the sockets, that each caller has open.
type Counter struct {
	what   string
	limits Limits

	mu   sync.Mutex
	open map[string]int
}

// NewCounter takes the words for the count in an error.
func NewCounter(what string, limits Limits) *Counter {
	return &Counter{what: what, limits: limits, open: map[string]int{}}
}

// Acquire counts one more until release is called.
func (c *Counter) Acquire(caller auth.Caller) (release func(), err error) {
	limit, setting := c.limits.Subscriptions, "MAX_SUBSCRIPTIONS"
	if caller.IsStaff() {
		limit, setting = c.limits.StaffSubscriptions, "MAX_STAFF_SUBSCRIPTIONS"
	}
	login := caller.Login()
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := Check(c.open[login]+1, limit, setting, c.what); err != nil {
		return nil, err
	}
	c.open[login]++
	return sync.OnceFunc(func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.open[login]--; c.open[login] == 0 {
			delete(c.open, login)
		}
	}), nil
}

// Total is the sum over all callers.
func (c *Counter) Total() (sum int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, open := range c.open {
		sum += open
	}
	return sum
}
