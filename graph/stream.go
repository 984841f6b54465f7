package graph

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/graph/transport"
)

// Disconnect drops the connection of a subscription that cannot go on without a
// gap. Merely ending the subscription would tell its client that it is complete.
func Disconnect(ctx context.Context) { transport.Disconnect(ctx) }

// wholeResponses drops a response whose fields were cut short by the end of its
// stream. The client would take its cursor, and never see that event whole.
func wholeResponses(ctx context.Context, next graphql.ResponseHandler) *graphql.Response {
	response := next(ctx)
	if ctx.Err() != nil && response != nil && response.Data != nil {
		return nil
	}
	return response
}
