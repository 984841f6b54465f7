package graph

import (
	"context"
	"crypto/sha256"
	"net/http"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// AnswerCache keeps the answers to customers' queries. All that a customer can
// read belongs to their person, so one tag covers the database's part of an
// answer; staff, whose answers span everyone and may be audited, are left out.
type AnswerCache struct {
	log   *event.Log
	cache *cache.Cache
	kept  *cache.Memo[answerKey, *answer]
}

// NewAnswerCache returns a cache of about maxBytes, or nil for 0.
func NewAnswerCache(log *event.Log, c *cache.Cache, maxBytes uint64) *AnswerCache {
	if maxBytes == 0 {
		return nil
	}
	return &AnswerCache{log, c, cache.NewMemo[answerKey, *answer](c, maxBytes)}
}

type answerKey struct {
	issuer, subject string
	role            auth.Role
	person          value.ID
	language        value.Language
	// request covers the document, the variables and the extensions, as they were sent.
	request [sha256.Size]byte
	// inParts keeps a whole answer from a client that would take what it defers later.
	get, inParts bool
}

// keyOf returns false for a request whose answer is never kept.
func (c *AnswerCache) keyOf(ctx context.Context, r *http.Request, request []byte, accept accepted) (answerKey, bool) {
	caller := auth.CallerOf(ctx)
	if c == nil || caller.Role != auth.Customer || caller.PersonID == "" || accept.events(false) {
		return answerKey{}, false
	}
	return answerKey{caller.Issuer, caller.Subject, caller.Role, caller.PersonID, value.LanguageOf(ctx), sha256.Sum256(request), r.Method == http.MethodGet, accept.parts()}, true
}

func (c *AnswerCache) find(ctx context.Context, key answerKey) (*answer, bool) {
	if c.log.Sync(ctx) != nil {
		return nil, false // Executing the query reports it.
	}
	return c.kept.Get(ctx, key)
}

// fill runs a query, and keeps its answer if nothing in it forbids that.
func (c *AnswerCache) fill(ctx context.Context, key answerKey, run func(context.Context) *graphql.Response) *answer {
	ctx, trace := c.log.TraceRows(ctx, c.cache, key.person)
	response := run(connectors.WithObserver(ctx, spoilByLiveRead))
	a := answerOf(response)
	if a != nil && len(response.Errors)+len(response.Extensions) == 0 {
		c.kept.Put(key, a, len(a.body)*3/2, trace) // With room for its compressed form.
	}
	return a
}

// spoilByLiveRead catches vendor calls that go round the entity cache: nothing would void what they read.
func spoilByLiveRead(ctx context.Context, _, _ string) func(error) {
	cache.Spoil(ctx)
	return nil
}
