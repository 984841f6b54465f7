package connectors

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"sync/atomic"
	"time"
)

// newTransport returns a transport for HTTP/1.1 only, because Go resends HTTP/2 requests by itself.
func newTransport(options Options) (*http.Transport, error) {
	tlsConfig, err := options.tlsConfig()
	if err != nil {
		return nil, err
	}
	var protocols http.Protocols
	protocols.SetHTTP1(true)
	return &http.Transport{
		Proxy:               http.ProxyFromEnvironment,
		DialContext:         (&net.Dialer{Timeout: options.Timeout}).DialContext,
		TLSClientConfig:     tlsConfig,
		TLSHandshakeTimeout: options.Timeout,
		Protocols:           &protocols,
		MaxIdleConnsPerHost: options.MaxConcurrent,
		IdleConnTimeout:     time.Minute,
	}, nil
}

// singleUse returns a transport for one write. Go resends a request only on a
// connection that was used before, and the socket itself refuses to send once
// the deadline has passed.
func (c *Client) singleUse(deadline time.Time) *http.Transport {
	transport := c.pooled.Clone()
	transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := (&net.Dialer{Deadline: deadline}).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		if err := conn.SetDeadline(deadline); err != nil {
			return nil, errors.Join(err, conn.Close())
		}
		return conn, nil
	}
	return transport
}

// withoutResend stops Go from resending a write: it closes any connection that is obtained while an
// earlier attempt has had no response. This matters with a handshake such as NTLM, which sends the
// write on a used connection. If that one breaks, Go tries a new one.
func withoutResend(ctx context.Context) context.Context {
	var unanswered atomic.Bool
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn: func(info httptrace.GotConnInfo) {
			if unanswered.Swap(true) {
				_ = info.Conn.Close() // The attempt then fails, and reports it.
			}
		},
		GotFirstResponseByte: func() { unanswered.Store(false) },
	})
}

func (c *Client) roundTrip(ctx context.Context, request Request) (*Response, *Error) {
	var transport http.RoundTripper = c.pooled
	if request.Write {
		deadline, _ := ctx.Deadline()
		single := c.singleUse(deadline)
		defer single.CloseIdleConnections()
		transport, ctx = single, withoutResend(ctx)
	}
	if c.options.WrapTransport != nil {
		transport = c.options.WrapTransport(transport)
	}

	var connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn: func(httptrace.GotConnInfo) { connected.Store(true) },
	})
	outgoing, err := http.NewRequestWithContext(ctx, request.Method, request.URL, bytes.NewReader(request.Body))
	if err != nil {
		return nil, &Error{Class: NotSent, Err: withoutURL(err)}
	}
	if request.Header != nil {
		outgoing.Header = request.Header.Clone()
	}
	if request.Host != "" {
		outgoing.Host = request.Host
	}

	response, err := transport.RoundTrip(outgoing)
	if err != nil {
		if !connected.Load() {
			return nil, &Error{Class: NotSent, Err: withoutURL(err)}
		}
		return nil, &Error{Class: Unknown, Err: withoutURL(err)}
	}
	defer response.Body.Close()

	body, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, c.options.MaxResponseBytes))
	if _, exceeded := errors.AsType[*http.MaxBytesError](err); exceeded {
		err = ErrTooLarge
	}
	if err != nil {
		return nil, &Error{Class: Unknown, Status: response.StatusCode, Err: err}
	}
	return &Response{Status: response.StatusCode, Header: response.Header, Body: body}, nil
}

// withoutURL drops the address from an error: its query can hold personal data.
func withoutURL(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	return err
}
