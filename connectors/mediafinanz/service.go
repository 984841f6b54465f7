package mediafinanz

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"

	"github.com/stadttor/stadttor/connectors"
)

// ErrNoWSDL is the cause when a call is not sent because the WSDL cannot be loaded.
var ErrNoWSDL = errors.New("load the WSDL")

// service is the service's description, from the WSDL and the overrides.
type service struct {
	address  string
	bindings map[string]binding // by function
}

// binding says how to send one function.
type binding struct {
	style     Style
	action    string
	namespace string
	// wrapper names the element that holds the arguments.
	wrapper string
	// qualified puts the elements inside the wrapper into its namespace.
	qualified bool
	// parameters has the WSDL's names for the arguments, where it gives them.
	parameters []string
}

// service returns the service's description, and loads the WSDL on first use. Concurrent callers share
// one attempt, which continues if one of them gives up. A failure is not cached.
func (c *Client) service(ctx context.Context) (*service, error) {
	if loaded := c.loaded.Load(); loaded != nil {
		return loaded, nil
	}
	attempt := c.loading.DoChan("", func() (any, error) { return nil, c.load(context.WithoutCancel(ctx)) })
	select {
	case result := <-attempt:
		return c.loaded.Load(), result.Err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *Client) load(ctx context.Context) error {
	if c.loaded.Load() != nil {
		return nil
	}
	if c.wsdlFile != "" {
		document, err := os.ReadFile(c.wsdlFile)
		if err != nil {
			return err
		}
		return c.useWSDL(document)
	}
	request := connectors.Request{Op: "wsdl", Method: http.MethodGet, URL: c.config.URL}
	err := c.http.Do(ctx, request, func(response *connectors.Response) error {
		if response.Status != http.StatusOK {
			return fmt.Errorf("its address answers with HTTP %d", response.Status)
		}
		return c.useWSDL(response.Body)
	})
	// Return only the cause: this request's class does not apply to the caller's call.
	if failure, ok := errors.AsType[*connectors.Error](err); ok {
		return failure.Err
	}
	return err
}

func (c *Client) useWSDL(document []byte) error {
	svc, err := parseWSDL(document, c.config)
	if err != nil {
		return err
	}
	if svc.address, err = c.endpoint(svc.address); err != nil {
		return err
	}
	c.loaded.Store(svc)
	return nil
}

func (c *Client) endpoint(location string) (string, error) {
	if c.config.Endpoint != "" {
		return c.config.Endpoint, nil
	}
	base := &url.URL{}
	if c.wsdlFile == "" {
		base, _ = url.Parse(c.config.URL) // New has checked it.
	}
	address, err := base.Parse(location)
	switch {
	case err != nil || location == "" || !isHTTP(address.String()):
		return "", errors.New("it names no http or https address for the service; set Config.Endpoint")
	case base.Scheme == "https" && address.Scheme != "https":
		return "", errors.New("it came over https but names an unencrypted service address; set Config.Endpoint")
	}
	return address.String(), nil
}
