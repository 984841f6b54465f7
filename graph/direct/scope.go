package direct

import "context"

// Scope derives the context of all fields below one object.
type Scope func(context.Context) context.Context

// ScopeFunc returns the Scope of an object that a root field has returned, or nil.
// Where one is set, the objects of a root field share no batch.
type ScopeFunc func(rootField string, object any) Scope

type scopesKey struct{}

// WithScopes sets the ScopeFunc of the query or mutation that is about to be dispatched.
func WithScopes(ctx context.Context, scopeOf ScopeFunc) context.Context {
	return context.WithValue(ctx, scopesKey{}, scopeOf)
}

// scopeOf returns the Scope of one of the column's objects, and whether it is that object's alone.
func (c *column) scopeOf(object any) (scope Scope, own bool) {
	switch {
	case c.parent == nil:
		return nil, false
	case c.parent.scopeOf != nil:
		return c.parent.scopeOf(c.field.Name, object), true
	default:
		return c.parent.scope, false
	}
}
