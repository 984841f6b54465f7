package micropayment

import (
	"context"
	"fmt"
	"net/http"

	"github.com/stadttor/stadttor/connectors"
)

const vendor = "micropayment"

// Client calls the Debit API. It is safe for concurrent use.
type Client struct {
	config Config
	http   *connectors.Client
}

// New returns a client. It does not contact the vendor.
func New(config Config) (*Client, error) {
	config = config.withDefaults()
	if err := config.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", vendor, err)
	}
	client, err := connectors.New(vendor, config.HTTP)
	if err != nil {
		return nil, fmt.Errorf("%s: Config.HTTP: %w", vendor, err)
	}
	return &Client{config: config, http: client}, nil
}

// Close drops idle connections.
func (c *Client) Close() { c.http.Close() }

// Health returns the vendor's state, as seen from this client's calls.
func (c *Client) Health() connectors.Health { return c.http.Health() }

// Mode returns the mode in which every call is made.
func (c *Client) Mode() Mode { return c.config.Mode }

// Generation returns the generation that the client speaks.
func (c *Client) Generation() Generation { return c.config.Generation }

// Charset returns the character set of requests.
func (c *Client) Charset() Charset { return c.config.Charset }

// newRead returns a request that changes nothing.
func (c *Client) newRead(action string) *request {
	r := &request{action: action, charset: c.config.Charset, sepa: c.config.Generation == GenerationSEPA}
	r.set("action", action)
	r.set("accessKey", c.config.AccessKey)
	// Always send testMode: contrary to its manual, the vendor has treated a missing one as 1.
	if c.config.Mode == ModeTest {
		r.set("testMode", "1")
	} else {
		r.set("testMode", "0")
	}
	return r
}

// newWrite returns a request that changes something.
func (c *Client) newWrite(action string) *request {
	r := c.newRead(action)
	r.write = true
	return r
}

// newTestCall returns a request for one of the vendor's test functions.
func (c *Client) newTestCall(action string) *request {
	r := c.newWrite(action)
	if c.config.Mode != ModeTest {
		r.reject("testMode", ErrTestOnly)
	}
	return r
}

// call sends a request and decodes its answer. It uses POST, which keeps
// the key and bank details out of logged URLs.
func call[Result any](ctx context.Context, c *Client, r *request, decode func(*message) Result) (Result, error) {
	var result, none Result
	if r.err != nil {
		return none, &connectors.Error{Vendor: vendor, Op: r.action, Class: connectors.Refused, Err: r.err}
	}
	err := c.http.Do(ctx, connectors.Request{
		Op:     r.action,
		Method: http.MethodPost,
		URL:    c.config.URL,
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded; charset=" + string(r.charset)}},
		Body:   []byte(r.form()),
		Write:  r.write,
	}, func(response *connectors.Response) error {
		if response.Status != http.StatusOK {
			return connectors.StatusError(response.Status)
		}
		answer := parseAnswer(response.Body)
		if err := c.failure(r.action, answer); err != nil {
			return err
		}
		result = decode(answer)
		return answer.err
	})
	if err != nil {
		return none, err
	}
	return result, nil
}

// send is call for a function that returns nothing.
func send(ctx context.Context, c *Client, r *request) error {
	_, err := call(ctx, c, r, func(*message) struct{} { return struct{}{} })
	return err
}
