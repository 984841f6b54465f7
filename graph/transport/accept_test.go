package transport

import "testing"

var acceptHeaders = map[string]accepted{
	// Apollo iOS and Apollo Kotlin
	"multipart/mixed;deferSpec=20220824,application/graphql-response+json,application/json":     {json: 1, graphQL: 1, deferredParts: 1},
	"multipart/mixed;subscriptionSpec=1.0, application/graphql-response+json, application/json": {json: 1, graphQL: 1, subscriptionParts: 1},
	`multipart/mixed;boundary="graphql";subscriptionSpec=1.0,application/json`:                  {json: 1, subscriptionParts: 1},
	// Apollo Client
	"multipart/mixed;boundary=graphql;subscriptionSpec=1.0,application/graphql-response+json,application/json;q=0.9": {json: 0.9, graphQL: 1, subscriptionParts: 1},
	// urql
	"application/graphql-response+json, application/graphql+json, application/json, text/event-stream, multipart/mixed": {json: 1, graphQL: 1, eventStream: 1, deferredParts: 1},
	// Formats of parts that the gateway does not write
	"multipart/mixed;incrementalSpec=v0.2, multipart/mixed;subscriptionSpec=2.0, application/json": {json: 1},

	"TEXT/Event-Stream ; Q=0.5, application/json;q=0":                      {eventStream: 0.5},
	"application/json;q=NaN, text/event-stream;q=2, multipart/mixed;;\"=,": {},

	"*/*": {},
	"":    {},
}

func TestAcceptHeadersOfKnownClients(t *testing.T) {
	for header, want := range acceptHeaders {
		if got := parseAccept([]string{header}); got != want {
			t.Errorf("%s: got %+v, want %+v", header, got, want)
		}
	}
}
