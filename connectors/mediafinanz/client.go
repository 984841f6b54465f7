package mediafinanz

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/singleflight"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/soap"
)

const vendor = "mediafinanz"

// changesState lists the service's functions, and says which of them change
// something. Reading a feed does: it opens a transaction.
var changesState = map[string]bool{
	"bookDirectPayment":         true,
	"closeClaim":                true,
	"commitTransaction":         true,
	"enableLongTermObservation": true,
	"getClaimAccountingChanges": true,
	"getClaimAccountingSummary": false,
	"getClaimHistory":           false,
	"getClaimOptions":           false,
	"getClaimStatus":            false,
	"getClaimStatusChanges":     true,
	"getMessageHistory":         false,
	"getNewMessages":            true,
	"getPayoutClaimList":        false,
	"getPayoutList":             false,
	"newClaim":                  true,
	"sendMessage":               true,
	"updateAnnotation":          true,
}

// Functions returns the names of the service's functions, sorted.
func Functions() []string { return slices.Sorted(maps.Keys(changesState)) }

// Client calls the service for one creditor. It is safe for concurrent use.
type Client struct {
	config   Config
	wsdlFile string // empty where the WSDL is at an address
	auth     field
	http     *connectors.Client

	loading singleflight.Group
	loaded  atomic.Pointer[service]
}

// New returns a client. It does not load the WSDL: the first call does, and
// fails as [connectors.NotSent] if it cannot.
func New(config Config) (*Client, error) {
	wsdlFile, err := config.wsdlFile()
	if err == nil {
		err = config.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", vendor, err)
	}
	transport, err := connectors.New(vendor, config.HTTP)
	if err != nil {
		return nil, fmt.Errorf("%s: Config.HTTP: %w", vendor, err)
	}
	config.Actions = maps.Clone(config.Actions)
	return &Client{config: config, wsdlFile: wsdlFile, auth: config.auth(), http: transport}, nil
}

// Close drops idle connections.
func (c *Client) Close() { c.http.Close() }

// Health returns the vendor's state, as seen from this client's calls.
func (c *Client) Health() connectors.Health { return c.http.Health() }

// call invokes a function, with the credentials as its first argument, and
// passes the result's wrapper element to read.
func call[T any](ctx context.Context, c *Client, function string, read func(reader) T, arguments ...field) (T, error) {
	var result, none T
	request, err := c.prepare(ctx, function, arguments)
	if err != nil {
		return none, err
	}
	err = c.http.Do(ctx, request, func(response *connectors.Response) error {
		wrapper, err := c.unwrap(response)
		if err != nil {
			return err
		}
		result = read(reader{element: wrapper, err: &err})
		return err
	})
	if err != nil {
		return none, err
	}
	return result, nil
}

// callBool calls a function that answers with a boolean. False is a refusal.
func (c *Client) callBool(ctx context.Context, function string, arguments ...field) error {
	_, err := call(ctx, c, function, func(answer reader) bool {
		done := answer.result().boolean()
		if !done {
			answer.fail(&connectors.Error{Class: connectors.Refused, Err: ErrDeclined})
		}
		return done
	}, arguments...)
	return err
}

func (c *Client) prepare(ctx context.Context, function string, arguments []field) (connectors.Request, error) {
	fail := func(class connectors.Class, cause error) (connectors.Request, error) {
		return connectors.Request{}, &connectors.Error{Vendor: vendor, Op: function, Class: class, Err: cause}
	}
	if err := check("", arguments); err != nil {
		return fail(connectors.Refused, err)
	}
	service, err := c.service(ctx)
	if err != nil {
		return fail(connectors.NotSent, fmt.Errorf("%w: %w", ErrNoWSDL, err))
	}
	binding, ok := service.bindings[function]
	if !ok {
		return fail(connectors.Refused, errors.New("the WSDL does not offer this function"))
	}
	return connectors.Request{
		Op:     function,
		Method: http.MethodPost,
		URL:    service.address,
		Header: http.Header{"Content-Type": {"text/xml; charset=utf-8"}, "SOAPAction": {`"` + binding.action + `"`}},
		Body:   soap.Envelope(soap.V11, binding.encode(append([]field{c.auth}, arguments...))),
		Write:  changesState[function],
	}, nil
}

// unwrap returns the result's wrapper element. It looks for a fault at any HTTP status,
// since the manual does not say which status comes with one.
func (c *Client) unwrap(response *connectors.Response) (*element, error) {
	succeeded := response.Status/100 == 2
	message, err := soap.Read(response.Header.Get("Content-Type"), response.Body)
	switch {
	case err != nil && succeeded:
		return nil, err
	case err != nil:
		return nil, connectors.StatusError(response.Status)
	case message.Fault != nil:
		return nil, faultError(message.Fault, c.config.licenceKey())
	case !succeeded:
		return nil, errors.New("the answer has an error status but no fault")
	}
	return parseBody(message.Body)
}
