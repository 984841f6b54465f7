package db

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefetch reads a person's rows for one request. When the request runs the first
// statement of its ReadPlan, all of the plan's statements are run, in one round trip
// and on one snapshot. The others are then answered from memory.
type Prefetch struct {
	plan       *ReadPlan
	statements []*plannedStatement
	person     value.ID
	unchanged  func() bool

	once sync.Once
	// results has the rows of each statement.
	results [][]storedRow
	err     error
}

// NewPrefetch follows the context's ReadPlan, and returns nil without one. Its rows
// are used only while unchanged reports that they are not outdated.
func NewPrefetch(ctx context.Context, person value.ID, unchanged func() bool) *Prefetch {
	plan, ok := ctx.Value(readPlanKey{}).(*ReadPlan)
	if !ok {
		return nil
	}
	return &Prefetch{plan: plan, statements: plan.current(), person: person, unchanged: unchanged}
}

// sequence is a series of reads whose order may matter.
type sequence struct {
	*Prefetch
	// live is set once it has read from the database. It must not get older rows after that.
	live atomic.Bool
}

type sequenceKey struct{}

// Context returns the context for one series of reads outside a transaction.
func (p *Prefetch) Context(ctx context.Context) context.Context {
	if p == nil {
		return ctx
	}
	return context.WithValue(ctx, sequenceKey{}, &sequence{Prefetch: p})
}

// prefetched returns a statement's rows, or false if it must be run.
func (s session) prefetched(query string, args []any) (rows []storedRow, ok bool, err error) {
	q, _ := s.ctx.Value(sequenceKey{}).(*sequence)
	if q == nil || s.on != s.db.reads {
		return nil, false, nil
	}
	i := indexOf(q.statements, query, args, q.person)
	if i < 0 {
		q.plan.add(query, args, q.person)
	}
	if i < 0 || q.live.Load() || !q.unchanged() {
		q.live.Store(true)
		return nil, false, nil
	}
	q.once.Do(func() {
		q.results, q.err = s.readTogether(q.statements, q.person)
		q.plan.dropUnused()
	})
	if q.err != nil {
		return nil, false, q.err
	}
	q.statements[i].unused.Store(0)
	return q.results[i], true, nil
}
