package schleupen

import (
	"errors"
	"io"
	"net/http"

	"github.com/Azure/go-ntlmssp"
)

// maxChallengePage bounds the page that comes with each 401 of a handshake.
const maxChallengePage = 1 << 20

// withNTLM puts NTLM directly on the transport, below any layer of the caller's.
func withNTLM(outer func(http.RoundTripper) http.RoundTripper) func(http.RoundTripper) http.RoundTripper {
	return func(base http.RoundTripper) http.RoundTripper {
		if outer == nil {
			return ntlmTransport{base}
		}
		return outer(ntlmTransport{base})
	}
}

type ntlmTransport struct{ base http.RoundTripper }

// RoundTrip runs one handshake on a connection of its own. NTLM authenticates
// a connection, and in a shared pool concurrent handshakes would swap theirs.
func (t ntlmTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	shared, ok := t.base.(*http.Transport)
	if !ok {
		return nil, errors.New("NTLM needs a transport whose connections it controls")
	}
	legs := &handshake{transport: shared.Clone()}
	legs.transport.MaxConnsPerHost = 1

	response, err := ntlmssp.Negotiator{RoundTripper: legs}.RoundTrip(request)
	// After a broken connection, the negotiator returns the handshake's first 401. A
	// write whose answer was lost would then look denied.
	if err == nil {
		err = legs.err
	}
	if err != nil {
		legs.transport.CloseIdleConnections()
		return nil, err
	}
	response.Body = closingBody{response.Body, legs.transport}
	return response, nil
}

// handshake carries the requests of one handshake, and notes if one breaks.
type handshake struct {
	transport *http.Transport
	err       error
}

func (h *handshake) RoundTrip(request *http.Request) (*http.Response, error) {
	// The negotiator changes its request between legs, while the transport may still read it.
	response, err := h.transport.RoundTrip(request.Clone(request.Context()))
	if err != nil {
		h.err = err
		return nil, err
	}
	if response.StatusCode == http.StatusUnauthorized {
		// Frees the connection for the next leg. If this fails, so does that leg.
		_, _ = io.CopyN(io.Discard, response.Body, maxChallengePage)
		_ = response.Body.Close()
		response.Body = http.NoBody
	}
	return response, nil
}

// closingBody closes the handshake's connection when the response body is closed.
type closingBody struct {
	io.ReadCloser
	transport *http.Transport
}

func (b closingBody) Close() error {
	defer b.transport.CloseIdleConnections()
	return b.ReadCloser.Close()
}
