package graph

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/graph/transport"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ResponseCache holds the responses to customers' queries. All that a customer can
// read belongs to their person, so one tag covers the database's part of a
// response; staff, whose responses span everyone and may be audited, are left out.
type ResponseCache struct {
	log    *event.Log
	cache  *cache.Cache
	bodies *cache.Memo[cacheKey, *transport.Body]
}

// NewResponseCache returns a cache of about maxBytes, or nil for 0.
func NewResponseCache(log *event.Log, c *cache.Cache, maxBytes uint64) *ResponseCache {
	if maxBytes == 0 {
		return nil
	}
	return &ResponseCache{log, c, cache.NewMemo[cacheKey, *transport.Body](c, maxBytes, event.MaxRowAge)}
}

type cacheKey struct {
	issuer, subject string
	person          value.ID
	language        value.Language
	request         transport.Fingerprint
}

func cacheKeyOf(ctx context.Context, request transport.Fingerprint) cacheKey {
	caller := auth.CallerOf(ctx)
	return cacheKey{caller.Issuer, caller.Subject, caller.PersonID, value.LanguageOf(ctx), request}
}

// Covers reports whether the caller's responses are cached. A nil cache covers nobody.
func (c *ResponseCache) Covers(ctx context.Context) bool {
	caller := auth.CallerOf(ctx)
	return c != nil && caller.Role == auth.Customer && caller.PersonID != ""
}

// Find returns the response to a request, if none of its data has changed.
func (c *ResponseCache) Find(ctx context.Context, request transport.Fingerprint) (*transport.Body, bool) {
	return c.bodies.GetAfter(ctx, cacheKeyOf(ctx, request), c.log.Sync) // If Sync fails, executing the query reports it.
}

// Fill runs a query, and caches its response if nothing in it forbids that.
func (c *ResponseCache) Fill(ctx context.Context, request transport.Fingerprint, run func(context.Context) *graphql.Response) *transport.Body {
	key := cacheKeyOf(ctx, request)
	ctx, trace := c.log.TraceRows(ctx, c.cache, key.person)
	response := run(watchVendorCalls(ctx))
	body := transport.NewBody(response)
	if body != nil && len(response.Errors)+len(response.Extensions) == 0 {
		c.bodies.Put(key, body, body.Len()*3/2, trace) // With room for its compressed form.
	}
	return body
}

// watchVendorCalls marks traced work uncacheable when it calls a vendor past the
// vendor cache, since nothing would invalidate what it read.
func watchVendorCalls(ctx context.Context) context.Context {
	return connectors.WithObserver(ctx, func(ctx context.Context, _, _ string) func(error) {
		cache.MarkUncacheable(ctx)
		return nil
	})
}
