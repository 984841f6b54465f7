package transport

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var fuzzLimits = limits.Limits{JSONValues: 20}

// checkParsed requires either a request with a document, or an error that is meant for the client.
func checkParsed(t *testing.T, params *graphql.RawParams, err error) {
	t.Helper()
	_, overLimit := errors.AsType[*limits.Error](err)
	failure, explained := errors.AsType[*value.Error](err)
	switch {
	case overLimit, explained && failure.Code == value.CodeBadUserInput:
	case err != nil:
		t.Fatalf("an error without a code: %v", err)
	case params.Query == "" && params.Extensions["persistedQuery"] == nil:
		t.Fatal("accepted a request without a document")
	case !utf8.ValidString(params.Query) || !utf8.ValidString(params.OperationName):
		t.Fatalf("accepted text that is not UTF-8: %+v", params)
	case max(countValues(params.Variables), countValues(params.Extensions)) > fuzzLimits.JSONValues:
		t.Fatalf("accepted too many values: %+v", params)
	}
}

// countValues counts the values within decoded JSON.
func countValues(decoded any) (count int) {
	switch container := decoded.(type) {
	case map[string]any:
		for _, item := range container {
			count += 1 + countValues(item)
		}
	case []any:
		for _, item := range container {
			count += 1 + countValues(item)
		}
	}
	return count
}

// Whatever is accepted by POST means the same by GET.
func FuzzRequestBody(f *testing.F) {
	for _, seed := range []string{
		`{"query": "query A($n: Int) { a(n: $n) }", "operationName": "A", "variables": {"n": 1099511627776123456789, "s": "\"[,\\"}}`,
		"\ufeff" + `{"extensions": {"persistedQuery": {"version": 1, "sha256Hash": "ab"}}, "variables": null}`,
		`{"query": "{ a }"} {}`, `[{"query": "{ a }"}]`, `{"query": 1}`, `{"query": "{ a }", "variables": "{}"}`, "{\"query\": \"\xff\"}", `null`, ``,
		`{"query": "{ a }", "variables": {"v": ` + strings.Repeat("[", 30) + strings.Repeat("]", 30) + `}}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		params, err := paramsOfBody(body, fuzzLimits)
		if checkParsed(t, params, err); err != nil {
			return
		}
		if !json.Valid(bytes.TrimPrefix(body, byteOrderMark)) {
			t.Fatal("accepted what is not JSON")
		}
		search := url.Values{
			"query": {params.Query}, "operationName": {params.OperationName},
			"variables": {string(marshal(params.Variables))}, "extensions": {string(marshal(params.Extensions))},
		}
		params.Headers = nil
		if again, err := paramsOfQuery([]byte(search.Encode()), fuzzLimits); err != nil || !reflect.DeepEqual(again, params) {
			t.Fatalf("by POST %+v, by GET %+v (%v)", params, again, err)
		}
	})
}

func FuzzQueryString(f *testing.F) {
	for _, seed := range []string{
		`query=%7Ba%7D&variables=%7B%22n%22%3A2.0%7D&operationName=A`, `extensions={"persistedQuery":{}}`,
		`query=%ff`, `query=a&operationName=%ff`, `query=%`, `query=a;b`, `query=a&variables=[]`, `query=a&variables={}x`, ``,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, search []byte) {
		params, err := paramsOfQuery(search, fuzzLimits)
		checkParsed(t, params, err)
	})
}

func FuzzAccept(f *testing.F) {
	for header := range acceptHeaders {
		f.Add(header)
	}
	f.Fuzz(func(t *testing.T, header string) {
		a := parseAccept([]string{header})
		for media, quality := range map[string]float64{
			mediaJSON: a.json, mediaGraphQL: a.graphQL, mediaEventStream: a.eventStream, mediaMultipart: max(a.deferredParts, a.subscriptionParts),
		} {
			if inRange := 0 <= quality && quality <= 1; !inRange || quality > 0 && !strings.Contains(strings.ToLower(header), media) {
				t.Errorf("%s has the quality %v", media, quality)
			}
		}
		if lines := parseAccept(strings.Split(header, ",")); lines != a {
			t.Errorf("on one line %+v, on several %+v", a, lines)
		}
	})
}

// The gateway repeats a message's id in its replies, so that must survive encoding.
func FuzzWebSocketMessage(f *testing.F) {
	for _, seed := range []string{
		`{"type": "connection_init", "payload": {"Authorization": "Bearer a"}}`, `{"type": "ping"}`, `{"type": "complete", "id": "\ud800<"}`,
		`{"type": "subscribe", "id": "1", "payload": {"query": "{ a }", "variables": {"n": [1, {}]}}}`, `{"type": "subscribe", "id": "1", "payload": null}`,
		`{"type": "subscribe", "id": 1}`, `{"type": "ping"}{"type": "ping"}`, "{\"id\": \"\xff\"}", `[]`, `null`, ``,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		m, ok := parseMessage(text)
		if !ok {
			return
		}
		if !json.Valid(text) || !utf8.Valid(text) {
			t.Fatal("accepted what is not JSON in UTF-8")
		}
		if again, ok := parseMessage(marshal(m)); !ok || again.ID != m.ID || again.Type != m.Type {
			t.Fatalf("%+v became %+v", m, again)
		}
		params, err := paramsOfJSON(m.Payload, fuzzLimits)
		checkParsed(t, params, err)
	})
}
