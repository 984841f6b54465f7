package resolvers

import (
	"context"
	"reflect"
	"slices"
	"sync"

	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// maxResults bounds one customer's entry, which is searched from its start.
	maxResults = 128
	// objectBytes is the assumed size of a loaded object.
	objectBytes = 512
)

// customerKey has the login too, since some rows show differently to each of a person's logins.
type customerKey struct {
	issuer, subject string
	person          value.ID
	language        value.Language
}

// results is all that a customer's queries have loaded: one cache entry, under the person's version.
type results []result

type result struct {
	id     value.ID
	loader loaderKey
	value  any
}

func (r results) find(loader loaderKey, id value.ID) (any, bool) {
	for i := range r {
		if r[i].loader == loader && r[i].id == id {
			return r[i].value, true
		}
	}
	return nil, false
}

func (r results) bytes() int {
	objects := len(r)
	for _, result := range r {
		if page, ok := result.value.(interface{ Len() int }); ok {
			objects += page.Len()
		} else if list := reflect.ValueOf(result.value); list.Kind() == reflect.Slice {
			objects += list.Len()
		}
	}
	return objects * objectBytes
}

// customerRows loads for one query of a customer. What is not in their cache entry is
// prefetched from the database in one round trip, and then added to the entry.
type customerRows struct {
	resolver *Resolver
	key      customerKey
	cached   results

	mu sync.Mutex
	// The rest is set when the first batch runs.
	reads *graph.CustomerReads
	next  results
}

func (r *Resolver) customerRows(ctx context.Context, who auth.Caller) *customerRows {
	c := &customerRows{resolver: r, key: customerKey{who.Issuer, who.Subject, who.PersonID, value.LanguageOf(ctx)}}
	if r.customers != nil {
		c.cached, _ = r.customers.Get(ctx, c.key)
	}
	return c
}

// recording returns a batch function that uses the prefetch, and notes its results for the entry.
func (c *customerRows) recording(loader loaderKey, batch batchFunc) batchFunc {
	return func(ctx context.Context, keys []any) ([]any, error) {
		values, err := batch(c.begin(ctx), keys)
		c.mu.Lock()
		defer c.mu.Unlock()
		for i := 0; err == nil && i < len(keys) && len(c.next) < maxResults; i++ {
			c.next = append(c.next, result{keys[i].(value.ID), loader, values[i]})
		}
		return values, err
	}
}

// begin returns the context of one batch.
func (c *customerRows) begin(ctx context.Context) context.Context {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r := c.resolver; c.reads == nil {
		c.reads = graph.NewCustomerReads(ctx, r.services.Log, r.services.Cache, c.key.person)
		if c.cached != nil { // Reading it again checks it, and gives the new entry its dependencies.
			earlier, _ := r.customers.Get(c.reads.Trace.Context(ctx), c.key)
			c.next = slices.Clip(earlier)
		}
	}
	return c.reads.Context(ctx)
}

// store replaces the customer's entry, if the query has loaded anything.
func (c *customerRows) store() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.reads != nil && c.resolver.customers != nil {
		c.resolver.customers.Put(c.key, slices.Clone(c.next), c.next.bytes(), c.reads.Trace)
	}
}
