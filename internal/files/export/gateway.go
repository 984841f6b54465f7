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

	// maxRefusals is how often in a row one page may get a 429.
	maxRefusals = 20
	defaultWait = 5 * time.Second
	maxWait     = 10 * time.Minute
)

// Gateway is where an export asks, and as whom.
type Gateway struct {
	url, token string
	client     http.Client
	notices    io.Writer
}

// NewGateway takes the gateway's address, with or without /graphql. Waits are announced to notices.
func NewGateway(address, token string, notices io.Writer) (*Gateway, error) {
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
	return &Gateway{url: parsed.String(), token: token, notices: notices, client: http.Client{
		Timeout: pageTimeout,
		// The token is for this address alone.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// ask returns the data of an answer that has no errors, and waits out the rate limit for it.
func (g *Gateway) ask(ctx context.Context, document string, variables Variables) (any, error) {
	body, err := json.Marshal(Request{Query: document, Variables: variables})
	if err != nil {
		return nil, err
	}
	for refusals := 1; ; refusals++ {
		data, err := g.post(ctx, body)
		limited, ok := errors.AsType[*rateLimited](err)
		if !ok || refusals == maxRefusals || limited.wait > maxWait {
			return data, err
		}
		fmt.Fprintf(g.notices, "The rate limit is reached. Waiting %s.\n", limited.wait)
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
	var answer struct {
		Data   any
		Errors gqlerror.List
	}
	decoder := json.NewDecoder(io.LimitReader(response.Body, maxPageBytes))
	decoder.UseNumber()
	err = decoder.Decode(&answer)
	switch {
	case len(answer.Errors) > 0 && answer.Errors[0] != nil:
		return nil, refusal(answer.Errors[0])
	case response.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("%s answers %s, and no GraphQL", g.url, response.Status)
	case err != nil || answer.Data == nil:
		return nil, fmt.Errorf("the answer of %s is not GraphQL, or was cut short: %w", g.url, cmp.Or(err, errors.New("it has no data")))
	}
	return answer.Data, nil
}

// refusal names no line, since the gateway has seen the rewritten query.
func refusal(e *gqlerror.Error) error {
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
