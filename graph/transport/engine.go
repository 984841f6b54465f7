package transport

import (
	"context"
	"crypto/sha256"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// CodeUnknownHash asks a client to send the document of a persisted query. It
// comes with HTTP 200, since Apollo iOS does not read the body of a failure.
const CodeUnknownHash value.ErrorCode = "PERSISTED_QUERY_NOT_FOUND"

// Engine checks and executes requests.
type Engine interface {
	// Prepare returns the operation of a request, or else the response that rejects
	// it. incremental says that the client accepts deferred fragments as later parts.
	Prepare(ctx context.Context, params *graphql.RawParams, incremental bool) (op *Operation, rejection *graphql.Response)
	// Reject returns the response to a request that is not executed.
	Reject(ctx context.Context, err error) *graphql.Response
}

// Operation is a request that has passed every check.
type Operation struct {
	Kind ast.Operation
	// Incremental is set where the response may come in parts. The Data of each
	// part after the first is a list of patches.
	Incremental bool
	Start       func(context.Context) Responses
	// Release must be called when the operation has ended.
	Release func()
}

// Responses returns an operation's next response, or nil after the last.
type Responses func() *graphql.Response

// Only returns a single response.
func Only(response *graphql.Response) Responses {
	return func() (next *graphql.Response) {
		next, response = response, nil
		return next
	}
}

// Cache holds the responses to queries.
type Cache interface {
	// Covers reports whether the caller's responses are cached.
	Covers(ctx context.Context) bool
	Find(ctx context.Context, request Fingerprint) (*Body, bool)
	// Fill runs a query, and caches its response if nothing forbids that.
	Fill(ctx context.Context, request Fingerprint, run func(context.Context) *graphql.Response) *Body
}

// Fingerprint identifies a request in the cache.
type Fingerprint struct {
	// hash covers the document, the variables and the extensions.
	hash [sha256.Size]byte
	// incremental is part of the key, so that a client that accepts parts still gets them.
	get, incremental bool
}
