package direct

import (
	"context"
	"slices"
)

// batch is all objects of one type at one place of the response, across all lists above it.
type batch struct {
	typeName string
	typ      *Type
	objects  []any
	// columns lets fragments that select the same field share its results.
	columns []*column
	// scope is nil for most batches, and only a root batch has scopeOf.
	scope   Scope
	scopeOf ScopeFunc
}

func newRootBatch(root *objectPlan) *batch {
	return &batch{typeName: root.name, typ: root.typ, objects: []any{nil}}
}

// column is one field's value for each object of a batch.
type column struct {
	field  *field
	parent *batch
	values []Value
	// batches holds the objects in the values by their type, once the column is done.
	batches []batch
	done    bool

	// The rest is for a field that can wait.
	ctx context.Context
	// firstCall numbers its first value among the calls of the execution, and is never 0.
	firstCall int
	arguments map[string]any
	started   int
	siblings  siblings
	waiters   []waiter

	// Most columns have one value and one waiter, which are allocated with them.
	firstValue  [1]Value
	firstWaiter [1]waiter
}

// waiter is a field of a visit that goes on when its column is done.
type waiter struct {
	part  *part
	visit *visit
	field int
}

func (b *batch) column(f *field) *column {
	if isIntrospection(f.Definition) {
		return nil // Its value depends on what is selected from it.
	}
	if i := slices.IndexFunc(b.columns, func(c *column) bool { return c.field.Alias == f.Alias }); i >= 0 {
		return b.columns[i]
	}
	return nil
}

func (c *column) finish() {
	if c.field.below != nil && c.field.inline == nil {
		c.sortIntoBatches(c.values)
	}
	c.done = true
}

func (c *column) sortIntoBatches(values []Value) {
	for i := range values {
		v := &values[i]
		if v.typeName == "" {
			c.sortIntoBatches(v.items)
			continue
		}
		at := slices.IndexFunc(c.batches, func(b batch) bool { return b.typeName == v.typeName })
		if scope, own := c.scopeOf(v.content); at < 0 || own {
			at = len(c.batches)
			c.batches = append(c.batches, batch{typeName: v.typeName, scope: scope, objects: make([]any, 0, len(values)-i)})
		}
		b := &c.batches[at]
		v.batch, v.index = int32(at), int32(len(b.objects)) //nolint:gosec // The cost limit bounds both.
		b.objects = append(b.objects, v.content)
	}
}

// visit is a plan applied to a batch.
type visit struct {
	plan  *objectPlan
	batch *batch
	// slots has an entry for each of the plan's fields.
	slots []slot
}

// slot is empty for a field that is written straight from its object.
type slot struct {
	column *column
	// below has a visit for each of the column's batches.
	below []visit
}

func newVisit(plan *objectPlan, b *batch) *visit {
	v := &visit{plan: plan, batch: b}
	if !plan.plain {
		v.slots = make([]slot, len(plan.fields))
	}
	return v
}
