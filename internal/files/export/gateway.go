package export

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	pageTimeout  = 5 * time.Minute
	maxPageBytes = 256 << 20

	// maxAttempts is how often in a row one page may get a 429.
	maxAttempts = 20
	defaultWait = 5 * time.Second
	maxWait     = 10 * time.Minute
)

// Gateway is the GraphQL client that fetches an export's pages.
type Gateway struct {
	url, token string
	client     http.Client
	progress   io.Writer
}

// NewGateway returns a client for the address, which may omit /graphql. It reports rate-limit waits to progress.
func NewGateway(address, token string, progress io.Writer) (*Gateway, error) {
	// No message repeats the address, which may hold a secret.
	parsed, err := url.Parse(address)
	switch {
	case err != nil || parsed.Host == "" || parsed.Scheme != "http" && parsed.Scheme != "https":
		return nil, errors.New("give an address such as https://gateway.example/graphql")
	case parsed.User != nil || parsed.RawQuery != "":
		return nil, errors.New("the address takes no password, token or other parameter, since addresses are logged")
	case parsed.Path == "" || parsed.Path == "/":
		parsed.Path = "/graphql"
	}
	return &Gateway{url: parsed.String(), token: token, progress: progress, client: http.Client{
		Timeout: pageTimeout,
		// Never send the token to another address.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// query returns the data of a response without errors. When rate-limited, it waits and retries.
func (g *Gateway) query(ctx context.Context, document string, variables Variables) (any, error) {
	body, err := json.Marshal(Request{Query: document, Variables: variables})
	if err != nil {
		return nil, err
	}
	for attempt := 1; ; attempt++ {
		data, err := g.post(ctx, body)
		limited, ok := errors.AsType[*rateLimited](err)
		if !ok || attempt == maxAttempts || limited.wait > maxWait {
			return data, err
		}
		fmt.Fprintf(g.progress, "The rate limit is reached. Waiting %s.\n", limited.wait)
		select {
		case <-time.After(limited.wait):
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

type rateLimited struct{ wait time.Duration }

func (r *rateLimited) Error() string {
	return fmt.Sprintf("the rate limit holds; try again in %s", r.wait)
}

func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 31); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if when, err := http.ParseTime(header); err == nil {
		return max(time.Second, time.Until(when).Round(time.Second))
	}
	return defaultWait
}

func (g *Gateway) post(ctx context.Context, body []byte) (any, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, g.url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+g.token)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", "application/json")
	response, err := g.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusTooManyRequests {
		return nil, &rateLimited{retryAfter(response.Header.Get("Retry-After"))}
	}
	var result struct {
		Data   any
		Errors gqlerror.List
	}
	decoder := json.NewDecoder(io.LimitReader(response.Body, maxPageBytes))
	decoder.UseNumber()
	err = decoder.Decode(&result)
	switch {
	case len(result.Errors) > 0 && result.Errors[0] != nil:
		return nil, convertError(result.Errors[0])
	case response.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("%s answers %s, and no GraphQL", g.url, response.Status)
	case err != nil || result.Data == nil:
		return nil, fmt.Errorf("the answer of %s is not GraphQL, or was cut short: %w", g.url, cmp.Or(err, errors.New("it has no data")))
	}
	return result.Data, nil
}

// convertError converts a GraphQL error. It omits the location, which refers to the rewritten query.
func convertError(e *gqlerror.Error) error {
	message := e.Message
	code, _ := e.Extensions["code"].(string)
	if code != "" {
		message += " (" + code + ")"
	}
	if len(e.Path) > 0 {
		message = e.Path.String() + ": " + message
	}
	return &value.Error{Code: cmp.Or(value.ErrorCode(code), value.CodeBadUserInput), Message: "the gateway answers: " + message}
}
