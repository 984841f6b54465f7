package graph

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/auth"
)

// Limits bounds requests. Each is a setting; see docs/limits.md.
type Limits struct {
	BodyBytes, JSONValues             int
	Tokens, NameLength                int
	Selections, Overlaps              int
	Depth, IntrospectionDepth         int
	Aliases, Mutations                int
	PageSize, DecimalDigits           int
	Cost, StaffCost                   int
	Subscriptions, StaffSubscriptions int
	MutationQuota                     int
}

// limitError is shown as LIMIT_EXCEEDED.
type limitError struct {
	what, setting string
	most          int
}

func (e *limitError) Error() string {
	return fmt.Sprintf("%s exceeds the limit of %d (%s)", e.what, e.most, e.setting)
}

// within fails if an amount is over the limit that the named setting gives.
func within(amount, most int, setting, what string) error {
	if amount <= most {
		return nil
	}
	return &limitError{what, "STADTTOR_" + setting, most}
}

// rateError is shown as RATE_LIMITED.
type rateError struct {
	what    string
	seconds int
}

func (e *rateError) Error() string {
	return fmt.Sprintf("too many %s; try again in %d s", e.what, e.seconds)
}

func take(ctx context.Context, limit *cache.RateLimit, tokens int, what string) *rateError {
	if limit == nil {
		return nil
	}
	if wait := limit.Take(ctx, auth.CallerOf(ctx).Login(), tokens); wait > 0 {
		return &rateError{what, int((wait + time.Second - 1) / time.Second)}
	}
	return nil
}

// throttle counts a request against its caller's rate limit.
func (s *Server) throttle(ctx context.Context) *rateError {
	return take(ctx, s.options.Requests, 1, "requests (STADTTOR_RATE_LIMIT)")
}

// chargeQuota counts each field of a customer's mutation. A request that does not fit
// runs none of them, and so leaves nothing in the audit trail.
func (s *Server) chargeQuota(ctx context.Context, op *graphql.OperationContext) error {
	if s.options.Mutations == nil || op.Operation.Operation != ast.Mutation || auth.CallerOf(ctx).IsStaff() {
		return nil
	}
	fields := len(graphql.CollectFields(op, op.Operation.SelectionSet, nil))
	if err := within(fields, s.options.Limits.MutationQuota, "MUTATION_QUOTA", "the number of mutations"); err != nil {
		return err
	}
	if limited := take(ctx, s.options.Mutations, fields, "mutations (STADTTOR_MUTATION_QUOTA)"); limited != nil {
		return limited
	}
	return nil
}

// tally counts the subscriptions, or the sockets, that each caller has open.
type tally struct {
	what string

	mu   sync.Mutex
	open map[string]int
}

// hold counts one more until release is called.
func (t *tally) hold(caller auth.Caller, limits Limits) (release func(), err error) {
	most, setting := limits.Subscriptions, "MAX_SUBSCRIPTIONS"
	if caller.IsStaff() {
		most, setting = limits.StaffSubscriptions, "MAX_STAFF_SUBSCRIPTIONS"
	}
	login := caller.Login()
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := within(t.open[login]+1, most, setting, t.what); err != nil {
		return nil, err
	}
	t.open[login]++
	return sync.OnceFunc(func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		if t.open[login]--; t.open[login] == 0 {
			delete(t.open, login)
		}
	}), nil
}

func (t *tally) total() (sum int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, open := range t.open {
		sum += open
	}
	return sum
}
