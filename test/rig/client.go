//go:build unix

package rig

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var httpClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}

// requestID goes with every request, so that equal requests get equal errors.
const requestID = "00000000-0000-4000-8000-000000000000"

// Vars is a request's variables, or an input object.
type Vars = map[string]any

// Endpoint is a gateway as its clients know it.
type Endpoint struct {
	T   testing.TB
	URL string
	Key auth.LocalKey
}

// As returns a client with a token for the caller, which lasts an hour unless the caller says otherwise.
func (e Endpoint) As(caller auth.Caller) *Client {
	e.T.Helper()
	if caller.Expires.IsZero() {
		caller.Expires = time.Now().Add(time.Hour)
	}
	token, err := e.Key.Sign(caller)
	if err != nil {
		e.T.Fatal(err)
	}
	return e.WithToken(token)
}

// WithToken returns a client with any token, or none for "".
func (e Endpoint) WithToken(token string) *Client {
	c := &Client{t: e.T, url: e.URL + "/graphql", Header: http.Header{"X-Request-Id": {requestID}}}
	if token != "" {
		c.Header.Set("Authorization", "Bearer "+token)
	}
	return c
}

// Customer returns the client of a signed-in customer.
func (e Endpoint) Customer(number string) *Client {
	return e.As(auth.Caller{Role: auth.Customer, CustomerNumber: number})
}

// Analyst returns an analyst's client.
func (e Endpoint) Analyst() *Client { return e.As(auth.Caller{Role: auth.Analyst}) }

// Agent returns an agent's client.
func (e Endpoint) Agent() *Client { return e.As(auth.Caller{Role: auth.Agent}) }

// Admin returns an admin's client.
func (e Endpoint) Admin() *Client { return e.As(auth.Caller{Role: auth.Admin}) }

// Client speaks GraphQL over HTTP.
type Client struct {
	// Header goes with every request.
	Header http.Header

	t   testing.TB
	url string
}

// In returns the client for use in a subtest.
func (c *Client) In(t testing.TB) *Client { return &Client{Header: c.Header, t: t, url: c.url} }

// Response is a whole GraphQL response.
type Response struct {
	JSON
	// Text is the body as it was sent.
	Text   string
	Status int
	Header http.Header
}

// Codes returns the code of each error.
func (r Response) Codes() []string { return r.Get("errors").Strings("extensions.code") }

// Try sends a request, and returns a failure of the connection as an error.
func (c *Client) Try(ctx context.Context, query string, variables Vars) (Response, error) {
	ctx, cancel := context.WithTimeout(ctx, servers.Patience)
	defer cancel()
	answer, err := c.post(ctx, query, variables, "application/json")
	if err != nil {
		return Response{}, err
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	if err != nil {
		return Response{}, err
	}
	parsed, err := parse(c.t, body)
	return Response{parsed, string(body), answer.StatusCode, answer.Header}, err
}

func (c *Client) post(ctx context.Context, query string, variables Vars, accept string) (*http.Response, error) {
	body, err := json.Marshal(Vars{"query": query, "variables": variables})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = c.Header.Clone()
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", accept)
	return httpClient.Do(request)
}

// Do sends a request and returns the response, errors and all.
func (c *Client) Do(query string, variables Vars) Response {
	c.t.Helper()
	response, err := c.Try(c.t.Context(), query, variables)
	if err != nil {
		c.t.Fatal(err)
	}
	return response
}

// Query sends a request that must give no errors, and returns its data.
func (c *Client) Query(query string, variables Vars) JSON {
	c.t.Helper()
	return c.Do(query, variables).data()
}

func (j JSON) data() JSON {
	j.t.Helper()
	if errs := j.Get("errors"); !errs.IsNull() {
		j.t.Fatalf("unexpected errors: %s", errs)
	}
	return j.Get("data")
}

// Eventually repeats a query until a path in its data has the value, for changes that raise no event.
func (c *Client) Eventually(query string, variables Vars, path, want string) (data JSON) {
	c.t.Helper()
	servers.Until(c.t, path+" is "+want, func() bool {
		data = c.Do(query, variables).Get("data")
		return data.Get(path).String() == want
	})
	return data
}
