package schleupen

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/http/httpguts"

	"github.com/stadttor/stadttor/connectors"
)

// BasePath is where a standard installation serves the interface.
const BasePath = "/Schleupen/IVP/SchnittstelleProzessanbindung"

const vendor = "schleupen"

// Config says how to reach one tenant of one installation.
type Config struct {
	// URL is the interface's address. Without a path it gets BasePath.
	URL string
	// DataSource (Datenquelle) names the database, and so decides between test
	// and live. It has no default.
	DataSource string
	// Tenant (Mandant) is text: leading zeros count.
	Tenant string
	Auth   Auth
	// Overrides are name=value pairs that choose between readings where the vendor's
	// manual is unclear. DefaultOverrides lists the names.
	Overrides []string
	HTTP      connectors.Options
}

// Client calls Schleupen.CS. It is safe for concurrent use.
type Client struct {
	base    string
	header  http.Header
	dialect dialect
	http    *connectors.Client
	tokens  *tokenSource // nil without a client-credentials grant
}

// New checks the configuration and returns a client. It makes no call.
func New(config Config) (*Client, error) {
	base, err := parseURL(config.URL)
	if err != nil {
		return nil, fmt.Errorf("schleupen: Config.URL: %w", err)
	}
	if base.RawQuery != "" {
		return nil, errors.New("schleupen: Config.URL: must have no query")
	}
	if strings.Trim(base.Path, "/") == "" {
		base.Path = BasePath
	}
	if !isHeaderValue(config.DataSource) {
		return nil, errors.New("schleupen: Config.DataSource: must be one line of text, and not empty")
	}
	if !isHeaderValue(config.Tenant) || utf8.RuneCountInString(config.Tenant) > MaxTenant {
		return nil, fmt.Errorf("schleupen: Config.Tenant: must be text of 1 to %d characters", MaxTenant)
	}
	if err := config.Auth.validate(); err != nil {
		return nil, err
	}

	c := &Client{
		base: strings.TrimRight(base.String(), "/"),
		header: http.Header{
			"Accept":       {"*/*"},
			"X-Datasource": {config.DataSource},
			"X-Mandant":    {config.Tenant},
		},
	}
	if c.dialect, err = parseOverrides(config.Overrides); err != nil {
		return nil, fmt.Errorf("schleupen: Config.Overrides: %w", err)
	}
	if authorization := config.Auth.header(); authorization != "" {
		c.header.Set("Authorization", authorization)
	}
	if config.Auth.Scheme == NTLM {
		config.HTTP.WrapTransport = withNTLM(config.HTTP.WrapTransport)
	}
	if c.http, err = connectors.New(vendor, config.HTTP); err != nil {
		return nil, fmt.Errorf("schleupen: Config.HTTP: %w", err)
	}
	if config.Auth.TokenURL != "" {
		if c.tokens, err = newTokenSource(config.Auth); err != nil {
			return nil, fmt.Errorf("schleupen: Config.Auth.TokenHTTP: %w", err)
		}
	}
	return c, nil
}

func parseURL(text string) (*url.URL, error) {
	address, err := url.Parse(text)
	if err != nil || address.Host == "" || (address.Scheme != "http" && address.Scheme != "https") {
		return nil, errors.New("must be an http or https address")
	}
	if address.User != nil || address.Fragment != "" {
		return nil, errors.New("must hold neither credentials nor a fragment")
	}
	return address, nil
}

func isHeaderValue(text string) bool {
	return strings.TrimSpace(text) != "" && httpguts.ValidHeaderFieldValue(text)
}

// Close drops idle connections.
func (c *Client) Close() {
	c.http.Close()
	if c.tokens != nil {
		c.tokens.http.Close()
	}
}

// Health returns the vendor's state, as seen from this client's calls. It includes
// the token endpoint, since no call works without a token.
func (c *Client) Health() connectors.Health {
	health := c.http.Health()
	if c.tokens != nil {
		grants := c.tokens.http.Health()
		health.BreakerOpen, health.Denied = health.BreakerOpen || grants.BreakerOpen, health.Denied || grants.Denied
		if grants.LastFailure.After(health.LastFailure) {
			health.LastFailure = grants.LastFailure
		}
	}
	return health
}

// call is one request, ready to send.
type call struct {
	op     string
	method string
	path   string
	// builder holds the first validation error of the path and the body.
	builder   *builder
	mediaType string
	body      []byte
	// items is the length of a body that is a list.
	items int
	// fallback is the reference to return if the Location header names none.
	fallback Reference
	// doneAtNoContent marks a write that is finished if the status is 204, and otherwise runs later.
	doneAtNoContent bool
}

func mediaType(name string) string { return "application/sag." + name + ".v1+json" }

func (c *Client) write(ctx context.Context, call call) (Reference, error) {
	var reference Reference
	err := c.send(ctx, call, func(response *connectors.Response) error {
		if isHTML(response.Body) && response.Status == http.StatusOK {
			return errors.New("the answer is a web page, which the interface never sends")
		}
		if call.doneAtNoContent && response.Status == http.StatusNoContent {
			call.fallback = done
		}
		reference = referenceOf(response.Header.Get("Location"), call.fallback)
		return nil
	})
	return reference, err
}

// send passes a 2xx response to read, and classifies any other as a failure.
func (c *Client) send(ctx context.Context, call call, read func(*connectors.Response) error) error {
	if call.builder.err != nil {
		return &connectors.Error{Vendor: vendor, Op: call.op, Class: connectors.Refused, Err: call.builder.err}
	}
	request := connectors.Request{
		Op: call.op, Method: call.method, URL: c.base + call.path,
		Header: c.header.Clone(), Body: call.body, Write: call.method != http.MethodGet,
	}
	if call.mediaType != "" {
		request.Header.Set("Content-Type", call.mediaType)
	}
	var token callToken
	if c.tokens != nil {
		var failure *connectors.Error
		if token, failure = c.tokens.get(ctx); failure != nil {
			failure.Vendor, failure.Op = vendor, call.op
			return failure
		}
		request.Header.Set("Authorization", "Bearer "+token.AccessToken)
	}
	return c.http.Do(ctx, request, func(response *connectors.Response) error {
		switch {
		case response.Status >= 200 && response.Status < 300:
			return read(response)
		case response.Status == http.StatusUnauthorized && c.tokens != nil:
			return c.tokens.rejected(token)
		default:
			return failureOf(response, call)
		}
	})
}
