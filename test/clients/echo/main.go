// Command echo shows what the gateway's resolvers would be given. It reads one
// GraphQL request from each line of its input, passes it through the real endpoint,
// and prints a line with the response and the arguments of each root field.
package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"reflect"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/telemetry"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// recorder is a gqlgen extension that takes the place of every root field's resolver.
type recorder struct {
	schema *ast.Schema

	mu sync.Mutex
	// calls holds the arguments by response key.
	calls map[string]map[string]any
}

func (*recorder) ExtensionName() string { return "recorder" }

func (r *recorder) Validate(schema graphql.ExecutableSchema) error {
	r.schema = schema.Schema()
	return nil
}

func (r *recorder) InterceptField(ctx context.Context, _ graphql.Resolver) (any, error) {
	field, arguments := graphql.GetFieldContext(ctx), map[string]any{}
	for _, argument := range field.Field.Definition.Arguments {
		put(arguments, argument.Name, r.schema, argument.Type, reflect.ValueOf(field.Args[argument.Name]))
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.calls[field.Field.Alias] = arguments
	return nil, value.Errorf(value.CodeForbidden, "recorded")
}

func noLimits() (l limits.Limits) {
	for _, limit := range reflect.ValueOf(&l).Elem().Fields() {
		limit.SetInt(1 << 50)
	}
	return l
}

func main() {
	ctx, r := context.Background(), &recorder{}
	metrics, err := telemetry.Open(ctx, telemetry.Options{})
	if err != nil {
		log.Fatal(err)
	}
	server, err := graph.NewServer(graph.Options{
		Extensions: []graphql.HandlerExtension{r}, Limits: noLimits(), KeepAlive: time.Hour, Logger: slog.Default(), Telemetry: metrics,
		Authenticate: func(context.Context, string) (auth.Caller, error) {
			return auth.Caller{Role: auth.Admin, Expires: time.Now().Add(time.Hour)}, nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	lines, out := bufio.NewScanner(os.Stdin), json.NewEncoder(os.Stdout)
	for lines.Buffer(nil, 1<<20); lines.Scan(); {
		request, response := httptest.NewRequestWithContext(ctx, http.MethodPost, "/graphql", bytes.NewReader(lines.Bytes())), httptest.NewRecorder()
		request.Header = http.Header{
			"Authorization": {"Bearer any"}, "Content-Type": {"application/json"}, "Accept": {"application/graphql-response+json, text/event-stream"},
		}
		r.calls = map[string]map[string]any{}
		server.ServeHTTP(streamRecorder{response}, request)
		if err := out.Encode(map[string]any{"status": response.Code, "body": response.Body.String(), "calls": r.calls}); err != nil {
			log.Fatal(err)
		}
	}
	if err := lines.Err(); err != nil {
		log.Fatal(err)
	}
}

// streamRecorder accepts the deadlines that a stream sets.
type streamRecorder struct{ *httptest.ResponseRecorder }

func (streamRecorder) SetWriteDeadline(time.Time) error { return nil }
