package db

import (
	"context"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxPlannedStatements = 32
	// maxUnused is how many prefetches in a row may run a statement that is not needed before it is dropped.
	maxUnused = 50
)

// ReadPlan lists the statements that one GraphQL operation has needed for customers,
// as far as they depend on nothing but the person. The zero value is an empty plan.
type ReadPlan struct {
	mu sync.Mutex
	// statements is replaced, never changed in place.
	statements []*plannedStatement
}

type plannedStatement struct {
	query string
	// args has thePerson in place of the person's id.
	args   []any
	unused atomic.Int32
}

type thePerson struct{}

type readPlanKey struct{}

// WithReadPlan sets the plan that NewPrefetch follows and extends.
func WithReadPlan(ctx context.Context, plan *ReadPlan) context.Context {
	return context.WithValue(ctx, readPlanKey{}, plan)
}

func (p *ReadPlan) current() []*plannedStatement {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.statements
}

// add takes a statement whose arguments are the person's id and, at most, constants.
func (p *ReadPlan) add(query string, args []any, person value.ID) {
	if !slices.Contains(args, any(person)) {
		return
	}
	planned := slices.Clone(args)
	for i, arg := range args {
		if arg == any(person) {
			planned[i] = thePerson{}
		} else if !isConstant(arg) {
			return
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.statements) < maxPlannedStatements && indexOf(p.statements, query, args, person) < 0 {
		p.statements = append(slices.Clip(p.statements), &plannedStatement{query: query, args: planned})
	}
}

// isConstant reports whether an argument is a bool or an enum value.
func isConstant(arg any) bool {
	switch arg.(type) {
	case bool:
		return true
	case string, value.ID:
		return false
	default:
		return reflect.ValueOf(arg).Kind() == reflect.String
	}
}

// dropUnused removes statements that recent requests have not needed. Without it,
// one request with an odd page size would slow all later ones.
func (p *ReadPlan) dropUnused() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, statement := range slices.Backward(p.statements) {
		if statement.unused.Add(1) > maxUnused {
			p.statements = slices.Concat(p.statements[:i], p.statements[i+1:])
		}
	}
}

func indexOf(statements []*plannedStatement, query string, args []any, person value.ID) int {
	return slices.IndexFunc(statements, func(s *plannedStatement) bool {
		return s.query == query && slices.EqualFunc(s.args, args, func(planned, given any) bool {
			id, isID := given.(value.ID)
			return planned == given || planned == thePerson{} && isID && id == person
		})
	})
}

func (s *plannedStatement) argsFor(person any) []any {
	args := slices.Clone(s.args)
	for i, arg := range args {
		if arg == (thePerson{}) {
			args[i] = person
		}
	}
	return args
}
